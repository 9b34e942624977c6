"""Removes from a photograph where it was taken, and leaves its pixels as they are.

EXIF and XMP are found by their own signatures and overwritten in place. So no offset moves, and
one way serves every container, with the previews inside it. Only PNG is read chunk by chunk,
because its chunks have checksums and may be compressed.
"""

import mmap
import re
import struct
import zlib
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

_Bytes = bytearray | mmap.mmap

_PNG = b"\x89PNG\r\n\x1a\n"
# JPEG, TIFF and the raw files based on it, GIF, WebP, HEIF and AVIF, JPEG 2000 and XL, Photoshop.
_PHOTOGRAPH = re.compile(
    rb"\xff\xd8\xff|II[*+]\0|MM\0[*+]|GIF8|RIFF....WEBP|....ftyp(?:he[ivm]|m[is]f1|avi[fs])"
    rb"|....(?:jP  |JXL )|8BPS",
    re.S,
)
_TIFF_HEADERS = (b"II*\0", b"MM\0*", b"II+\0\x08\0\0\0", b"MM\0+\0\x08\0\0")
_GPS_TAG = 0x8825
# The bytes of a value, by the number of its TIFF type. Any other type has one.
_TYPE_SIZES = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}
# Far more than a photograph has. They bound the work that a damaged file makes.
_MOST_HEADERS, _MOST_DIRECTORIES, _MOST_ENTRIES = 200, 5000, 500
_MOST_TEXT_BYTES = 2**24

# A property from its prefix's colon on, as an attribute or an element. The bytes that it may not
# have keep a match from running over the end of a JPEG segment.
_XMP_PROPERTY = re.compile(
    rb":((?:GPS|Gps)\w{0,40}|Latitude|Longt?itude)"
    rb"""(?:\s*=\s*(?:"[^"\0\xff]{0,500}"|'[^'\0\xff]{0,500}')"""
    rb"|(?:\s[^<>\0\xff]{0,500})?(?<!/)>[^\0\xff]{0,2000}?</[\w.-]{1,40}:\1\s*>)"
)
_XMP_PREFIX = re.compile(rb"(?:<|(?<=\s))[\w.-]+\Z")


class _Layout(NamedTuple):
    """How a TIFF structure writes a directory's length, an entry and an offset."""

    length: struct.Struct
    entry: struct.Struct
    offset: struct.Struct


def write_without_position(source: Path, target: IO[bytes]) -> bool:
    """Writes a photograph without its position, or writes nothing and says that it has none."""
    with source.open("rb") as file:
        head = file.read(16)
        if not (head.startswith(_PNG) or _PHOTOGRAPH.match(head)):
            return False
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY) as content:
            if head.startswith(_PNG):
                return _write_png(content, target)
            had_position = _blank(content)
            if had_position:
                target.write(content)
            return had_position


def _blank(content: _Bytes) -> bool:
    """Overwrites every position in `content`, and says whether there was one."""
    in_exif, in_xmp = _blank_exif(content), _blank_xmp(content)
    return in_exif or in_xmp


def _blank_xmp(content: _Bytes) -> bool:
    had_position = False
    for start, end in [found.span() for found in _XMP_PROPERTY.finditer(content)]:
        if prefix := _XMP_PREFIX.search(content[max(0, start - 42) : start]):
            first = start - len(prefix[0])
            content[first:end] = b" " * (end - first)
            had_position = True
    return had_position


def _blank_exif(content: _Bytes) -> bool:
    had_position = False
    visited: set[int] = set()
    for header in _TIFF_HEADERS:
        headers = islice(re.finditer(re.escape(header), content), _MOST_HEADERS)
        for origin in [found.start() for found in headers]:
            order = "<" if header.startswith(b"II") else ">"
            codes = ("Q", "HHQQ", "Q") if b"+" in header else ("H", "HHII", "I")
            layout = _Layout(*(struct.Struct(order + code) for code in codes))
            # Pixels may look like a header by chance, and then lead nowhere.
            with suppress(struct.error, OverflowError):
                link = origin + len(header)
                while len(visited) < _MOST_DIRECTORIES:
                    (offset,) = layout.offset.unpack_from(content, link)
                    if not offset or origin + offset in visited:
                        break
                    visited.add(origin + offset)
                    had_position |= _remove_gps(content, layout, origin, origin + offset)
                    link = _entries(content, layout, origin + offset).stop
    return had_position


