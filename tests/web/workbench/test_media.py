import hashlib
import io
import socket
import struct
import zlib

import av
import pytest
import rdflib
from PIL import ExifTags, Image

from tests.support.processes import listening, serving
from tests.support.rdf import BASE, turtle
from tests.support.workbench import picture, signed_in, zipped
from triplecat import Catalogue
from triplecat.fetcher import resolved
from triplecat.model.errors import FetchError
from triplecat.model.namespaces import abbreviate

XMP = b"""<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title><rdf:Alt><rdf:li xml:lang="de">Hafen</rdf:li></rdf:Alt></dc:title>
</rdf:Description></rdf:RDF></x:xmpmeta>"""


def uploaded(curator, name, content, **form):
    return (
        curator.open("/curate/upload").press("Upload", form, {"file": (name, content)}).finished()
    )


def iris_in(page):
    return [
        page.response.url.join(href).params["uri"]
        for href in page.tree.xpath("//main//a[contains(@href, '/edit')]/@href")
    ]


def fields(server, iri):
    found = {}
    text = server.owner.get("/resource", params={"uri": iri, "format": "nt"}).text
    for _, predicate, value in rdflib.Graph().parse(data=text, format="nt"):
        found.setdefault(abbreviate(str(predicate)), set()).add(str(value).replace(BASE, "/"))
    return found


def record_of(server, curator, name, content):
    (iri,) = iris_in(uploaded(curator, name, content))
    return fields(server, iri)


def recording(container_format, **tags):
    with av.open(file := io.BytesIO(), "w", format=container_format) as container:
        container.metadata.update(tags)
        if container_format == "mp3":
            stream = container.add_stream("mp3", rate=44100)
            frames = [av.AudioFrame("s16p", "stereo", 88200)]
            frames[0].sample_rate = 44100
            for plane in frames[0].planes:
                plane.update(bytes(plane.buffer_size))
        else:
            stream = container.add_stream("mpeg4", rate=5, width=64, height=48)
            frames = [
                av.VideoFrame.from_image(Image.new("RGB", (64, 48), "teal")) for _ in range(15)
            ]
        for frame in [*frames, None]:
            container.mux(stream.encode(frame))
    return file.getvalue()


def thumbnail_size(server, record):
    (address,) = record["edm:object"]
    return Image.open(io.BytesIO(server.owner.get(address).content)).size


def test_a_photograph_fills_its_record_and_its_thumbnail_is_upright(shared, curator):
    exif = Image.Exif()
    exif.update({ExifTags.Base.Orientation: 6, ExifTags.Base.Artist: "A sample studio"})
    exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] = "1999:12:31 23:59:00"
    content = picture((1200, 600), exif=exif, xmp=XMP)
    record = record_of(shared, curator, "wrongly named.png", content)
    assert record["edm:isShownBy"] == {f"/media/{hashlib.sha256(content).hexdigest()}.jpg"}
    assert [
        record[name]
        for name in ("dc:title", "dc:creator", "dcterms:created", "dc:format", "edm:type")
    ] == [{"Hafen"}, {"A sample studio"}, {"1999-12-31"}, {"image/jpeg"}, {"IMAGE"}]
    assert "600 × 1200 pixels" in record["dcterms:extent"] and record["edm:isShownAt"]
    assert thumbnail_size(shared, record) == (300, 600)


def test_documents_and_recordings(shared, curator):
    document = record_of(
        shared,
        curator,
        "a.pdf",
        picture(format="PDF", title="Tide tables", author="A sample office"),
    )
    assert (document["dc:title"], document["edm:type"], thumbnail_size(shared, document)[0]) == (
        {"Tide tables"},
        {"TEXT"},
        600,
    )
    song = record_of(
        shared, curator, "a.mp3", recording("mp3", title="Ψαράδες", artist="A sample choir")
    )
    assert (song["dc:title"], song["dc:creator"], song["dc:format"]) == (
        {"Ψαράδες"},
        {"A sample choir"},
        {"audio/mpeg"},
    )
    film = record_of(shared, curator, "harbour_at_dawn.mp4", recording("mp4"))
    assert (film["dc:title"], thumbnail_size(shared, film)) == ({"harbour at dawn"}, (64, 48))
    assert "0:00:03" in film["dcterms:extent"]


def test_a_zip_gives_a_record_a_file_and_a_bomb_keeps_no_other_out(shared, curator):
    header = b"IHDR" + struct.pack(">II", 60_000, 60_000) + b"\x08\x02\0\0\0"
    small = picture(format="PNG")
    bomb = small[:12] + header + struct.pack(">I", zlib.crc32(header)) + small[33:]
    files = {
        "a/one.png": small,
        "bomb.png": bomb,
        "cut.jpg": picture((500, 500))[:700],
        "__MACOSX/._one.png": b"x",
    }
    page = uploaded(curator, "all.zip", zipped(files))
    assert (
        len(iris_in(page)) == 2 and "million pixels" in page.text and "seems damaged" in page.text
    )
    assert shared.owner.get(f"/media/{hashlib.sha256(bomb).hexdigest()}.png").status_code == 404


