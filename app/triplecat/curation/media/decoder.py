"""Looks inside a file. Run as a module, in a process that a hostile file can do no harm to."""

import io
import re
import resource
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from lxml import etree
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from triplecat.curation.media.file_metadata import MAX_PIXELS, FileMetadata
from triplecat.model.namespaces import DC, DCTERMS
from triplecat.subprocesses import connection_to_parent

_THUMBNAIL = (600, 600)
_MEMORY = 3 * 2**30
_IMAGES = ["JPEG", "PNG", "GIF", "WEBP", "TIFF", "BMP", "JPEG2000", "AVIF"]
# Only these are tried: playlists and the like would have FFmpeg open other files and addresses.
_CONTAINERS = {"mp3": "mpeg", "mov": "mp4", "matroska": "webm", "ogg": "ogg", "wav": "wav"}
_CONTAINERS |= {"flac": "flac", "avi": "x-msvideo", "mpeg": "mpeg"}
_TAGS = {"title": DC.title, "artist": DC.creator, "author": DC.creator, "copyright": DC.rights}
_TAGS |= {"comment": DC.description, "description": DC.description, "subject": DC.description}
_TAGS |= {"album": DCTERMS.isPartOf, "genre": DC.subject, "publisher": DC.publisher}
_TAGS |= {"date": DCTERMS.created}
_EXIF = {
    ExifTags.Base.ImageDescription: DC.description,
    ExifTags.Base.Artist: DC.creator,
    ExifTags.Base.Copyright: DC.rights,
    ExifTags.Base.XPTitle: DC.title,
}
_XMP = re.compile(rb"<rdf:RDF[\s>].{0,500000}?</rdf:RDF>", re.S)


def examine(path: Path) -> FileMetadata:
    """Reads the metadata of a PDF, an image or a recording. Any other file has none."""
    with path.open("rb") as file:
        head = file.read(2**21)
    found = FileMetadata()
    if b"%PDF-" in head[:1024]:
        _pdf(path, found)
    elif not (_image(path, found) or _recording(path, found)):
        return found
    # XMP has languages and lists, so it comes before the older kinds of tag.
    embedded = _xmp(head)
    in_xmp = {predicate for predicate, _, _ in embedded}
    found.values = embedded + [value for value in found.values if value[0] not in in_xmp]
    return found


def _image(path: Path, found: FileMetadata) -> bool:
    """Adds an image's metadata to `found`, and says whether the file is an image."""
    Image.MAX_IMAGE_PIXELS = None
    try:
        image = Image.open(path, formats=_IMAGES)
    except UnidentifiedImageError:
        return False
    with image:
        if image.width * image.height > MAX_PIXELS:
            found.refusal = f"The image has over {MAX_PIXELS // 10**6} million pixels."
            return True
        found.media_type = "image/jpeg" if image.format == "MPO" else image.get_format_mimetype()
        exif = image.getexif()
        size = image.size
        is_turned = exif.get(ExifTags.Base.Orientation) in (5, 6, 7, 8)
        found.extents.append("{} × {} pixels".format(*(size[::-1] if is_turned else size)))
        for tag, predicate in _EXIF.items():
            found.add(predicate, _exif_text(exif.get(tag)))
        taken = str(exif.get_ifd(ExifTags.IFD.Exif).get(ExifTags.Base.DateTimeOriginal, ""))
        if re.match(r"[12]\d{3}:", taken):
            found.add(DCTERMS.created, taken[:10].replace(":", "-"))
        image.draft("RGB", _THUMBNAIL)
        found.thumbnail = _thumbnail(ImageOps.exif_transpose(image))
    return True