def _entries(content: _Bytes, layout: _Layout, directory: int) -> range:
    """Where a directory's entries begin. The link to the next directory is at the range's end."""
    (length,) = layout.length.unpack_from(content, directory)
    first = directory + layout.length.size
    return range(first, first + min(length, _MOST_ENTRIES) * layout.entry.size, layout.entry.size)


def _remove_gps(content: _Bytes, layout: _Layout, origin: int, directory: int) -> bool:
    """Takes the GPS entry out of a directory, and zeroes the directory that it points to."""
    entries = _entries(content, layout, directory)
    for place in entries:
        tag, kind, count, _ = layout.entry.unpack_from(content, place)
        if tag != _GPS_TAG or count != 1 or _TYPE_SIZES.get(kind) not in (4, 8):
            continue
        value = place + layout.entry.size - layout.offset.size
        pointer = layout.offset.format[0] + ("I" if _TYPE_SIZES[kind] == 4 else "Q")
        (offset,) = struct.unpack_from(pointer, content, value)
        end = min(entries.stop + layout.offset.size, len(content))
        content[place:end] = content[place + layout.entry.size : end] + bytes(layout.entry.size)
        layout.length.pack_into(content, directory, len(entries) - 1)
        if offset:
            with suppress(struct.error, OverflowError):
                _zero_directory(content, layout, origin, origin + offset)
        return True
    return False


def _zero_directory(content: _Bytes, layout: _Layout, origin: int, directory: int) -> None:
    entries = _entries(content, layout, directory)
    for place in entries:
        _, kind, count, offset = layout.entry.unpack_from(content, place)
        size = count * _TYPE_SIZES.get(kind, 1)
        # A short value is in the entry itself, and a very long one is damage.
        if layout.offset.size < size < 2**12:
            _zero(content, origin + offset, origin + offset + size)
    _zero(content, directory, entries.stop)


def _zero(content: _Bytes, start: int, end: int) -> None:
    content[start:end] = bytes(len(content[start:end]))


def _write_png(content: mmap.mmap, target: IO[bytes]) -> bool:
    replacements = []
    start = len(_PNG)
    while start + 12 <= len(content):
        length, kind = struct.unpack_from(">I4s", content, start)
        end = start + length + 12
        if kind.lower() in (b"exif", b"text", b"ztxt", b"itxt"):
            data = bytearray(content[start + 8 : end - 4])
            if kind.lower() != b"exif" and _encodes_position(kind, bytes(data)):
                replacements.append((start, end, b""))
            elif _blank(data):
                checksum = struct.pack(">I", zlib.crc32(kind + data))
                replacements.append((start + 8, end, bytes(data) + checksum))
        start = end
    if not replacements:
        return False
    written = 0
    for start, end, replacement in replacements:
        target.write(content[written:start] + replacement)
        written = end
    target.write(content[written:])
    return True


def _encodes_position(kind: bytes, data: bytes) -> bool:
    """Whether a PNG text has a position in a form that cannot be overwritten in place."""
    keyword, _, text = data.partition(b"\0")
    if b":gps" in keyword.lower():
        return True
    is_compressed = kind == b"zTXt" or (kind == b"iTXt" and text.startswith(b"\1"))
    is_hexadecimal = keyword.startswith(b"Raw profile type")
    if kind == b"iTXt":
        text = text[2:].split(b"\0", 2)[-1]
    elif kind == b"zTXt":
        text = text[1:]
    with suppress(zlib.error, ValueError):
        if is_compressed:
            text = zlib.decompressobj().decompress(text, _MOST_TEXT_BYTES)
        if is_hexadecimal:
            # The profile's name and length come first.
            text = bytes.fromhex(b"".join(text.split()[2:]).decode())
    return (is_compressed or is_hexadecimal) and _blank(bytearray(text))
