"""Namespaces, whose attributes are terms in N-Triples syntax: `DC.title` is `<http://…/title>`."""

import re
from functools import lru_cache


class Namespace:
    """An RDF namespace, which gives its terms as attributes or by subscript."""

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getattr__(self, name: str) -> str:
        if name.startswith("__"):
            raise AttributeError(name)
        term = self[name]
        setattr(self, name, term)
        return term

    def __getitem__(self, name: str) -> str:
        return f"<{self.iri}{name}>"

    def __contains__(self, term: str) -> bool:
        return term.startswith(self.iri, 1)


# A property for each heading that names no field. All are for staff only.
COLUMN = Namespace("https://w3id.org/triplecat/column#")
DC = Namespace("http://purl.org/dc/elements/1.1/")
DCTERMS = Namespace("http://purl.org/dc/terms/")
EDM = Namespace("http://www.europeana.eu/schemas/edm/")
ESE = Namespace("http://www.europeana.eu/schemas/ese/")
FOAF = Namespace("http://xmlns.com/foaf/0.1/")
MARCREL = Namespace("http://id.loc.gov/vocabulary/relators/")
NE = Namespace("http://www.natural-europe.eu/nhm/aip/")
NEWSML = Namespace("urn:newsml:iptc.org:20010421:NEWSML#")
NITF = Namespace("urn:nitf:iptc.org:20010419:NITF#")
OMNI = Namespace("http://www.dsi.uminho.pt/omn/schemas/omn-schema#")
ORE = Namespace("http://www.openarchives.org/ore/terms/")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
SH = Namespace("http://www.w3.org/ns/shacl#")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
SKOSXL = Namespace("http://www.w3.org/2008/05/skos-xl#")
TC = Namespace("https://w3id.org/triplecat/ns#")
VOID = Namespace("http://rdfs.org/ns/void#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")

PREFIXES = {
    "column": COLUMN.iri,
    "dc": DC.iri,
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcmitype": "http://purl.org/dc/dcmitype/",
    "dcterms": DCTERMS.iri,
    "edm": EDM.iri,
    "ese": ESE.iri,
    "foaf": FOAF.iri,
    "marcrel": MARCREL.iri,
    "ne": NE.iri,
    "newsml": NEWSML.iri,
    "nitf": NITF.iri,
    "omni": OMNI.iri,
    "owl": OWL.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "sd": SD.iri,
    "sh": SH.iri,
    "skos": SKOS.iri,
    "skosxl": SKOSXL.iri,
    "tc": TC.iri,
    "void": VOID.iri,
    "xsd": XSD.iri,
}

_LONGEST_HEADING = 300
_UNFIT_FOR_A_NAME = re.compile(r"[^ _A-Za-z0-9À-ÖØ-öø-ɏΆΈ-ώЀ-ҁ\u4e00-\u9fa5]")


def abbreviate(iri: str) -> str:
    """Shortens an IRI in a well-known namespace, as to `dc:title`, and leaves any other."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace) and len(iri) > len(namespace):
            return f"{prefix}:{iri.removeprefix(namespace)}"
    return iri


def local_name(iri: str) -> str:
    """Gives the last part of an IRI, after its `#`, `/` or `:`."""
    return re.split(r"[#/:]", iri.rstrip("#/"))[-1]


@lru_cache(4096)
def column_property(heading: str) -> str:
    """The property for a column's heading. Its name is one that XML and Turtle can write."""
    spaced = " ".join(heading[:_LONGEST_HEADING].split())
    name = _UNFIT_FOR_A_NAME.sub(lambda found: f"-{ord(found[0]):x}-", spaced).replace(" ", ".")
    return COLUMN[name if name[:1].isalpha() else f"_{name}"]


def _heading_of(iri: str) -> str:
    def character(found: re.Match[str]) -> str:
        letter = chr(int(found[1], 16))
        return letter if letter.isprintable() else " "

    name = iri.removeprefix(COLUMN.iri).removeprefix("_").replace(".", " ")
    return re.sub(r"-([\da-f]{2,5})-", character, name) or iri


def words_of(iri: str) -> str:
    """Makes a heading for a property that has no label: `…/isPartOf` gives "Is part of"."""
    if iri.startswith(COLUMN.iri):
        return _heading_of(iri)
    spaced = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|[_-]", " ", local_name(iri))
    words = [word if word.isupper() else word.lower() for word in spaced.split()]
    phrase = " ".join(words) or iri
    return phrase[0].upper() + phrase[1:]
