"""The project's own parsers, fed damaged copies of good input. `make fuzz` runs far more of them.

Whatever comes in, the answer is a result or a `TriplecatError`.
"""

import io
import os
import random
import re
import tempfile
from contextlib import closing, suppress
from urllib.parse import parse_qsl

import pymarc
import pyoxigraph
import pytest
from lxml import etree

from triplecat import Catalogue, TriplecatError, bundled
from triplecat.catalogue.repository import Repository
from triplecat.federation.oai import provider
from triplecat.formats import dates
from triplecat.model import dcmi_syntax
from triplecat.model.dates import read_date, read_w3cdtf
from triplecat.sparql.messages import Update
from triplecat.sparql.updates import difference
from triplecat.storage.folder import Folder
from triplecat.storage.settings import Settings

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
SAMPLES = bundled.MAPPINGS / "samples"
ODDITIES = [
    *(bytes([code]) for code in b"\0\t\n\r\x1b\x1d\x1e\x1f \"#%&'()*,-./:;<=>@[\\]^{|}\xc3\xff"),
    b"",
    b"0",
    b"-1",
    b"9" * 30,
    "٣²\u2028\ufeff\uffff".encode(),
    b"&#0;",
    b"]]>",
    b"<a/>",
]
DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'
WRITTEN = {
    "RSS": f'<rss version="2.0" {DC}><channel><title>A</title><link>http://example.org/</link><item><title>B</title><link>b</link><guid>1</guid><pubDate>Mon, 01 Jan 2001 10:00:00 GMT</pubDate><enclosure url="c" length="1" type="audio/mpeg"/></item></channel></rss>',
    "Atom": '<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="en" xml:base="http://example.org/"><entry><id>urn:a</id><title type="html">&lt;b>A</title><link href="a"/><updated>2001-01-01T10:00:00Z</updated></entry></feed>',
    "NITF": '<nitf><head><title>A</title><docdata><doc-id id-string="1"/><date.issue norm="20010101T100000Z"/></docdata></head><body><body.head><hedline><hl1>A</hl1></hedline></body.head><body.content><p>B</p></body.content></body></nitf>',
    "NewsML-G2": '<newsItem xmlns="http://iptc.org/std/nar/2006-10-01/" guid="urn:a" xml:lang="en"><itemMeta><versionCreated>2001-01-01T10:00:00Z</versionCreated></itemMeta><contentMeta><headline>A</headline><subject qcode="medtop:01000000"/></contentMeta></newsItem>',
    "a table": 'A list\n\nid;dc.title[en];Date;Subject;URL\n1;"A; ""b""";13/01/1900;a || b;http://example.org/a b\n2;B;1900-1910;c;\n',
}
DCTAP = b"shapeID,target,propertyID,mandatory,repeatable,valueDataType,valueConstraint,valueConstraintType,valueShape\nbook,dcterms:Agent,dc:title,true,false,xsd:string,^A.*,pattern,\n,,dc:type,,,,a|b,picklist,\n,,dc:date,,,xsd:integer,3,minInclusive,\n,,dc:creator,,,,,,book\n"
SIP = b"//# RecordRoot /all/thing 1\n//# ConstantField europeana_country greece\n//<<<dc_title\ninput.title.each { dc.title it }\n//>>>\n//<<<europeana_year\neuropeana.year extractYear(input.date[0])\n//>>>\n"


def mutants(good, rounds=ROUNDS):
    rng = random.Random(len(good))
    yield good
    for _ in range(rounds):
        data = good
        for _ in range(rng.choice((1, 1, 2, 4))):
            # Damage within a word or a value gets past the first parser more often than damage anywhere.
            spans = [
                found.span()
                for found in re.finditer(
                    rng.choice([rb"[\w-]+", rb"(?<=>)[^<]+", rb'(?<=")[^"]*', rb"[^\n]+"]), data
                )
            ]
            at = rng.randrange(len(data) + 1)
            start, end = (
                rng.choice(spans)
                if spans and rng.random() < 0.7
                else (at, at + rng.choice((0, 1, 1, 5, 200)))
            )
            own, other = data[start:end], data[at : at + rng.randrange(30)]
            data = (
                data[:start]
                + rng.choice(
                    [
                        rng.choice(ODDITIES),
                        own + rng.choice(ODDITIES),
                        rng.choice(ODDITIES) + own,
                        own * 2,
                        other,
                        b"",
                    ]
                )
                + data[end:]
            )
        yield data


