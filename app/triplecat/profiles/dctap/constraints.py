"""What one row of a DCTAP says of a property's values, as SHACL constraints."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from triplecat.model.namespaces import RDF, SH, XSD
from triplecat.model.terms import is_absolute_iri, literal, plain
from triplecat.profiles.dctap.table import DctapTable, StatementTemplate

# A shape's predicates, each with a term, a list, or a nested shape.
Facts = list[tuple[str, "str | Members | Facts"]]


class Members(tuple["str | Facts", ...]):
    """The members of an RDF list that is still to be written."""


_LEFT_OUT = "that constraint is left out"
_NODE_TYPES = {"iri": "I", "uri": "I", "bnode": "B", "blanknode": "B", "literal": "L"}
_NODE_KINDS = {
    "B": SH.BlankNode,
    "BI": SH.BlankNodeOrIRI,
    "BL": SH.BlankNodeOrLiteral,
    "I": SH.IRI,
    "IL": SH.IRIOrLiteral,
    "L": SH.Literal,
}
_XSD_TYPES = re.findall(
    r"\w+",
    """anyURI base64Binary boolean byte date dateTime dateTimeStamp dayTimeDuration decimal double
    duration float gDay gMonth gMonthDay gYear gYearMonth hexBinary int integer language long Name
    NCName negativeInteger NMTOKEN nonNegativeInteger nonPositiveInteger normalizedString
    positiveInteger short string time token unsignedByte unsignedInt unsignedLong unsignedShort
    yearMonthDuration""",
)
_NUMERIC = {name.lower(): SH[name] for name in ("minInclusive", "maxInclusive")}
_LENGTHS = {name.lower(): SH[name] for name in ("minLength", "maxLength")}


def words(cell: str) -> list[str]:
    """Splits a cell at spaces, commas, semicolons and bars."""
    return [word for word in re.split(r"[\s,;|]+", cell) if word]


def value_constraints(
    row: StatementTemplate, table: DctapTable, shapes: Mapping[str, str]
) -> Facts:
    """Turns a row's value columns into constraints. `shapes` gives the term of each shapeID."""
    facts: Facts = []
    kinds = {_NODE_TYPES.get(word.lower(), "?") for word in words(row["valueNodeType"])}
    if "?" in kinds:
        row.warn(
            f"valueNodeType is not IRI, literal or bnode, so {_LEFT_OUT}.", row["valueNodeType"]
        )
    elif kind := _NODE_KINDS.get("".join(sorted(kinds))):
        facts.append((SH.nodeKind, kind))
    datatypes = [_datatype(word, row, table) for word in words(row["valueDataType"])]
    if all(datatypes):
        facts += _either([[(SH.datatype, datatype)] for datatype in filter(None, datatypes)])
    names = [row["valueShape"]] if row["valueShape"] in shapes else words(row["valueShape"])
    if unknown := [name for name in names if name not in shapes]:
        row.warn(f"No shapeID has the name of this valueShape, so {_LEFT_OUT}.", unknown[0])
    else:
        facts += _either([[(SH.node, shapes[name])] for name in names])
    if row["valueConstraint"]:
        datatype = datatypes[0] if len(datatypes) == 1 else None
        facts += _constraint(row, table, "L" not in kinds and not datatypes, datatype)
    return facts


def _either(choices: list[Facts]) -> Facts:
    if len(choices) > 1:
        return [(SH["or"], Members(choices))]
    return choices[0] if choices else []


def _datatype(text: str, row: StatementTemplate, table: DctapTable) -> str | None:
    datatype = table.iri(text, row, _LEFT_OUT)
    if not datatype or datatype not in XSD or plain(datatype).removeprefix(XSD.iri) in _XSD_TYPES:
        return datatype
    by_case = {name.lower(): name for name in _XSD_TYPES}
    close = get_close_matches(plain(datatype).removeprefix(XSD.iri).lower(), by_case, 1)
    hint = f" Did you mean xsd:{by_case[close[0]]}?" if close else ""
    row.warn(f"XML Schema has no such datatype, so {_LEFT_OUT}.{hint}", text)
    return None


def _constraint(
    row: StatementTemplate, table: DctapTable, may_be_iri: bool, datatype: str | None
) -> Facts:
    text = row["valueConstraint"]
    kind = re.sub(r"\W", "", row["valueConstraintType"]).lower()
    if kind in ("", "picklist"):
        has_separator = re.search(r"[,;|\n]", text)
        items = re.split(r"\s*[,;|\n]\s*" if has_separator else r"\s+", text) if kind else [text]
        values = [_value(item, row, table, may_be_iri, datatype) for item in filter(None, items)]
        return [(SH["in"], Members(filter(None, values)))] if all(values) else []
    if kind == "iristem":
        stems = [table.iri(word, row, _LEFT_OUT) for word in words(text)]
        escaped = (
            re.sub(r"[.?*+$()\[\]]", r"\\\g<0>", plain(stem)) for stem in filter(None, stems)
        )
        return [(SH.pattern, literal(f"^({'|'.join(escaped)})"))] if all(stems) else []
    if kind == "languagetag":
        return [(SH.languageIn, Members(literal(tag.lstrip("@")) for tag in words(text)))]
    if kind == "pattern":
        pattern = text[1:-1] if len(text) > 2 and text[0] == text[-1] == "/" else text
        try:
            re.compile(pattern)
        except re.error as error:
            row.warn(f"The pattern is not valid ({error}), so {_LEFT_OUT}.", text)
            return []
        return [(SH.pattern, literal(pattern))]
    if kind in _LENGTHS and text.isdecimal():
        return [(_LENGTHS[kind], literal(int(text)))]
    if kind in _NUMERIC and (datatype or re.fullmatch(r"[+-]?\d+(\.\d+)?", text)):
        return [(_NUMERIC[kind], literal(text, datatype=datatype or XSD.decimal))]
    row.warn(
        f"This valueConstraintType and valueConstraint are not understood, so {_LEFT_OUT}.", text
    )
    return []


def _value(
    text: str, row: StatementTemplate, table: DctapTable, may_be_iri: bool, datatype: str | None
) -> str | None:
    if may_be_iri and (row["valueNodeType"] or is_absolute_iri(text.strip("<>"))):
        return table.iri(text, row, _LEFT_OUT)
    return literal(text, datatype=datatype if datatype and datatype != RDF.langString else "")
