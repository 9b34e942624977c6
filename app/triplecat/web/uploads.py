"""The files and parameters of a request that brings data."""

import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge, RequestTimeout

from triplecat.formats.inputs import Input
from triplecat.model.errors import UsageError
from triplecat.web.site import site

BODY_SECONDS = 10


def given_parameters() -> dict[str, str]:
    form = request.form.to_dict() if _is_multipart() else {}
    return request.args.to_dict() | form


def small_body(limit: int) -> bytes:
    """The body of a request that anyone may send, within limits on size and on time."""
    stream, body = request.stream, bytearray()
    is_whole = threading.Event()

    def read() -> None:
        with suppress(Exception):
            while len(body) <= limit and (block := stream.read(2**16)):
                body.extend(block)
            is_whole.set()

    if (request.content_length or 0) <= limit:
        # granian has no timeout for a body, but drops the connection once there is an answer.
        with site().upload_slots.taken():
            (reader := threading.Thread(target=read, daemon=True)).start()
            reader.join(BODY_SECONDS)
        if not is_whole.is_set():
            raise RequestTimeout(f"The request's body did not arrive within {BODY_SECONDS} s.")
        if len(body) <= limit:
            return bytes(body)
    raise RequestEntityTooLarge(f"The request's body is over {limit // 2**20} MB long.")


@contextmanager
def uploaded() -> Iterator[list[Input]]:
    """Copies that outlive the request. Parts named `found` are passed over if they are not data."""
    with tempfile.TemporaryDirectory() as folder:
        inputs: list[Input] = []

        def keep(name: str, stream: IO[bytes], *, incidental: bool = False) -> None:
            path = Path(folder, str(len(inputs)))
            with path.open("wb") as copy:
                shutil.copyfileobj(stream, copy)
            inputs.append(Input.of_file(path, name, incidental=incidental))

        if not _is_multipart():
            keep("<request>", request.stream)
        else:
            for part, file in request.files.items(multi=True):
                keep(file.filename or "<request>", file.stream, incidental=part == "found")
        if not inputs:
            raise UsageError("The request holds no file.")
        yield inputs


def _is_multipart() -> bool:
    # Any other body is the data itself, whatever type it claims: curl's default is a form's.
    return request.mimetype == "multipart/form-data"