def survives(read, good, rounds=ROUNDS):
    read(good)
    for data in mutants(good, rounds):
        try:
            with suppress(TriplecatError):
                read(data)
        except BaseException as error:
            error.add_note(repr(data[:3000]))
            raise


def survives_as_text(read, good):
    survives(lambda data: read(data.decode(errors="replace")), good.encode(), 5 * ROUNDS)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Catalogue.demo(tmp_path_factory.mktemp("fuzzed")) as catalogue:
        yield catalogue


def reading(catalogue, **options):
    def read(data):
        return catalogue.load(data, dry_run=True, skip_invalid=True, **options)

    return read


@pytest.mark.parametrize("format", ["csv", "oai_dc", "ese", "edm", "rdfxml", "jsonld", "ttl"])
def test_exported_formats(demo, format):
    survives(
        reading(demo),
        demo.export("http://localhost:8000/item/monk-seal-skull", format=format).encode(),
    )


@pytest.mark.parametrize("name", WRITTEN)
def test_feeds_news_and_tables(demo, name):
    assert reading(demo)(WRITTEN[name].encode()).read
    survives(reading(demo), WRITTEN[name].encode())


@pytest.mark.parametrize(
    "write",
    [pymarc.Record.as_marc, lambda record: pymarc.record_to_xml(record, namespace=True)],
    ids=["binary", "xml"],
)
def test_marc(demo, write):
    record = pymarc.Record(leader="00000nam a2200000 a 4500")
    record.add_field(
        pymarc.Field("001", data="1"),
        pymarc.Field("008", data="010101s1900    gr            000 0 gre d"),
    )
    for tag, text in (
        ("100", "Sample, A.,"),
        ("245", "Θάλασσα /"),
        ("650", "Seas."),
        ("856", "http://example.org/"),
    ):
        record.add_field(
            pymarc.Field(tag, ["1", "0"], [pymarc.Subfield("u" if tag == "856" else "a", text)])
        )
    survives(reading(demo), write(record))


@pytest.mark.parametrize("name", ["adlib", "lido", "pep-library", "pep-link-directory"])
def test_mappings_and_their_sources(demo, name):
    source, mapping = (
        next(SAMPLES.glob(f"{name}*")).read_bytes(),
        (bundled.MAPPINGS / f"{name}.toml").read_bytes(),
    )
    survives(reading(demo, mapping=mapping), source, ROUNDS // 2)
    survives(lambda data: reading(demo, mapping=data)(source), mapping, ROUNDS // 2)
    survives(demo.draft_mapping, source, ROUNDS // 2)


def test_sip_creator_mappings(demo):
    source = b"<all><thing><title>A</title><date>1900</date></thing></all>"
    survives(lambda data: reading(demo, mapping=data)(source), SIP)


def test_dctap(catalogue):
    survives(lambda data: catalogue.add_profile(io.BytesIO(data), name="table"), DCTAP)


def test_search_syntax(demo):
    survives_as_text(demo.search, 'title:"monk seal" -skull OR lighth* 海 creator:θ')


@pytest.fixture
def repository(demo, tmp_path):
    """An open copy of the sample catalogue."""
    Catalogue(tmp_path / "copy").restore(demo.backup(tmp_path))
    folder = Folder(tmp_path / "copy")
    with closing(Repository(folder, folder.try_lock())) as opened:
        yield opened


def test_oai_requests(repository):
    def respond(text):
        arguments = parse_qsl(text, keep_blank_values=True)
        etree.fromstring(provider.respond(repository, arguments).encode())

    survives_as_text(
        respond, "verb=ListIdentifiers&metadataPrefix=edm&from=2001-01-01T00:00:00Z&set=profile:dc"
    )


def test_updates():
    def cut(text):
        with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryDirectory() as scratch:
            difference(pyoxigraph.Store(), empty, Update(text, scratch), Settings())

    survives_as_text(
        cut,
        """PREFIX : <urn:a:> DELETE { ?s a '''}''' } INSERT { ?s :p "a\\"" } WHERE { ?s ?p 1 } ; # }\nINSERT DATA { :a :b [ :c 1.0 ] }""",
    )


@pytest.mark.parametrize(
    "good",
    [
        "1999-12-31T23:59:59.5+01:00",
        "name=A; start=1929-01; end=1939/1940",
        "north=43.9; east=-80.31",
        "northlimit=5; southlimit=-5; westlimit=170; eastlimit=-170",
        "13/01/1900",
    ],
)
def test_dates_and_places(good):
    for read in (
        read_w3cdtf,
        dcmi_syntax.box_of,
        read_date,
        dates.normalised,
        dates.is_ambiguous,
    ):
        survives_as_text(read, good)
