"""How a resource is named for people."""

from collections.abc import Sequence

from triplecat.model.namespaces import DC, DCTERMS, FOAF, RDF, RDFS, SKOS, SKOSXL
from triplecat.model.statements import Statements
from triplecat.model.terms import in_language, literal, plain

# In order of preference.
LABEL_PROPERTIES = (
    DCTERMS.title,
    DC.title,
    SKOS.prefLabel,
    RDFS.label,
    FOAF.name,
    SKOSXL.literalForm,
    "<http://schema.org/name>",
    "<https://schema.org/name>",
    "<http://www.w3.org/2006/vcard/ns#fn>",
    "<http://www.w3.org/2001/vcard-rdf/3.0#FN>",
    "<http://dp.la/about/map/providedLabel>",
    RDF.value,
)


def label_in(statements: Statements, subject: str, languages: Sequence[str] = ()) -> str | None:
    """Finds the literal that names `subject`, in the reader's language if there is a choice."""
    if not statements.matching(subject):
        return None
    for predicate in LABEL_PROPERTIES:
        values = statements.objects(subject, predicate)
        if values and (label := in_language(values, languages)):
            return label
    return _full_name(statements, subject)


def _full_name(statements: Statements, subject: str) -> str | None:
    parts = (statements.value(subject, p) for p in (FOAF.givenName, FOAF.familyName))
    name = " ".join(map(plain, filter(None, parts)))
    return literal(name) if name else None
