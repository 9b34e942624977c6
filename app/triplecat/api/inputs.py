"""The files, databases and mappings that a caller names, read where the caller is."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from triplecat.formats.inputs import Input, Source, gathered
from triplecat.formats.mapping import databases, draft, parser
from triplecat.formats.mapping.rules import SourceFormat
from triplecat.model.errors import UsageError
from triplecat.model.options import LoadOptions


@contextmanager
def inputs_of(
    sources: Sequence[Source], options: LoadOptions | None = None
) -> Iterator[list[Input]]:
    """Opens files, folders and databases as inputs, which last as long as the block."""
    if not sources:
        raise UsageError("Name at least one file.")
    with ExitStack() as stack:
        inputs = []
        for source in sources:
            if databases.is_database(source):
                inputs.append(
                    stack.enter_context(databases.snapshot(_name(source), _query(options)))
                )
            else:
                inputs += stack.enter_context(gathered([source]))
        yield inputs


def load_options(
    *,
    mapping: Source | None = None,
    set: Mapping[str, str] | Iterable[tuple[str, str]] = (),
    **others: Any,
) -> LoadOptions:
    """Makes a load's options of the keyword arguments of `Catalogue.load`."""
    name = text = None
    if mapping is not None:
        name, text = _mapping(mapping)
    pairs = set.items() if isinstance(set, Mapping) else set
    settings = [f"{field}={value or ''}" for field, value in pairs]
    return LoadOptions.from_json(others | {"mapping": text, "mapping_name": name, "set": settings})


def _mapping(source: Source) -> tuple[str, str]:
    """The name and the text of a mapping file, or of the shipped mapping that is named so."""
    if isinstance(source, str) and not os.path.isfile(source):  # noqa: PTH113 - never raises
        if source not in (shipped := parser.shipped()):
            raise UsageError(
                f"'{source}' is no file, and no shipped mapping: {', '.join(shipped)}."
            )
        source = shipped[source]
    with gathered([source]) as (file, *_):
        return file.name, parser.mapping_text(file)


def draft_mapping(source: Source) -> str:
    """Analyses a file or a database, and proposes a mapping for it."""
    if databases.is_database(source):
        return draft.draft_for_database(_name(source))
    with gathered([source]) as (file, *_):
        return draft.draft(file)


def _name(source: Source) -> str:
    return os.fsdecode(source) if isinstance(source, os.PathLike) else str(source)


def _query(options: LoadOptions | None) -> str:
    """Gives the SQL query of the load's mapping."""
    if options and options.mapping:
        mapping = parser.read_mapping(options.mapping, options.mapping_name or "", [])
        if mapping.format is SourceFormat.SQL:
            return mapping.record
    raise UsageError(
        'A database is read through a mapping with format = "sql". '
        "Start one with 'triplecat mapping draft'."
    )
