"""rdflib's grammar of SPARQL queries, made quicker.

It looks for a comment before each of its thousand elements, which is a third of its time. This
copy does not, and is given the query without comments.
"""

from importlib.util import module_from_spec
from typing import Any

from pyparsing import ParserElement
from rdflib.plugins.sparql import parser

from triplecat.sparql.rewriting.tokens import without_comments


def _grammar() -> ParserElement:
    # A copy, because pySHACL uses rdflib's own.
    assert parser.__spec__ and parser.__spec__.loader
    module = module_from_spec(parser.__spec__)
    parser.__spec__.loader.exec_module(module)
    query: ParserElement = module.Query
    seen, waiting = set(), [query]
    while waiting:
        if id(element := waiting.pop()) not in seen:
            seen.add(id(element))
            element.ignoreExprs = []
            waiting += element.recurse()
    # Otherwise a tab in a string turns into spaces.
    return query.parse_with_tabs()


_QUERY = _grammar()


def parse_tree(text: str) -> Any:
    """The declarations and the query, as rdflib reads them."""
    return _QUERY.parse_string(without_comments(text), parse_all=True)
