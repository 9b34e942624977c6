"""The files and parameters of a request that brings data."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from triplecat.formats.inputs import Input
from triplecat.formats.mapping.parser import mapping_text
from triplecat.model.accounts import Role
from triplecat.model.errors import UsageError
from triplecat.web.auth.identity import may
from triplecat.web.site import site


def given_parameters() -> dict[str, str]:
    """Gives the parameters of the URL and the form, with an uploaded mapping as text."""
    form = request.form.to_dict() if _is_multipart() else {}
    if _is_multipart() and (file := request.files.get("mapping")):
        name = file.filename or "<mapping>"
        form |= {"mapping": mapping_text(Input.of_stream(name, file.stream)), "mapping-name": name}
    return request.args.to_dict() | form


def given_values(name: str) -> list[str]:
    """Gives all the values of a repeatable parameter."""
    return request.args.getlist(name) + (request.form.getlist(name) if _is_multipart() else [])


def small_body(limit: int) -> bytes:
    """Reads the body of a request that anyone may send, up to `limit` bytes."""
    if (request.content_length or 0) <= limit:
        body = bytearray()
        # granian cannot time a body out, and reading it in another thread deadlocks granian.
        # So clients that stall here hold slots of their own, and leave all other requests alone.
        with nullcontext() if may(Role.GUEST) else site().upload_slots.taken():
            while len(body) <= limit and (block := request.stream.read(2**16)):
                body += block
        if len(body) <= limit:
            return bytes(body)
    raise RequestEntityTooLarge(f"The request's body is over {limit // 2**20} MB long.")


@contextmanager
def uploaded() -> Iterator[list[Input]]:
    """Copies the request's files, so that work on them can outlive the request.

    Parts named `found` are passed over if they are not data.
    """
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
                if part != "mapping":
                    keep(file.filename or "<request>", file.stream, incidental=part == "found")
        if not inputs:
            raise UsageError("The request holds no file.")
        yield inputs


def _is_multipart() -> bool:
    # Any other body is the data itself, whatever type it claims: curl's default is a form's.
    return request.mimetype == "multipart/form-data"
