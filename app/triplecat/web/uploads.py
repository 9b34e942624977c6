"""The files and parameters of a request that brings data."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from flask import request

from triplecat.formats.inputs import Input
from triplecat.model.errors import UsageError


def given_parameters() -> dict[str, str]:
    form = request.form.to_dict() if _is_multipart() else {}
    return request.args.to_dict() | form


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
