"""The terms that Triplecat defines, from `ontology/`."""

from functools import cache

from triplecat import bundled
from triplecat.formats.inputs import gathered
from triplecat.formats.registry import read_graph
from triplecat.model.namespaces import TC
from triplecat.model.statements import Statements


@cache
def ontology() -> Statements:
    with gathered([bundled.ONTOLOGY]) as inputs:
        return read_graph(inputs, TC.iri, [])
