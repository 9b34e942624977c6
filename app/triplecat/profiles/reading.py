"""Makes a profile of a user's files."""

from collections.abc import Sequence

from triplecat.formats.inputs import Input
from triplecat.formats.registry import read_graph
from triplecat.formats.writing import TURTLE, write
from triplecat.model.errors import InputError, UsageError
from triplecat.model.namespaces import OWL, SH, TC
from triplecat.model.options import Engine
from triplecat.model.problem import Problem
from triplecat.model.statements import Statements
from triplecat.model.terms import plain
from triplecat.profiles.profile import Profile


def read_profile(
    name: str,
    inputs: Sequence[Input],
    base: str,
    notes: list[Problem],
    engine: Engine | None = None,
) -> Profile:
    graph, file = read_graph(inputs, base, notes), inputs[0].name
    described = set(graph.subjects())
    for _, imported in graph.pairs(OWL.imports):
        if imported not in described:
            message = f"It imports {plain(imported)}, which is not fetched. Give that file too."
            notes.append(Problem(message=message, file=file))
    if graph.pairs(SH.target):
        notes.append(Problem(message="Its sh:target is not SHACL Core, and is ignored.", file=file))
    # A copy of the fallback profile is an ordinary one: a catalogue has a single fallback.
    graph = Statements.of(triple for triple in graph if triple[1] != TC.isFallback)
    profile = Profile(name, write(graph.text, TURTLE).decode())
    try:
        profile.self_test(engine)
    except UsageError as error:
        raise InputError(str(error), file) from None
    for shape in sorted(profile.shapes.undefined_properties):
        message = "It uses a property shape that it does not describe, which checks nothing."
        notes.append(Problem(message=message, value=plain(shape), file=file))
    return profile
