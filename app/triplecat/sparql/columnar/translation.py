"""Reads a query with rdflib's parser, and keeps what the compiler knows of it.

It starts from the parse tree. rdflib's next step, to its algebra, drops `FILTER(false)`, leaves
some `EXISTS` untranslated, and takes as long again.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from typing import Any

import pyoxigraph
import rdflib
from pyparsing import ParseBaseException

from triplecat.model.namespaces import RDF
from triplecat.model.terms import literal, node, plain
from triplecat.sparql.columnar.algebra import (
    AggregateCall,
    Assignment,
    BasicPattern,
    Constant,
    ExistsTest,
    Expression,
    FunctionCall,
    GroupPart,
    GroupPattern,
    InlineValues,
    MinusPattern,
    Node,
    OptionalPattern,
    PropertyPath,
    SelectClause,
    TriplePattern,
    UnionPattern,
    UnsupportedError,
    Variable,
)
from triplecat.sparql.columnar.grammar import parse_tree
from triplecat.sparql.columnar.terms import TaggedTerm
from triplecat.storage.oxigraph import stored_form

# rdflib's parser takes about a millisecond for every hundred characters.
MAX_LENGTH = 20_000

# The usual opening, which is often most of a query and would take rdflib as long as the rest.
_PREFIX = re.compile(r"\s*(?i:PREFIX)\s+([\w-]*):\s*<([^<>\s]*)>")
_PREFIXES = re.compile(f"(?:{_PREFIX.pattern})+")
_UNARY = {"UnaryNot": "!", "UnaryMinus": "NEGATE", "UnaryPlus": "PLUS"}
_LOGICAL = {"ConditionalOrExpression": "||", "ConditionalAndExpression": "&&"}
_PATHS = {"PathAlternative": "|", "PathSequence": "/"}


def translate(text: str, base: str) -> tuple[SelectClause, bool]:
    """The query, which Oxigraph has found to be valid, and whether it is an ASK."""
    if len(text) > MAX_LENGTH or "\\u" in text or "\\U" in text:
        raise UnsupportedError("a long query, or one with an escaped code point")
    prefixes = _PREFIXES.match(text)
    rest = text[prefixes.end() :] if prefixes else text
    # Otherwise rdflib respells numbers.
    rdflib.NORMALIZE_LITERALS = False
    try:
        declarations, query = parse_tree(rest)
    except (ParseBaseException, RecursionError, TypeError, ValueError) as error:
        raise UnsupportedError("syntax that rdflib does not read") from error
    if query.name not in ("SelectQuery", "AskQuery") or query.datasetClause:
        raise UnsupportedError("CONSTRUCT, DESCRIBE or FROM")
    known = dict(_PREFIX.findall(prefixes[0])) if prefixes else {}
    return _Translator(base, known, declarations).select(query), query.name == "AskQuery"


class _Translator:
    def __init__(self, base: str, prefixes: dict[str, str], declarations: Any) -> None:
        self._base = base
        self._prefixes = {name: _resolved(iri, base) for name, iri in prefixes.items()}
        self._numbers = count()
        for each in declarations:
            if each.name == "Base":
                self._base = _resolved(str(each.iri), self._base)
            else:
                self._prefixes[each.prefix or ""] = _resolved(str(each.iri), self._base)

    def select(self, tree: Any) -> SelectClause:
        bounds = tree.limitoffset
        conditions = tree.orderby.condition if tree.orderby else ()
        return SelectClause(
            where=self._group(tree.where),
            projection=list(map(self._projected, tree.projection)) if tree.projection else None,
            is_distinct=tree.modifier == "DISTINCT",
            group_by=list(map(self._key, tree.groupby.condition)) if tree.groupby else None,
            having=list(map(self._expression, tree.having.condition)) if tree.having else [],
            order_by=[(self._expression(c.expr), c.order == "DESC") for c in conditions],
            limit=int(bounds.limit) if bounds and bounds.limit is not None else None,
            offset=int(bounds.offset) if bounds and bounds.offset is not None else 0,
            values=None if tree.valuesClause is None else self._values(tree.valuesClause),
        )

    def _projected(self, tree: Any) -> Assignment:
        if tree.var is not None:
            return Assignment(Variable(str(tree.var)), str(tree.var))
        return Assignment(self._expression(tree.expr), str(tree.evar))

    def _key(self, tree: Any) -> Assignment:
        is_bracketed = getattr(tree, "name", "") == "GroupAs"
        expression = self._expression(tree.expr if is_bracketed else tree)
        if is_bracketed and tree.var is not None:
            return Assignment(expression, str(tree.var))
        if isinstance(expression, Variable):
            return Assignment(expression, expression.name)
        return Assignment(expression, f"_:key{next(self._numbers)}")

    def _group(self, tree: Any) -> GroupPattern:
        if tree.name == "SubSelect":
            return GroupPattern([self.select(tree)])
        group = GroupPattern()
        for part in tree.part or ():
            if part.name == "Filter":
                group.filters.append(self._expression(part.expr))
            elif part.name != "TriplesBlock":
                group.parts.append(self._part(part))
            elif group.parts and isinstance(group.parts[-1], BasicPattern):
                group.parts[-1].triples.extend(self._triples(part))
            else:
                group.parts.append(BasicPattern(list(self._triples(part))))
        return group

    def _part(self, tree: Any) -> GroupPart:
        match tree.name:
            case "OptionalGraphPattern":
                return OptionalPattern(self._group(tree.graph))
            case "MinusGraphPattern":
                return MinusPattern(self._group(tree.graph))
            case "GroupOrUnionGraphPattern":
                return UnionPattern(list(map(self._group, tree.graph)))
            case "Bind":
                return Assignment(self._expression(tree.expr), str(tree.var))
            case "InlineData":
                return self._values(tree)
        raise UnsupportedError("GRAPH or SERVICE")

    def _values(self, tree: Any) -> InlineValues:
        variables = list(map(str, tree.var or ()))
        rows = [row if _is_sequence(row) else [row] for row in tree.value or ()]
        if not (variables and rows) or any(len(row) != len(variables) for row in rows):
            raise UnsupportedError("VALUES with no variable or no row")
        return InlineValues(
            variables,
            [[None if type(cell) is str else self._constant(cell) for cell in row] for row in rows],
        )

    def _triples(self, block: Any) -> Iterator[TriplePattern]:
        for terms in map(list, block.triples):
            for subject, predicate, value in zip(terms[::3], terms[1::3], terms[2::3], strict=True):
                is_variable = isinstance(predicate, rdflib.Variable)
                path = self._node(predicate) if is_variable else self._path(predicate)
                yield TriplePattern(self._node(subject), path, self._node(value))

    def _path(self, tree: Any) -> PropertyPath | Constant:
        name = getattr(tree, "name", "")
        if name in _PATHS:
            parts = tuple(map(self._path, tree.part))
            return parts[0] if len(parts) == 1 else PropertyPath(_PATHS[name], parts)
        if name == "PathEltOrInverse":
            return PropertyPath("^", (self._path(tree.part),))
        if name == "PathElt":
            part = self._path(tree.part)
            return PropertyPath(str(tree.mod), (part,)) if tree.mod else part
        return self._constant(tree)

    def _node(self, tree: Any) -> Node:
        if isinstance(tree, rdflib.Variable):
            return Variable(str(tree))
        if isinstance(tree, rdflib.BNode):
            return Variable(f"_:{tree}")
        return self._constant(tree)

    def _constant(self, tree: Any) -> Constant:
        if isinstance(tree, rdflib.Literal):
            term = stored_form(literal(str(tree), datatype=node(str(tree.datatype))))
        elif getattr(tree, "name", "") != "literal":
            term = node(self._iri(tree))
        elif tree.datatype is None:
            term = literal(str(tree.string), tree.lang and str(tree.lang))
        else:
            term = stored_form(literal(str(tree.string), datatype=node(self._iri(tree.datatype))))
        return Constant(term, TaggedTerm.of(term))

    def _iri(self, tree: Any) -> str:
        if isinstance(tree, rdflib.URIRef):
            return _resolved(str(tree), self._base)
        if getattr(tree, "name", "") != "pname":
            raise UnsupportedError("a negated property set")
        return self._prefixes[tree.prefix or ""] + (tree.localname or "").replace("\\", "")

    def _expression(self, tree: Any) -> Expression:
        name = getattr(tree, "name", "")
        if name in _UNARY:
            return FunctionCall(_UNARY[name], (self._expression(tree.expr),))
        if name.endswith("Expression"):
            return self._operation(tree)
        if name.startswith("Aggregate_"):
            argument = None if type(tree.vars) is str else self._expression(tree.vars)
            separator = " " if tree.separator is None else str(tree.separator)
            return AggregateCall(name[10:].upper(), argument, bool(tree.distinct), separator)
        if name in ("Builtin_EXISTS", "Builtin_NOTEXISTS"):
            test = ExistsTest(self._group(tree.graph))
            return FunctionCall("!", (test,)) if "NOT" in name else test
        if name.startswith("Builtin_"):
            arguments = (each for value in tree.values() for each in self._list(value))
            return FunctionCall(name[8:].upper(), tuple(arguments))
        if name == "Function":
            return FunctionCall(self._iri(tree.iri), tuple(self._list(tree.expr or [])))
        return self._node(tree)

    def _operation(self, tree: Any) -> Expression:
        result = self._expression(tree.expr)
        if tree.other is None:
            return result
        others = self._list(tree.other)
        if tree.name == "RelationalExpression":
            return FunctionCall(str(tree.op), (result, *others))
        operators = [_LOGICAL[tree.name]] * len(others) if tree.name in _LOGICAL else tree.op
        for operator, other in zip(operators, others, strict=True):
            result = FunctionCall(str(operator), (result, other))
        return result

    def _list(self, tree: Any) -> list[Expression]:
        """One argument or several. rdflib gives an empty list as `rdf:nil`, and nothing else so."""
        if isinstance(tree, rdflib.URIRef) and str(tree) == plain(RDF.nil):
            return []
        return list(map(self._expression, tree if _is_sequence(tree) else [tree]))


def _is_sequence(tree: Any) -> bool:
    return not isinstance(tree, str | dict)


@lru_cache(1024)
def _resolved(reference: str, base: str) -> str:
    """Resolves an IRI just as Oxigraph does."""
    line = f"<{reference}> a <urn:x> ."
    (triple,) = pyoxigraph.parse(line, pyoxigraph.RdfFormat.TURTLE, base_iri=base)
    return plain(str(triple.subject))
