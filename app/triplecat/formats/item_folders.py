"""Finds the items of DSpace's Simple Archive Format among the files of a folder or an archive."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePath
from typing import TypeVar
from xml.sax.saxutils import escape

_Path = TypeVar("_Path", bound=PurePath)

_MAIN = "dublin_core.xml"
_OTHER_SCHEMA = re.compile(r"metadata_.+\.xml")
_PROLOG = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>)?(?:\s*<!DOCTYPE[^>\[]*>)?")


def with_items(paths: Iterable[_Path]) -> Iterator[tuple[_Path, list[_Path]]]:
    """Each file to be read, and for an item's dublin_core.xml the other files that describe it.

    The rest of an item's folder is its content and its licence, and is left out.
    """
    paths = list(paths)
    companions = defaultdict[PurePath, list[_Path]](list)
    for path in paths:
        if path.name in ("contents", "handle") or _OTHER_SCHEMA.fullmatch(path.name):
            companions[path.parent].append(path)
    items = {path.parent for path in paths if path.name == _MAIN and path.parent in companions}
    for path in paths:
        if path.name == _MAIN and path.parent in items:
            yield path, [each for each in companions[path.parent] if each.name != "contents"]
        elif items.isdisjoint(path.parents):
            yield path, []


def item_xml(main: _Path, companions: list[_Path], read: Callable[[_Path], bytes]) -> bytes:
    """An item's files as one `dspace_item`, in which dublin_core.xml keeps its line numbers."""
    prolog, body = _split(read(main))
    parts = [prolog, b"<dspace_item>", body]
    for path in companions:
        if path.name == "handle":
            handle = escape(read(path).decode("ascii", "ignore").strip())
            parts.append(f"<handle>{handle}</handle>".encode())
        else:
            parts.append(_split(read(path))[1])
    return b"".join([*parts, b"</dspace_item>"])


def _split(xml: bytes) -> tuple[bytes, bytes]:
    prolog = _PROLOG.match(xml)
    assert prolog
    return prolog[0], xml[prolog.end() :]
