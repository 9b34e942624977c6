"""The facets and fields of one catalogue's index, which depend on its profiles."""

from functools import lru_cache

from triplecat.discovery.schemas import records_schema, version_of
from triplecat.discovery.text_fields import TEXT_FIELDS, TextField
from triplecat.model.facets import Facet
from triplecat.profiles.ontology import element_of
from triplecat.profiles.registry import ProfileRegistry
from triplecat.profiles.search_declarations import facets_in, search_fields_in


class IndexLayout:
    """The standard facets and text fields with those that profiles declare, and their schema."""

    def __init__(self, profiles: ProfileRegistry) -> None:
        self.facets = facets_in(profiles)
        # Their text is in a standard field too, which is where a search without a field finds it.
        self.declared_fields = {
            name: TextField(name, 1.0, properties)
            for name, properties in search_fields_in(profiles).items()
        }
        facets, declared = self.facets.values(), self.declared_fields.values()
        self.version = version_of(facets, [*TEXT_FIELDS.values(), *declared])
        self.schema = records_schema(facets, declared)
        self.facets_of = lru_cache(4096)(self._facets_of)
        self.declared_fields_of = lru_cache(4096)(self._declared_fields_of)

    def _facets_of(self, predicate: str) -> list[Facet]:
        """Finds the facets that take their values from `predicate`."""
        return [
            facet
            for facet in self.facets.values()
            if _is_among(predicate, facet.properties) and predicate not in facet.left_out
        ]

    def _declared_fields_of(self, predicate: str) -> list[str]:
        fields = self.declared_fields.values()
        return [field.name for field in fields if _is_among(predicate, field.properties)]


@lru_cache(8)
def layout_of(profiles: ProfileRegistry) -> IndexLayout:
    return IndexLayout(profiles)


def _is_among(predicate: str, properties: tuple[str, ...]) -> bool:
    return predicate in properties or element_of(predicate) in properties
