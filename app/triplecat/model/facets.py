"""The facets of search, each declared once.

The index's schema and version, its documents, the counts, the filters of the command, the API and
channels, and the search page all follow from `FACETS`. A declaration is data and holds no code, so
the index can tell that one has changed, and builds itself again. Profiles can add to them.
"""

from dataclasses import dataclass
from enum import StrEnum

from triplecat.model.namespaces import DC, DCTERMS, EDM, RDF


class FacetKind(StrEnum):
    """What a facet's values are, which decides how they are compared and shown."""

    # Text, shown as written, or a link, shown by its label.
    NAME = "name"
    # As NAME, but a concept counts under its ancestors too, and the facet is a tree.
    CONCEPT = "concept"
    # As NAME, but all spellings of a code are one value, shown by its label. The codes are those
    # of the `tc:scheme` of the facet's first property.
    CODE_OR_NAME = "code or name"
    # As CODE_OR_NAME, but a value that is no code is left out.
    CODE = "code"
    # A class, shown by its label. One of a shipped profile has a short name, such as `news`.
    CLASS = "class"
    # The record's collection, given by name or IRI, and shown by its label.
    COLLECTION = "collection"
    # The record's profiles, given by name, and shown by title.
    PROFILE = "profile"


# Compared by identity, which keeps it a quick key for the caches that indexing relies on.
@dataclass(frozen=True, eq=False)
class Facet:
    """A way to count and filter search results by one kind of value, such as their language."""

    # The URL parameter, and the key in JSON.
    name: str
    # The heading on the search page, in English.
    label: str
    # Where a record has its values. A Dublin Core element stands for its refinements too.
    properties: tuple[str, ...] = ()
    kind: FacetKind = FacetKind.NAME
    # Counting such a facet takes about as long as all the rest, so it gets a thread of its own.
    has_many_values: bool = False
    # The refinements that its element does not stand for.
    left_out: tuple[str, ...] = ()

    @property
    def is_hierarchical(self) -> bool:
        return self.kind is FacetKind.CONCEPT

    @property
    def is_coded(self) -> bool:
        return self.kind in (FacetKind.CODE, FacetKind.CODE_OR_NAME)


def _(label: str) -> str:
    """Marks a label as needing a translation. The page translates it when it shows it."""
    return label


# What the search page, its URL or its JSON use for something else, and so no facet may be called.
RESERVED_NAMES = frozenset(
    {"q", "from", "to", "covers_from", "covers_to", "bbox", "near", "sort", "expand"}
    | {"offset", "limit", "view", "format", "lang", "year"}
)

# By name, in the order of the search page.
FACETS = {
    facet.name: facet
    for facet in (
        Facet("collection", _("Collection"), kind=FacetKind.COLLECTION),
        Facet("subject", _("Subject"), (DC.subject,), FacetKind.CONCEPT),
        Facet("type", _("Type"), (DC.type,), FacetKind.CODE_OR_NAME),
        Facet("kind", _("Kind"), (RDF.type,), FacetKind.CLASS),
        Facet("language", _("Language"), (DC.language,), FacetKind.CODE_OR_NAME),
        Facet("creator", _("Creator"), (DC.creator,), has_many_values=True),
        Facet("publisher", _("Publisher"), (DC.publisher,), has_many_values=True),
        Facet("provider", _("Provider"), (DC.publisher, EDM.dataProvider)),
        Facet(
            "dc_format",
            _("Format"),
            (DC.format,),
            FacetKind.CODE_OR_NAME,
            left_out=(DCTERMS.extent,),
        ),
        Facet("country", _("Country"), (DC.coverage, EDM.country), FacetKind.CODE),
        Facet("audience", _("Audience"), (DCTERMS.audience,), FacetKind.CODE_OR_NAME),
        Facet("rights", _("Rights"), (DC.rights,), FacetKind.CODE_OR_NAME),
        Facet("profile", _("Profile"), kind=FacetKind.PROFILE),
    )
}
