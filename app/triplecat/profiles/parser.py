"""Makes a profile of a user's files: SHACL shapes, or a DCTAP table."""

import re
from collections.abc import Sequence

from triplecat.formats.inputs import Input
from triplecat.formats.rdf.writer import TURTLE, write
from triplecat.formats.registry import read_graph
from triplecat.formats.tabular import workbooks
from triplecat.formats.tabular.tables import sheets
from triplecat.model.description import profile_iri
from triplecat.model.errors import InputError, UsageError
from triplecat.model.namespaces import TC
from triplecat.model.options import ShaclEngine
from triplecat.model.problem import Problem
from triplecat.model.statements import Statements
from triplecat.profiles.dctap.conversion import shapes_of
from triplecat.profiles.dctap.table import read_table
from triplecat.profiles.lint import lint_shapes
from triplecat.profiles.profile import Profile
from triplecat.profiles.search_declarations import lint_declarations

_HEADING = re.compile(rb"""(?im)(^|[,;\t|])\W{0,4}property[ _-]?id["' ]*([,;\t|]|\r?$)""")


def read_profile(
    name: str,
    inputs: Sequence[Input],
    base: str,
    notes: list[Problem],
    engine: ShaclEngine | None = None,
) -> Profile:
    """Reads and tries out a profile. Warnings about its shapes are added to `notes`."""
    files = ", ".join(given.name for given in inputs)
    if any(map(_is_table, inputs)):
        table = read_table(
            (sheet for file in inputs for sheet in sheets(file, notes)), files, notes
        )
        graph = shapes_of(table, profile_iri(base, name))
    else:
        graph = read_graph(inputs, base, notes)
    # A copy of the fallback profile is an ordinary one: a catalogue has a single fallback.
    graph = Statements.of(triple for triple in graph if triple[1] != TC.isFallback)
    profile = Profile(name, write(graph.text, TURTLE).decode())
    try:
        warnings = [*lint_shapes(profile.shapes), *lint_declarations(profile)]
        profile.self_test(engine)
    except UsageError as error:
        raise InputError(str(error), files) from None
    notes += [Problem(message=message, value=value, file=files) for message, value in warnings]
    return profile


def _is_table(file: Input) -> bool:
    # Without its NUL bytes, UTF-16 reads as ASCII does.
    head = file.head(4096).replace(b"\0", b"")
    is_named_so = file.name.lower().endswith((".csv", ".tsv"))
    return (
        workbooks.recognises(file)
        or bool(_HEADING.search(head))
        or (is_named_so and b"shacl#" not in head)
    )
