"""Writes triples in the RDF syntaxes, as a stream."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import pyoxigraph
from pyoxigraph import RdfFormat

from triplecat.formats.xml.markup import FORBIDDEN_IN_UTF_8
from triplecat.model.errors import UnwritableError, UsageError
from triplecat.model.export_formats import ExportFormat
from triplecat.model.namespaces import PREFIXES, RDF

_CHUNK = 2**18
_NAMELESS_PROPERTY = re.compile(rb'<oxprefix: xmlns:oxprefix="([^"]*)"|<([\w.-]+:)[ >]')
_ESCAPED_NAME = re.compile(r"\b(\w+):[^\s\\:\"]*\\")
_TYPE_PREDICATE = re.compile(rf"^(\S+ {re.escape(RDF.type[:-1])})>", re.M)
_NUMERIC_NODE_ID = re.compile(rb'(<[^<>]* rdf:nodeID=")(?=\d)')


@dataclass(frozen=True)
class Syntax:
    """An RDF syntax that can be written."""

    name: str
    label: str
    media_type: str
    aliases: tuple[str, ...]
    oxigraph: RdfFormat

    @property
    def extension(self) -> str:
        return self.oxigraph.file_extension


TURTLE = Syntax("ttl", "Turtle", "text/turtle", ("turtle",), RdfFormat.TURTLE)
JSON_LD = Syntax("jsonld", "JSON-LD", "application/ld+json", ("json-ld",), RdfFormat.JSON_LD)
RDF_XML = Syntax("rdfxml", "RDF/XML", "application/rdf+xml", ("rdf", "xml"), RdfFormat.RDF_XML)
N_TRIPLES = Syntax("nt", "N-Triples", "application/n-triples", ("ntriples",), RdfFormat.N_TRIPLES)
SYNTAXES = (TURTLE, JSON_LD, RDF_XML, N_TRIPLES)


def syntax_named(name: str, others: Iterable[ExportFormat] = ()) -> Syntax:
    """The syntax with that name or alias. The error lists `others` among the choices too."""
    for syntax in SYNTAXES:
        if name.lower() in (syntax.name, *syntax.aliases):
            return syntax
    names = ", ".join([*(syntax.name for syntax in SYNTAXES), *(each.name for each in others)])
    raise UsageError(f"'{name}' is not a known format. Choose from: {names}.")


def write(n_triples: str, syntax: Syntax) -> bytes:
    return b"".join(write_stream([n_triples], syntax))


def write_stream(n_triples: Iterable[str], syntax: Syntax) -> Iterator[bytes]:
    """One document made of the pieces of N-Triples, each of which holds whole lines."""
    chunks = _chunks(n_triples)
    if syntax is N_TRIPLES:
        return (chunk.encode() for chunk in chunks)
    if syntax is TURTLE:
        return _turtle(chunks)
    return _json_ld(chunks) if syntax is JSON_LD else _rdf_xml(chunks)


def turtle_prefixes(prefixes: Mapping[str, str]) -> str:
    return "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in prefixes.items())


def turtle_body(n_triples: str, prefixes: dict[str, str]) -> str:
    """Turtle that relies on `prefixes` being declared already."""
    text = _serialised(n_triples, RdfFormat.TURTLE, prefixes).decode()
    # rdflib cannot read some prefixed names with escapes, so those IRIs are written in full.
    if "\\" in text and (awkward := set(_ESCAPED_NAME.findall(text)) & prefixes.keys()):
        return turtle_body(n_triples, {p: iri for p, iri in prefixes.items() if p not in awkward})
    return re.sub(r"\A(?:@prefix .*\n)*", "", text)


def prefixes_in(n_triples: str) -> dict[str, str]:
    """The well-known prefixes whose namespaces occur in the text."""
    return {prefix: iri for prefix, iri in PREFIXES.items() if iri in n_triples}


def well_formed_xml(xml: bytes) -> bytes:
    """Mends or refuses what Oxigraph's XML writers let through and XML parsers do not."""
    if found := FORBIDDEN_IN_UTF_8.search(xml):
        raise UnwritableError(
            f"The data holds the character U+{ord(found[0].decode()):04X}, which XML forbids. "
            "Ask for another format."
        )
    if found := _NAMELESS_PROPERTY.search(xml):
        raise UnwritableError(
            f"RDF/XML cannot name the property {(found[1] or found[2]).decode()}. "
            "Ask for another format."
        )
    return _NUMERIC_NODE_ID.sub(rb"\1n", xml.replace(b"\r", b"&#13;"))


def _chunks(pieces: Iterable[str]) -> Iterator[str]:
    waiting: list[str] = []
    size = 0
    for piece in pieces:
        waiting.append(piece)
        size += len(piece)
        if size >= _CHUNK:
            yield "".join(waiting)
            waiting, size = [], 0
    if size:
        yield "".join(waiting)


def _serialised(n_triples: str, syntax: RdfFormat, prefixes: dict[str, str] | None) -> bytes:
    triples = pyoxigraph.parse(n_triples, RdfFormat.N_TRIPLES, lenient=True)
    return pyoxigraph.serialize(triples, format=syntax, prefixes=prefixes) or b""


def _turtle(chunks: Iterable[str]) -> Iterator[bytes]:
    declared: dict[str, str] = {}
    for chunk in chunks:
        fresh = {
            prefix: iri for prefix, iri in prefixes_in(chunk).items() if prefix not in declared
        }
        declared |= fresh
        head = turtle_prefixes(fresh) + "\n" if fresh else ""
        yield (head + turtle_body(chunk, declared)).encode()


def _json_ld(chunks: Iterable[str]) -> Iterator[bytes]:
    opening = b"["
    for chunk in chunks:
        yield opening + _serialised(chunk, RdfFormat.JSON_LD, None).strip()[1:-1]
        opening = b",\n"
    yield b"[]\n" if opening == b"[" else b"]\n"


def _rdf_xml(chunks: Iterable[str]) -> Iterator[bytes]:
    closing = b"</rdf:RDF>"
    opening = _serialised("", RdfFormat.RDF_XML, PREFIXES).removesuffix(closing).rstrip()
    pending = opening
    for chunk in chunks:
        xml = _serialised(chunk, RdfFormat.RDF_XML, PREFIXES)
        if _NAMELESS_PROPERTY.search(xml):
            # Oxigraph names elements after types. Under another name, a type is a plain property.
            xml = _serialised(_TYPE_PREDICATE.sub(r"\1->", chunk), RdfFormat.RDF_XML, PREFIXES)
            xml = re.sub(rb"(</?rdf:type)-", rb"\1", xml)
        yield pending + well_formed_xml(xml[len(opening) : -len(closing)].rstrip())
        pending = b""
    yield pending + b"\n" + closing + b"\n"
