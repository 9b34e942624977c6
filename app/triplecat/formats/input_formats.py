"""The list of input formats. To add a format, write its reader and declare it here."""

from collections.abc import Iterator

from triplecat.formats.declarations import (
    FileProbe,
    InputFormat,
    RdfParser,
    ReadOptions,
    RecordFormat,
    XmlFormat,
)
from triplecat.formats.document import Document
from triplecat.formats.json import iiif, objects, omeka, schema_org
from triplecat.formats.mapping import recognition
from triplecat.formats.marc import crosswalk, iso2709
from triplecat.formats.marc.record import is_marcxml
from triplecat.formats.news import feeds, newsml, newsml_g2, nitf
from triplecat.formats.rdf import jsonld, rdfxml, turtle
from triplecat.formats.references import bibtex, ris, zotero
from triplecat.formats.refused_formats import REFUSED_FORMATS, REFUSED_JSON
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.tabular import spreadsheets, workbooks
from triplecat.formats.xml import agris, aquaring, dialects, dublin_core, edm, natural_europe
from triplecat.formats.xml.dialects import named


def read_xml(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    """Reads the records of any `XmlFormat`, since one file may hold those of several."""
    formats = [each for each in input_formats() if isinstance(each, XmlFormat)]
    return dialects.read(document, formats)


def _is_rss_1(probe: FileProbe) -> bool:
    return rdfxml.recognises(probe.head) and feeds.recognises(probe)


def _is_edm_file(probe: FileProbe) -> bool:
    return rdfxml.recognises(probe.head) and probe.root is not None and edm.is_in(probe.document)


RDF_XML = RdfParser("RDF/XML", rdfxml.recognises, rdfxml.read, extensions=(".rdf", ".owl"))
TURTLE = RdfParser(
    "Turtle, N-Triples, TriG, N-Quads",
    turtle.recognises,
    turtle.read,
    extensions=(".ttl", ".turtle", ".nt", ".trig", ".nq", ".n3"),
)

# The first that recognises a file reads it. So a format comes before the syntax that it is
# written in, and before any format that it may hold.
INPUT_FORMATS: tuple[InputFormat, ...] = (
    RecordFormat(
        "MARC",
        lambda probe: iso2709.recognises(probe.document.file),
        crosswalk.read_binary,
        is_binary=True,
    ),
    RecordFormat(
        "XLSX, XLS, ODS",
        lambda probe: workbooks.recognises(probe.document.file),
        spreadsheets.read,
        is_binary=True,
    ),
    RecordFormat("RSS 1.0", _is_rss_1, feeds.read),
    RecordFormat("EDM as RDF/XML", _is_edm_file, read_xml),
    RecordFormat("AquaRing", aquaring.recognises, aquaring.read),
    RecordFormat("Zotero RDF", zotero.recognises, zotero.read),
    RDF_XML,
    *REFUSED_JSON,
    RecordFormat("IIIF", iiif.recognises, iiif.read),
    RecordFormat("Omeka S", omeka.recognises, omeka.read),
    RecordFormat("schema.org", schema_org.recognises, schema_org.read),
    RecordFormat("JSON, JSON Lines", objects.recognises, objects.read),
    RdfParser("JSON-LD", jsonld.recognises, jsonld.read, extensions=(".jsonld",)),
    TURTLE,
    RecordFormat("RIS", ris.recognises, ris.read, extensions=(".ris",)),
    RecordFormat("BibTeX", bibtex.recognises, bibtex.read, extensions=(".bib", ".bibtex")),
    RecordFormat("OAI-PMH", dialects.is_oai_file, read_xml),
    RecordFormat("RSS 2.0, Atom", feeds.recognises, feeds.read),
    XmlFormat("NewsML-G2", named(*newsml_g2.ITEMS), newsml_g2.read, element_names=newsml_g2.ITEMS),
    XmlFormat("NewsML 1", named("NewsItem"), newsml.read),
    XmlFormat("NITF", named("nitf"), nitf.read),
    XmlFormat("MARCXML", is_marcxml, crosswalk.read_xml),
    XmlFormat("AGRIS AP", agris.recognises, agris.read),
    XmlFormat("Natural Europe", natural_europe.recognises, natural_europe.read),
    XmlFormat("EDM", edm.recognises, edm.read),
    XmlFormat("ESE", dublin_core.is_ese, dublin_core.read_ese, is_generic=True),
    XmlFormat("Dublin Core", dublin_core.holds_dublin_core, dublin_core.read, is_generic=True),
    *REFUSED_FORMATS,
    RecordFormat(
        "CSV, TSV",
        spreadsheets.recognises,
        spreadsheets.read,
        extensions=(".csv", ".tsv", ".tab"),
        is_generic=True,
    ),
)


def input_formats() -> Iterator[InputFormat]:
    """Every format in the order in which they are tried, with the automatic shipped mappings."""
    yield from (each for each in INPUT_FORMATS if not each.is_generic)
    yield from recognition.xml_formats()
    yield from (each for each in INPUT_FORMATS if each.is_generic)