@pytest.mark.parametrize("name", ["a.html", "a.svg", "a.js", "a.jpg"])
def test_markup_never_runs_in_the_catalogues_origin(shared, curator, name):
    (address,) = record_of(
        shared,
        curator,
        name,
        b"<svg xmlns='http://www.w3.org/2000/svg'><script>alert(1)</script></svg>",
    )["edm:isShownBy"]
    headers = curator.client.get(address).headers
    assert (
        headers["Content-Disposition"].startswith("attachment")
        and "sandbox" in headers["Content-Security-Policy"]
    )
    assert (
        headers["Content-Type"] in ("application/octet-stream", "image/jpeg")
        and headers["X-Content-Type-Options"] == "nosniff"
    )


def test_a_file_follows_its_records_access_and_group(shared, curator):
    content = picture((2000, 2000), "BMP")
    (iri,) = iris_in(uploaded(curator, "plan.bmp", content))
    (address,) = fields(shared, iri)["edm:isShownBy"]
    clients = [
        shared.anonymous,
        signed_in(shared, "member").client,
        signed_in(shared, "member", groups=["Scholars"]).client,
        curator.client,
    ]

    def reached():
        return [client.head(address).is_success for client in clients]

    assert reached() == [False, False, False, True]
    curator.edit(iri).press("Save", {"access": "public"})
    assert reached() == [True] * 4
    for _ in range(20):
        part = shared.anonymous.get(address, headers={"Range": "bytes=10-19"})
        assert (part.status_code, part.content) == (206, content[10:20])
    shared.owner.post(
        "/sparql",
        data={"update": turtle(f"INSERT DATA {{ <{iri}> tc:group 'scholars' }}").decode()},
    ).raise_for_status()
    assert reached() == [False, False, True, True]
    curator.edit(iri).press("Delete").press("Delete")
    assert reached() == [False, False, False, True]


def test_a_file_is_replaced_and_removed(shared, curator):
    shared.load(turtle(":framed dc:title 'Framed' ."))
    page = curator.edit(BASE + "framed").press(
        "Save", files={"file": ("a.jpg", picture(colour="red"))}
    )
    (first,) = fields(shared, BASE + "framed")["edm:isShownBy"]
    assert shared.anonymous.get(first).is_success
    page = page.press("Save", files={"file": ("b.png", picture(format="PNG", colour="lime"))})
    assert (
        fields(shared, BASE + "framed")["dc:format"] == {"image/png"}
        and not shared.anonymous.get(first).is_success
    )
    page.press("Remove the file").press("Save")
    assert fields(shared, BASE + "framed").keys() == {"dc:title", "edm:isShownAt"}


def test_an_address_on_loopback_is_fetched_only_if_an_administrator_allows_it(
    shared, curator, folder
):
    Catalogue.init(folder, base=BASE)
    settings = folder / "triplecat.toml"
    settings.write_text("media_private_addresses = true\n" + settings.read_text())
    with listening(picture(), "image/jpeg") as (url, requests), serving(folder) as lenient:
        assert (
            "is not fetched" in uploaded(curator, "", b"", url=url + "quay.jpg").text
            and requests == []
        )
        (iri,) = iris_in(uploaded(signed_in(lenient), "", b"", url=url + "quay.jpg"))
        assert fields(lenient, iri)["dc:title"] == {"quay"}


@pytest.mark.parametrize(
    "address",
    [
        "10.0.0.1",
        "192.168.1.1",
        "127.0.0.2",
        "169.254.0.1",
        "100.64.0.1",
        "0.0.0.0",
        "::1",
        "fe80::1",
        "fd00::1",
        "::ffff:10.0.0.1",
    ],
)
def test_private_addresses_are_refused_without_connecting(monkeypatch, address):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: [(0, 0, 0, "", (address, 0))])
    with pytest.raises(FetchError, match="is not fetched"):
        resolved("files.invalid", may_be_private=False)


def test_only_the_works_in_an_upload_become_records(curator):
    def upload(**files):
        sent = [("file", (name.replace("_", "."), zipped(each))) for name, each in files.items()]
        return curator.open("/curate/upload").press("Upload", files=sent).finished()

    page = upload(
        a_zip={"Thumbs.db": "x", "v1.2 notes": "x", "Cafe\u0301\x01one.txt": "x"},
        Map_kmz={"doc.kml": "x", "icon.png": "x"},
    )
    titles = page.tree.xpath("//main//a[contains(@href, '/curate/edit')]/text()")
    assert sorted(titles) == ["Caf\u00e9 one", "Map", "v1.2 notes"]
    assert "It holds no files." in upload(b_zip={}).text
