"""The two SHACL engines, behind one function type."""

from collections.abc import Callable
from importlib.util import find_spec

from triplecat.model.errors import UsageError
from triplecat.model.options import ShaclEngine
from triplecat.model.statements import Statements
from triplecat.profiles.engines.finding import Finding

# Takes a data graph in N-Triples.
Validator = Callable[[str], list[Finding]]


def compile_shapes(shapes: Statements, engine: ShaclEngine | None) -> Validator:
    """Makes a validator. With no engine named, it is the fast one if that takes the shapes."""
    has_fast_engine = find_spec("shacl") is not None
    if engine is ShaclEngine.SHACL and not has_fast_engine:
        raise UsageError("The package 'shacl' is not installed. Use the engine pyshacl.")
    if has_fast_engine and engine is not ShaclEngine.PYSHACL:
        from triplecat.profiles.engines.fast import FastValidator

        try:
            return FastValidator(shapes)
        except UsageError:
            # It refuses some shapes that are in use, such as patterns that look ahead.
            if engine:
                raise
    from triplecat.profiles.engines.reference import ReferenceValidator

    return ReferenceValidator(shapes)
