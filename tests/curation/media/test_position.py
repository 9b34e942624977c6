"""A photograph's public copy has no GPS position."""

import hashlib
import io
import json
import sqlite3
import struct
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import ExifTags, Image, PngImagePlugin

from tests.support.processes import serving
from tests.support.rdf import BASE, turtle
from tests.support.workbench import picture
from triplecat import Catalogue
from triplecat.catalogue.repository import Repository
from triplecat.curation.media.position import write_without_position
from triplecat.curation.media.service import MediaService
from triplecat.storage.folder import Folder

XMP = b"""<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:exif="http://ns.adobe.com/exif/1.0/" exif:GPSLatitude="59,54.321N"
 exif:ISO="200"><exif:GPSLongitude>10,45.678E</exif:GPSLongitude></rdf:Description>
</rdf:RDF></x:xmpmeta>"""
SECONDS = 31337


def exif():
    tags = Image.Exif()
    tags[ExifTags.Base.Artist] = "A sample photographer"
    tags[ExifTags.IFD.GPSInfo] = {1: "N", 2: (59, 54, SECONDS), 3: "E", 4: (10, 45, SECONDS)}
    return tags.tobytes()


def png_text(keyword, text, **options):
    info = PngImagePlugin.PngInfo()
    (info.add_itxt if keyword.startswith("XML") else info.add_text)(keyword, text, **options)
    return info


def cleaned(folder, content):
    (path := folder / "photograph").write_bytes(content)
    had_position = write_without_position(path, copy := io.BytesIO())
    return copy.getvalue() if had_position else None


def has_position(content):
    numbers = (struct.pack(order + "II", SECONDS, 1) for order in "<>")
    return any(mark in content for mark in (b"54.321N", b"45.678E", *numbers))


@pytest.mark.parametrize(
    ("format", "saving"),
    [
        ("JPEG", {"xmp": XMP}),
        ("WEBP", {"xmp": XMP}),
        ("AVIF", {"xmp": XMP}),
        ("TIFF", {}),
        ("TIFF", {"big_tiff": True}),
        ("PNG", {"pnginfo": png_text("XML:com.adobe.xmp", XMP.decode())}),
    ],
)
def test_the_position_goes_and_pixels_and_other_tags_stay(tmp_path, format, saving):
    content = picture(format=format, exif=exif(), **saving)
    copy = cleaned(tmp_path, content)
    assert has_position(content)
    assert not has_position(copy)
    before, after = Image.open(io.BytesIO(content)), Image.open(io.BytesIO(copy))
    assert after.tobytes() == before.tobytes()
    assert ExifTags.IFD.GPSInfo not in after.getexif()
    assert after.getexif()[ExifTags.Base.Artist] == "A sample photographer"
    assert (b'exif:ISO="200"' in copy) == (format != "TIFF")
    assert cleaned(tmp_path, copy) is None


@pytest.mark.parametrize(
    ("keyword", "text"),
    [
        ("XML:com.adobe.xmp", XMP.decode()),
        ("Raw profile type exif", f"\nexif\n{len(exif())}\n{exif().hex()}\n"),
        ("exif:GPSLatitude", "59/1, 54/1, 3/1"),
    ],
    ids=["xmp", "profile", "property"],
)
def test_a_compressed_text_with_a_position_leaves_a_png(tmp_path, keyword, text):
    content = picture(format="PNG", pnginfo=png_text(keyword, text, zip=True))
    assert cleaned(tmp_path, content) == picture(format="PNG")


@settings(max_examples=150)
@given(st.sampled_from(["JPEG", "PNG", "TIFF"]), st.integers(0, 400), st.binary(max_size=8))
def test_a_damaged_photograph_raises_nothing(tmp_path, format, place, noise):
    content = picture((4, 4), format, exif=exif())
    for damaged in (content[:place] + noise + content[place + len(noise) :], content[:place]):
        assert len(cleaned(tmp_path, damaged) or damaged) <= len(damaged) + 12


def test_visitors_get_a_position_only_if_it_was_kept_and_staff_get_the_original(folder):
    Catalogue.init(folder, base=BASE)
    colours = {"new": "red", "kept": "green", "released": "blue"}
    uploads = {name: picture(colour=each, exif=exif(), xmp=XMP) for name, each in colours.items()}
    place = Folder(folder)
    with (
        closing(Repository(place, place.try_lock())) as repository,
        MediaService(repository) as media,
    ):
        files = {
            name: media.add(io.BytesIO(content), "a.jpg", keep_location=name != "new")[0]
            for name, content in uploads.items()
        }
    assert [file.location_removed for file in files.values()] == [True, False, False]
    assert files["new"].tags == [
        ["<http://purl.org/dc/elements/1.1/creator>", '"A sample photographer"']
    ]
    # The entry as the first release wrote it.
    name = hashlib.sha256(uploads["released"]).hexdigest() + ".jpg"
    entry = {"name": name, "media_type": "image/jpeg", "is_verified": True, "facts": [], "tags": []}
    with closing(sqlite3.connect(place.journal)) as journal, journal:
        journal.execute("REPLACE INTO entry VALUES ('media', ?, ?)", (name, json.dumps(entry)))
    with serving(folder) as server:
        for name, file in files.items():
            link = f"<http://www.europeana.eu/schemas/edm/isShownBy> <media/{file.name}>"
            server.load(turtle(f":{name} dc:title 'Photograph' ; {link} ."))
            path = f"/media/{file.name}"
            assert has_position(server.anonymous.get(path).raise_for_status().content) == (
                name == "kept"
            )
            assert server.anonymous.get(f"{path}?original").status_code == 404
            assert server.owner.get(f"{path}?original").content == uploads[name]