def _exif_text(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode("utf-16-le", "replace")
    # EXIF knows only ASCII, and cameras write UTF-8 into it.
    with suppress(UnicodeError):
        return str(value or "").encode("latin-1").decode()
    return str(value)


def _pdf(path: Path, found: FileMetadata) -> None:
    import pypdfium2

    found.media_type = "application/pdf"
    document = pypdfium2.PdfDocument(path)
    found.extents.append("1 page" if len(document) == 1 else f"{len(document)} pages")
    facts = document.get_metadata_dict()
    for name in ("Title", "Author", "Subject"):
        found.add(_TAGS[name.lower()], facts[name])
    for keyword in re.split("[,;]", facts["Keywords"]):
        found.add(DC.subject, keyword)
    if date := re.match(r"(?:D:)?(\d{4})(\d\d)(\d\d)", facts["CreationDate"]):
        found.add(DCTERMS.created, "-".join(date.groups()))
    page = document[0]
    found.thumbnail = _thumbnail(page.render(scale=_THUMBNAIL[0] / max(page.get_size())).to_pil())


def _recording(path: Path, found: FileMetadata) -> bool:
    """Adds a recording's metadata to `found`, and says whether the file is audio or video."""
    import av

    options = {"format_whitelist": ",".join(_CONTAINERS), "protocol_whitelist": "file"}
    try:
        container = av.open(str(path), container_options=options, metadata_errors="replace")
    except av.FFmpegError:
        return False
    with container:
        cover = av.stream.Disposition.attached_pic
        moving = [stream for stream in container.streams.video if cover not in stream.disposition]
        if not (moving or container.streams.audio):
            return False
        subtype = _CONTAINERS[container.format.name.partition(",")[0]]
        found.media_type = f"{'video' if moving else 'audio'}/{subtype}"
        if seconds := round((container.duration or 0) / av.time_base):
            found.extents.append(f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}")
        tags = container.metadata or container.streams[0].metadata
        for name, text in tags.items():
            if name.lower() in _TAGS:
                found.add(_TAGS[name.lower()], text)
        for stream in (moving or list(container.streams.video))[:1]:
            if stream.codec_context.width * stream.codec_context.height > MAX_PIXELS:
                found.refusal = f"Its pictures have over {MAX_PIXELS // 10**6} million pixels."
                return True
            # The first frames are often black.
            container.seek((container.duration or 0) // 10 if moving else 0)
            frame = next(container.decode(stream))
            found.thumbnail = _thumbnail(frame.to_image().rotate(frame.rotation, expand=True))  # type: ignore[no-untyped-call]
    return True


def _thumbnail(image: Image.Image) -> bytes:
    """A small JPEG with none of the original's tags, such as where it was taken."""
    if image.mode.startswith("I"):
        image = image.convert("I").point(lambda value: value / 256).convert("L")
    image.thumbnail(_THUMBNAIL)
    flat = Image.new("RGB", image.size, "white")
    layered = image.convert("RGBA")
    flat.paste(layered, mask=layered)
    output = io.BytesIO()
    flat.save(output, "JPEG", quality=85)
    return output.getvalue()


def _xmp(head: bytes) -> list[tuple[str, str, str | None]]:
    packet = _XMP.search(head)
    found = FileMetadata()
    parser = etree.XMLParser(recover=True, resolve_entities=False)
    root = etree.fromstring(packet[0], parser) if packet else None
    if root is None:
        return []
    for name in ("title", "creator", "description", "subject", "publisher", "rights", "language"):
        for holder in root.iter(f"{{{DC.iri}}}{name}"):
            entries = [
                (e.text or "", e.get("{http://www.w3.org/XML/1998/namespace}lang"))
                for e in holder.iter()
            ]
            tagged = {text for text, language in entries if language not in (None, "x-default")}
            for text, language in entries:
                if language != "x-default" or text not in tagged:
                    found.add(DC[name], text, None if language == "x-default" else language)
    return found.values


def main() -> None:
    """Examines each path that the parent process sends, until it hangs up."""
    parent = connection_to_parent()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    with suppress(EOFError):
        while True:
            path = parent.recv()
            try:
                parent.send(examine(path))
            except Exception as error:  # Decoders raise errors of every kind for a damaged file.
                parent.send(FileMetadata(damage=str(error) or type(error).__name__))


if __name__ == "__main__":
    main()
