"""Writes Europeana Semantic Elements 3.4."""

from collections.abc import Iterator
from functools import partial

from triplecat.exports import europeana
from triplecat.exports.context import ExportContext, UnfitError
from triplecat.exports.writer import ExportJob, ExportWriter, Piece
from triplecat.formats.xml.markup import DECLARATION, XSI, element
from triplecat.model.description import Description
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, DCTERMS, EDM, ESE, local_name
from triplecat.model.terms import is_iri, language_of, plain
from triplecat.profiles.ontology import element_of
from triplecat.profiles.vocabularies import concept_of, short_code

NAMESPACE = ESE.iri
SCHEMA = f"{NAMESPACE}ESE-V3.4.xsd"
_DECLARED = (
    f' xmlns:europeana="{NAMESPACE}" xmlns:dc="{DC.iri}" xmlns:dcterms="{DCTERMS.iri}" {XSI}'
    f' xsi:schemaLocation="{NAMESPACE} {SCHEMA}"'
)

_TOPICS = (DC.subject, DC.type, DC.coverage, DCTERMS.spatial)
_IDENTIFIED = (DC.identifier, DC.relation, DC.rights, DC.source)
# Older ESE had elements for these. Version 3.4 leaves them to Europeana, and has no other place.
_UNSTORED = (
    *(EDM.unstored, EDM.country, EDM.language, EDM.year, EDM.userTag, EDM.collectionName),
    *(ESE.collectionTitle, ESE.uri),
)
_IN_ORDER = (EDM.object, EDM.provider, EDM.type, EDM.rights, EDM.dataProvider, EDM.isShownBy)


def write_record(record: Description, context: ExportContext, declared: str = _DECLARED) -> str:
    """A `europeana:record`, whose tag has the namespace declarations in `declared`."""
    fields = europeana.fields_of(record, _TOPICS)
    if plain(fields[EDM.type][0]) == "3D":
        raise UnfitError("its edm:type is 3D, which only EDM can carry")

    def worded(field: str, value: str) -> str:
        """A link as its label or code, where ESE wants text."""
        if not is_iri(value) or (element_of(field) in _IDENTIFIED and field not in EDM):
            return value
        if element_of(field) in (DC.language, DC.format) and (code := concept_of(field, value)):
            return f'"{short_code(code)}"'
        is_address = field in (EDM.rights, *europeana.LINKS)
        return (
            value
            if is_address
            else label_in(record.statements, value) or context.label(value) or value
        )

    lines = [f"<europeana:record{declared}>"]
    for field in [field for field in fields if field in DC or field in DCTERMS]:
        terms = (worded(field, value) for value in fields[field])
        lines += [element(europeana.name_of(field), plain(t), language_of(t)) for t in terms]
    unstored = (worded(f, value) for f in _UNSTORED for value in fields[f])
    lines += [element("europeana:unstored", plain(term)) for term in unstored]
    for field in (*_IN_ORDER, EDM.isShownAt):
        name = f"europeana:{local_name(plain(field))}"
        lines += [element(name, plain(worded(field, value))) for value in fields[field][:1]]
    flags = {plain(value).upper() for value in fields[EDM.ugc]} & {"TRUE", "FALSE"}
    lines += [element("europeana:UGC", flag) for flag in sorted(flags)[:1]]
    return "\n".join([*lines, "</europeana:record>\n"])


def _document(job: ExportJob) -> Iterator[Piece]:
    opening = f"{DECLARATION}<europeana:metadata{_DECLARED}>\n"
    return job.between(opening, partial(write_record, declared=""), "</europeana:metadata>\n")


WRITER = ExportWriter(
    _document, write_record, NAMESPACE, SCHEMA, required_property=EDM.dataProvider
)
