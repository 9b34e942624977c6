"""A record as Europeana sees it: what ESE and EDM have in common."""

from collections import defaultdict
from functools import lru_cache

from triplecat.exports.context import UnfitError, intake_dates, values_of
from triplecat.model.description import Description
from triplecat.model.namespaces import DC, DCTERMS, EDM, ESE, OWL, abbreviate
from triplecat.model.terms import is_absolute_iri, node, plain
from triplecat.profiles.ontology import element_of
from triplecat.profiles.vocabularies import concept_of

Fields = dict[str, list[str]]

_REFINEMENTS = {
    DCTERMS[name]
    for name in (
        *("alternative", "conformsTo", "created", "extent", "hasFormat", "hasPart", "hasVersion"),
        *("isFormatOf", "isPartOf", "isReferencedBy", "isReplacedBy", "isRequiredBy", "issued"),
        *("isVersionOf", "medium", "provenance", "references", "replaces", "requires", "spatial"),
        *("tableOfContents", "temporal"),
    )
}
_TYPES = ("TEXT", "IMAGE", "SOUND", "VIDEO", "3D")
_REQUIRED = (EDM.type, EDM.dataProvider, EDM.provider, EDM.rights)
LINKS = (EDM.isShownAt, EDM.isShownBy, EDM.object)


def fields_of(record: Description, topics: tuple[str, ...]) -> Fields:
    """A record's values by Europeana's properties.

    Raises `UnfitError` unless it has Europeana's minimum, with one of `topics`.
    """
    fields: Fields = defaultdict(list)
    left_out = intake_dates(record)
    values = ((_field(p), value) for p, value in values_of(record) if p not in left_out)
    for field, value in dict.fromkeys(values):
        if field:
            fields[field].append(value)
    faults = [f"it has no {name_of(field)}" for field in _REQUIRED if not fields[field]]
    faults += [f"it has several of {name_of(f)}" for f in (*_REQUIRED, *LINKS[:2]) if fields[f][1:]]
    for choice in ((DC.title, DC.description), topics, LINKS[:2]):
        if not any(fields[field] for field in choice):
            faults.append(f"it has none of {', '.join(map(name_of, choice))}")
    kinds = list(map(plain, fields[EDM.type]))
    faults += [f"its edm:type is not one of {', '.join(_TYPES)}" for k in kinds if k not in _TYPES]
    if "TEXT" in kinds and not fields[DC.language]:
        faults.append("it is a TEXT with no dc:language")
    fields[EDM.rights] = [concept_of(EDM.rights, value) or value for value in fields[EDM.rights]]
    for field in (EDM.rights, *LINKS):
        addresses = [plain(value).strip() for value in fields[field]]
        faults += [f"its {name_of(field)} is no IRI" for a in addresses if not is_absolute_iri(a)]
        fields[field] = list(map(node, addresses))
    if faults:
        raise UnfitError("; ".join(faults))
    return fields


@lru_cache(1024)
def name_of(field: str) -> str:
    return abbreviate(plain(field))


@lru_cache(4096)
def _field(predicate: str) -> str | None:
    """The property itself where Europeana knows it, and else the element that it narrows."""
    is_known = predicate in _REFINEMENTS or predicate in EDM or predicate in ESE
    return predicate if is_known or predicate == OWL.sameAs else element_of(predicate)
