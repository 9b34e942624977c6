"""The two indexes: records, and the concepts, agents and places that records link to."""

from collections.abc import Iterable
from hashlib import blake2b
from pathlib import Path

from tantivy import Index, Schema, SchemaBuilder

from triplecat.discovery.analysis import STEMMERS, analyser
from triplecat.discovery.text_fields import TEXT_FIELDS, TextField
from triplecat.model.dcmi_syntax import Box
from triplecat.model.facets import FACETS, Facet

# Raise it when code changes what is indexed, such as the analysis of text. A change to the
# declarations of facets and text fields is noticed without it.
_REVISION = 4

# How many of a record's places a bounding box is tested against.
PLACE_SLOTS = 4
# How many of the periods that a record covers are kept apart.
PERIOD_SLOTS = 4


def facet_field(facet: Facet) -> str:
    """Names the field that a filter on `facet` searches."""
    return f"has_{facet.name}"


def counted_field(facet: Facet) -> str:
    """Names the field that is counted for `facet`: of a hierarchy, that of the top concepts."""
    return f"top_{facet.name}" if facet.is_hierarchical else facet_field(facet)


def branch_field(facet: Facet) -> str:
    """Names the field that has "PARENT CHILD" for each step above a hierarchical facet's values."""
    return f"branch_{facet.name}"


def declared_field(name: str) -> str:
    """Names the index's field for a text field that a profile declares."""
    return f"declared_{name}"


def stem_field(language: str, *, title: bool = False) -> str:
    """Names the field that has the stems of titles, or of other text, in a language."""
    return f"{'title' if title else 'stem'}_{language}"


def _keyword(
    builder: SchemaBuilder, name: str, *, stored: bool = False, fast: bool = False
) -> None:
    builder.add_text_field(name, stored, fast, tokenizer_name="raw", index_option="basic")


def _stems(builder: SchemaBuilder, *, title: bool) -> None:
    for language in STEMMERS:
        name = stem_field(language, title=title)
        builder.add_text_field(name, tokenizer_name=f"words_{language}", index_option="freq")


def records_schema(facets: Iterable[Facet], declared: Iterable[TextField]) -> Schema:
    """Makes the schema for these facets, and for the standard text fields and the `declared`.

    A query names a field by its place, so what profiles add comes last, and `RECORDS` fits all.
    """
    builder = SchemaBuilder()
    _keyword(builder, "iri", stored=True)
    # Sorted, so that declarations in a new order still fit the index on disk.
    for field in sorted(TEXT_FIELDS.values(), key=lambda field: field.name):
        builder.add_text_field(field.name, tokenizer_name="words")
    _stems(builder, title=True)
    _stems(builder, title=False)
    for facet in sorted(FACETS.values(), key=lambda facet: facet.name):
        _keyword(builder, counted_field(facet), fast=True)
        if facet.is_hierarchical:
            _keyword(builder, facet_field(facet))
            _keyword(builder, branch_field(facet))
    # Every linked IRI, with its ancestors. Places and declared fields add "FIELD IRI".
    _keyword(builder, "link")
    _keyword(builder, "sort_title", fast=True)
    for name in ("position", "year", "first_year", "last_year", "earliest", "latest"):
        builder.add_integer_field(name, fast=True)
    for slot in range(PERIOD_SLOTS):
        for end in ("first", "last"):
            builder.add_integer_field(f"{end}_covered{slot}", fast=True)
    for slot in range(PLACE_SLOTS):
        for side in Box._fields:
            builder.add_float_field(f"{side}{slot}", fast=True)
    for name in sorted(facet_field(facet) for facet in facets if facet.name not in FACETS):
        _keyword(builder, name, fast=True)
    for name in sorted(declared_field(field.name) for field in declared):
        builder.add_text_field(name, tokenizer_name="words")
    return builder.build()


def _terms() -> Schema:
    builder = SchemaBuilder()
    _keyword(builder, "iri", stored=True)
    # The description that it is part of, by which it is removed.
    _keyword(builder, "owner")
    _keyword(builder, "scheme")
    builder.add_text_field("label", tokenizer_name="words")
    builder.add_bytes_field("labels", stored=True)
    # How many of `labels`, from the first, are preferred ones.
    builder.add_integer_field("preferred", stored=True)
    _stems(builder, title=False)
    builder.add_boolean_field("is_concept", indexed=True)
    builder.add_integer_field("length", fast=True)
    return builder.build()


def version_of(facets: Iterable[Facet], text_fields: Iterable[TextField]) -> int:
    """Digests all that decides what the index holds. One of another version is built again.

    Labels, weights and order are left out, since they matter only when a search is run.
    """
    declared = (
        _REVISION,
        sorted(
            (facet.name, facet.properties, facet.left_out, facet.kind.value) for facet in facets
        ),
        sorted((field.name, field.properties, field.is_stemmed) for field in text_fields),
    )
    return int.from_bytes(blake2b(repr(declared).encode(), digest_size=6).digest())


RECORDS = records_schema(FACETS.values(), ())
TERMS = _terms()


def opened(schema: Schema, path: Path) -> Index:
    """Opens the index at `path` with its analysers, and creates it if there is none."""
    path.mkdir(parents=True, exist_ok=True)
    index = Index(schema, str(path))
    index.register_tokenizer("words", analyser())
    for language in STEMMERS:
        index.register_tokenizer(f"words_{language}", analyser(language))
    index.config_reader("manual")
    return index
