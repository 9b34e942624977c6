"""How a resource is named for people."""

from collections.abc import Sequence

from triplecat.model.namespaces import DC, DCTERMS, FOAF, RDF, RDFS, SKOS, SKOSXL
from triplecat.model.statements import Statements
from triplecat.model.terms import in_language

# In order of preference.
LABEL_PROPERTIES = (
    *(DCTERMS.title, DC.title, SKOS.prefLabel, RDFS.label, FOAF.name, SKOSXL.literalForm),
    *(
        "<http://schema.org/name>",
        "<https://schema.org/name>",
        "<http://www.w3.org/2006/vcard/ns#fn>",
    ),
    *("<http://dp.la/about/map/providedLabel>", RDF.value),
)


def label_in(statements: Statements, subject: str, languages: Sequence[str] = ()) -> str | None:
    """The literal that names `subject`, in the reader's language where there is a choice."""
    labels = (in_language(statements.objects(subject, p), languages) for p in LABEL_PROPERTIES)
    return next(filter(None, labels), None)
