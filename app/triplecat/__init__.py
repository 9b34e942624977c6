"""Triplecat, an RDF catalogue. The names in `__all__` are its public API; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from triplecat.api.catalogue import Catalogue
    from triplecat.model.errors import InputError, QueryError, RefusedError, TriplecatError
    from triplecat.model.problem import Problem
    from triplecat.model.report import Report

__all__ = [
    "Catalogue",
    "InputError",
    "Problem",
    "QueryError",
    "RefusedError",
    "Report",
    "TriplecatError",
]

_HOMES = {"Catalogue": "api.catalogue", "Problem": "model.problem", "Report": "model.report"}


def __getattr__(name: str) -> object:
    # On first use, so that `triplecat --help` and the query workers start quickly.
    if name not in __all__:
        raise AttributeError(f"module 'triplecat' has no attribute '{name}'")
    return getattr(import_module(f"triplecat.{_HOMES.get(name, 'model.errors')}"), name)
