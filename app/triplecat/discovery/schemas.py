"""The two indexes: records, and the concepts, agents and places that records link to."""

from pathlib import Path

from tantivy import Index, Schema, SchemaBuilder

from triplecat.discovery.analysis import STEMMERS, analyser
from triplecat.model.dcmi_syntax import Box
from triplecat.model.search import FACETS

# Raise it when the fields or the analysis change, and every index is built again.
VERSION = 1

# Each can be searched alone, as in `title:`. The number is its weight.
TEXT_FIELDS = {
    "title": 4.0,
    "subject": 2.0,
    "creator": 2.0,
    "identifier": 2.0,
    "description": 1.0,
    "publisher": 1.0,
    "place": 1.0,
    "other": 0.7,
}
# How many of a record's places a bounding box is tested against.
PLACE_SLOTS = 4


def facet_field(name: str) -> str:
    return f"has_{name}"


def stem_field(language: str, *, title: bool = False) -> str:
    return f"{'title' if title else 'stem'}_{language}"


def _keyword(
    builder: SchemaBuilder, name: str, *, stored: bool = False, fast: bool = False
) -> None:
    builder.add_text_field(name, stored, fast, tokenizer_name="raw", index_option="basic")


def _stems(builder: SchemaBuilder, *, title: bool) -> None:
    for language in STEMMERS:
        name = stem_field(language, title=title)
        builder.add_text_field(name, tokenizer_name=f"words_{language}", index_option="freq")


def _records() -> Schema:
    builder = SchemaBuilder()
    _keyword(builder, "iri", stored=True)
    for name in TEXT_FIELDS:
        builder.add_text_field(name, tokenizer_name="words")
    _stems(builder, title=True)
    _stems(builder, title=False)
    for name in FACETS:
        _keyword(builder, facet_field(name), fast=name != "subject")
    # `link` has every linked IRI with its ancestors; `branch` has "PARENT CHILD" for subjects.
    _keyword(builder, "link")
    _keyword(builder, "branch")
    _keyword(builder, "top_subject", fast=True)
    _keyword(builder, "sort_title", fast=True)
    for name in ("position", "year", "earliest", "latest"):
        builder.add_integer_field(name, fast=True)
    for slot in range(PLACE_SLOTS):
        for side in Box._fields:
            builder.add_float_field(f"{side}{slot}", fast=True)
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


RECORDS = _records()
TERMS = _terms()


def opened(schema: Schema, path: Path) -> Index:
    path.mkdir(parents=True, exist_ok=True)
    index = Index(schema, str(path))
    index.register_tokenizer("words", analyser())
    for language in STEMMERS:
        index.register_tokenizer(f"words_{language}", analyser(language))
    index.config_reader("manual")
    return index
