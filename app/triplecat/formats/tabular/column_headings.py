"""Finds the property that a column's heading, or any other name of a field, stands for."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from triplecat.formats.names import key_of as key_of
from triplecat.formats.privacy.staff_headings import staff_property
from triplecat.model.namespaces import DC, DCTERMS, EDM, ESE, PREFIXES, RDF, TC
from triplecat.model.terms import is_absolute_iri, node

ELEMENTS = (
    *("contributor", "coverage", "creator", "date", "description", "format", "identifier"),
    *("language", "publisher", "relation", "rights", "source", "subject", "title", "type"),
)
REFINEMENTS = (
    *("abstract", "accessRights", "accrualMethod", "accrualPeriodicity", "accrualPolicy"),
    *("alternative", "audience", "available", "bibliographicCitation", "conformsTo", "created"),
    *("dateAccepted", "dateCopyrighted", "dateSubmitted", "educationLevel", "extent", "hasFormat"),
    *("hasPart", "hasVersion", "instructionalMethod", "isFormatOf", "isPartOf", "isReferencedBy"),
    *("isReplacedBy", "isRequiredBy", "issued", "isVersionOf", "license", "mediator", "medium"),
    *("modified", "provenance", "references", "replaces", "requires", "rightsHolder", "spatial"),
    *("tableOfContents", "temporal", "valid"),
)
# ESE's elements, under the properties that EDM has for them.
EUROPEANA = {
    name: EDM[name]
    for name in (
        *("collectionName", "country", "dataProvider", "hasView", "isShownAt", "isShownBy"),
        *("language", "object", "provider", "rights", "type", "unstored", "userTag", "year"),
    )
} | {"UGC": EDM.ugc, **{name: ESE[name] for name in ("collectionTitle", "hasObject", "uri")}}

_SYNONYMS = {
    DC.title: "titre titel titulo titolo tytul nazev τιτλος название objecttitle maintitle",
    DC.creator: "author artist maker photographer auteur autor autore createur",
    DC.contributor: "contributeur",
    DC.subject: "keyword tag topic sujet motcle motscles schlagwort onderwerp materia soggetto",
    DC.description: "note summary caption beschreibung beschrijving descripcion descrizione",
    DC.publisher: "editeur verlag uitgever editore",
    DC.date: "year datum fecha jahr annee",
    DC.type: "genre objecttype itemtype resourcetype typ tipo classification",
    DC.format: "mimetype fileformat",
    DC.identifier: "id objectid recordid itemid url uri link isbn issn doi handle accessionnumber "
    "inventorynumber catalognumber cataloguenumber objectnumber shelfmark callnumber identifiant",
    DC.language: "lang langue langage sprache taal idioma lingua",
    DC.rights: "copyright creditline rightsstatement standardizedrights droit rechte",
    DCTERMS.abstract: "resume",
    DCTERMS.alternative: "alternativetitle othertitle subtitle titrealternatif",
    DCTERMS.created: "datecreated creationdate",
    DCTERMS.issued: "dateissued datepublished publicationdate datedepublication",
    DCTERMS.modified: "datemodified",
    DCTERMS.available: "dateavailable",
    DCTERMS.valid: "datevalid",
    DCTERMS.extent: "dimensions size",
    DCTERMS.isPartOf: "parentid series",
    DCTERMS.license: "licence",
    DCTERMS.medium: "material",
    DCTERMS.spatial: "place location spatialcoverage placeoforigin lieu",
    DCTERMS.temporal: "period temporalcoverage",
    DCTERMS.bibliographicCitation: "citation",
    TC.closedUntil: "closeduntil",
}
# What collection management systems and the open data of museums call their columns.
_MUSEUM_NAMES = {
    DC.title: "titmaintitle",
    DC.creator: "artistdisplayname artistname makername primarymaker creatorname",
    DC.date: "dated displaydate objectdate datetext datemade productiondate credatecreated",
    DC.type: "objectname worktype titobjecttype",
    DC.identifier: "accessionnum accessionno objectno inventoryno titaccessionno",
    DC.description: "briefdescription physicaldescription",
    DC.rights: "sumcreditline",
    DCTERMS.extent: "measurements",
    DCTERMS.medium: "technique phymedium",
    DCTERMS.spatial: "placemade productionplace",
}
# These name a field only where the cell is a web address, and not a file's name or path.
LINKS = {
    name: term
    for term, names in {
        EDM.isShownAt: "linkresource referenceurl itemuri itemurl objecturl permalink weburl "
        "pageurl recordurl",
        EDM.isShownBy: "image imageurl imageweb primaryimage objectlocation fileurl mediaurl file "
        "filename digitalobjecturi imagesurl imagesimageurl",
        EDM.object: "thumbnail thumbnailurl imagethumb",
    }.items()
    for name in names.split()
}
# DSpace's qualifiers that are not the name of a DCMI term.
_QUALIFIED = {
    ("contributor", "author"): DC.creator,
    ("date", "accessioned"): DCTERMS.dateAccepted,
    ("date", "copyright"): DCTERMS.dateCopyrighted,
    ("date", "submitted"): DCTERMS.dateSubmitted,
    ("date", "updated"): DCTERMS.modified,
    ("identifier", "citation"): DCTERMS.bibliographicCitation,
    ("relation", "ispartofseries"): DCTERMS.isPartOf,
    ("rights", "holder"): DCTERMS.rightsHolder,
}
_MAX_NAME = 300
_LANGUAGE = re.compile(
    r"(.*?)\s*(?:\[(?P<a>[\w*-]*)\]|\((?P<b>[a-z]{2}(?:[-_][A-Za-z]{2})?)\)"
    r"|(?<=\w) ?@(?P<c>[\w-]+))",
    re.S,
)
# In "Dimensions (cm)" or "Identifier [url]" the brackets hold no language.
_NO_LANGUAGES = {"cm", "mm", "in", "ft", "kb", "mb", "gb", "px", "kg", "ad", "bc", "url", "uri"}
_PREFIXED = re.compile(
    r"(dublin core|dcterms|dct|dc|edm|ese|europeana)\s*[:._ -]\s*(.+)", re.I | re.S
)


class ColumnField(NamedTuple):
    """The property that a column holds, and the language of its values."""

    predicate: str
    language: str | None = None


_TERMS = {key_of(name): DCTERMS[name] for name in REFINEMENTS}
_EUROPEANA = {key_of(name): term for name, term in EUROPEANA.items()}
_PLAIN = (
    {key_of(n): EDM[n] for n in ("dataProvider", "provider", "isShownAt", "isShownBy")}
    | {name: term for term, names in _MUSEUM_NAMES.items() for name in names.split()}
    | {name: term for term, names in _SYNONYMS.items() for name in names.split()}
    | _TERMS
    | {name: DC[name] for name in ELEMENTS}
)


def field_named(name: str, own_names: Mapping[str, str]) -> ColumnField | None:
    """The field that a heading names, if any.

    `own_names` has a profile's properties by the `key_of` their names.
    """
    name, language = name.strip(), ""
    if len(name) > _MAX_NAME:
        return None
    if found := _LANGUAGE.fullmatch(name):
        name, language = found[1], (found["a"] or found["b"] or found["c"] or "").strip("*")
    predicate = (
        own_names.get(key_of(name))
        or _for_staff(name)
        or _spelled_out(name)
        or _in_words(name, own_names)
    )
    is_remark = language.lower() in _NO_LANGUAGES
    return ColumnField(predicate, None if is_remark else language or None) if predicate else None


def _for_staff(name: str) -> str | None:
    """The staff-only property for a name, unless that is the IRI or prefixed name of another."""
    prefix, colon, local = name.lstrip("<").partition(":")
    is_exact = colon and prefix in (*PREFIXES, "http", "https", "urn") and " " not in local
    return None if is_exact and prefix != "dc" else staff_property(name)


def _spelled_out(name: str) -> str | None:
    """The property for a full IRI or a prefixed name."""
    if name.lstrip("<").startswith(("http://", "https://", "urn:")):
        return node(name.strip("<>")) if is_absolute_iri(name.strip("<>")) else None
    prefix, _, local = name.partition(":")
    if found := _PREFIXED.fullmatch(name):
        if term := _prefixed(found[1].lower(), found[2]):
            return term
        if found[1].lower() != "edm":
            return None
    if name == "a":
        return RDF.type
    is_known = prefix in PREFIXES and re.fullmatch(r"[A-Za-z][\w.-]*", local, re.ASCII)
    return node(PREFIXES[prefix] + local) if is_known else None


def _prefixed(prefix: str, rest: str) -> str | None:
    key = key_of(rest)
    if not prefix.startswith(("dc", "dublin")):
        return _EUROPEANA.get(key)
    element, _, qualifier = (key_of(part) for part in rest.partition("."))
    if qualifier and element in ELEMENTS:
        return _QUALIFIED.get((element, qualifier)) or _TERMS.get(qualifier) or DC[element]
    return DCTERMS[key] if prefix.startswith("dct") and key in ELEMENTS else _PLAIN.get(key)


def _in_words(name: str, own_names: Mapping[str, str]) -> str | None:
    """The property for an everyday name, which may be plural, numbered or have a remark."""
    remarks = re.findall(r"\((.*?)\)", name)
    bare = key_of(re.sub(r"\(.*?\)", "", name)).rstrip("0123456789")
    keys = (key_of(name), bare, bare.removesuffix("s"))
    found = next(filter(None, (own_names.get(key) or _PLAIN.get(key) for key in keys)), None)
    return _TERMS.get(key_of(remarks[0]), found) if found and remarks else found
