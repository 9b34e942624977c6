"""Small graphs for tests, and comparison by an independent parser."""

import pyoxigraph

from triplecat.model.namespaces import abbreviate

BASE = "http://example.org/"
PREFIXES = {
    "": BASE,
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "sh": "http://www.w3.org/ns/shacl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "tc": "https://w3id.org/triplecat/ns#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
# On one line with the text's first, so that line numbers stay those of the text.
_DECLARATIONS = "".join(f"PREFIX {name}: <{iri}> " for name, iri in PREFIXES.items())

BOOK_SHAPES = """
:Book a rdfs:Class, sh:NodeShape ;
  sh:property [ sh:path dc:title ; sh:minCount 1 ] ,
    [ sh:path :pages ; sh:datatype xsd:integer ; sh:maxCount 1 ] ,
    [ sh:path dc:subject ; sh:class skos:Concept ] .
"""


def turtle(text):
    return (_DECLARATIONS + text).encode()


def sparql(text):
    return _DECLARATIONS + text


def graph(data, syntax="ttl"):
    """The triples, with canonical blank nodes and with literals as they are spelled."""
    quads = pyoxigraph.parse(data, pyoxigraph.RdfFormat.from_extension(syntax), base_iri=BASE)
    dataset = pyoxigraph.Dataset(pyoxigraph.Quad(*quad.triple) for quad in quads)
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.RDFC_1_0)
    return sorted(map(str, dataset))


def exported(catalogue, *iris, **options):
    return graph(catalogue.export(*iris, **options))


def column(catalogue, query, **options):
    return sorted(str(row[0]) for row in catalogue.query(sparql(query), **options))


def messages(report, severity=None):
    return [p.message for p in report.problems if severity in (None, p.severity)]


def records(catalogue):
    """Each subject's values by the prefixed names of their properties, as text, with any @language."""
    found = {}
    for quad in pyoxigraph.parse(
        catalogue.export(format="nt", include_private=True), pyoxigraph.RdfFormat.N_TRIPLES
    ):
        value, name = quad.object, abbreviate(quad.predicate.value)
        text = str(value) if isinstance(value, pyoxigraph.NamedNode) else value.value
        text += f"@{value.language}" if getattr(value, "language", None) else ""
        found.setdefault(quad.subject.value, {}).setdefault(name, []).append(text)
    return sorted(
        ({name: sorted(texts) for name, texts in fields.items()} for fields in found.values()),
        key=lambda fields: (fields.get("dc:title", ["~"]), str(fields)),
    )


def imported(catalogue, *sources, **options):
    catalogue.load(*(s.encode() if isinstance(s, str) else s for s in sources), **options)
    return records(catalogue)


def titles(catalogue):
    return [title for record in records(catalogue) for title in record.get("dc:title", [])]


def sheet(folder, name, text):
    """A file of that name, since a load goes by the names of files too."""
    (path := folder / name).write_text(text, "utf-8")
    return path


def iri_of(catalogue, title):
    """The one record with this title, public or not."""
    rows = catalogue.query(sparql("SELECT ?s ?t { ?s dc:title ?t }"), include_private=True)
    (iri,) = [str(row.s) for row in rows if str(row.t) == title]
    return iri


def public_titles(catalogue):
    return column(catalogue, "SELECT ?t { ?s dc:title ?t }")
