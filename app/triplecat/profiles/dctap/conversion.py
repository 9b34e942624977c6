"""Turns the rows of a DCTAP into shapes."""

from collections import defaultdict
from itertools import count
from urllib.parse import quote

from triplecat.model.errors import InputError
from triplecat.model.namespaces import RDF, RDFS, SH, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, literal, node
from triplecat.profiles.dctap.constraints import Facts, Members, value_constraints, words
from triplecat.profiles.dctap.table import DctapTable, StatementTemplate

_BOOLEANS = dict.fromkeys(
    ("true", "t", "yes", "y", "1", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"), True
)
_BOOLEANS |= dict.fromkeys(
    ("false", "f", "no", "n", "0", "falsch", "faux", "falso", "onwaar"), False
)
_SEVERITIES = {"violation": SH.Violation, "warning": SH.Warning, "info": SH.Info}


def shapes_of(table: DctapTable, profile_iri: str) -> Statements:
    """Turns a DCTAP table into a SHACL shapes graph.

    The first shape, and any that no valueShape names, targets its `rdf:type`.
    """
    rows: dict[str, list[StatementTemplate]] = defaultdict(list)
    current = "default"
    for row in table.rows:
        current = row["shapeID"] or current
        rows[current].append(row)
    inner = {
        used
        for name, group in rows.items()
        for row in group
        for used in (row["valueShape"], *words(row["valueShape"]))
        if used != name
    }
    # A remark under the table lands in the shapeID column, and must not become a record's shape.
    for name in [name for name in rows if name not in inner]:
        if not any(row["propertyID"] for row in rows[name]):
            rows.pop(name)[0].warn("This shapeID has no propertyID, and is left out.", name)
    terms = {name: node(f"{profile_iri}#{quote(name.lstrip(':'), safe='')}") for name in rows}
    tops = [name for index, name in enumerate(rows) if name not in inner or not index]
    builder = _Builder()
    typed = []
    for name, group in rows.items():
        label = next((row["shapeLabel"] for row in group if row["shapeLabel"]), name.lstrip(":"))
        facts: Facts = [(RDF.type, SH.NodeShape), (RDFS.label, literal(label))]
        for order, (predicate, alike) in enumerate(_by_property(group, table).items(), 1):
            classes = _classes(alike, table) if predicate == RDF.type else []
            if classes and name in tops:
                facts += [(SH.targetClass, kind) for kind in classes]
                typed.append(name)
            elif classes:
                message = (
                    "This type is checked only where a valueShape leads to it; it makes no records."
                )
                alike[0].warn(message, alike[0]["valueConstraint"])
            facts.append((SH.property, _property(predicate, alike, classes, order, table, terms)))
        builder.add(terms[name], facts)
    if not any(predicate == SH.path for _, predicate, _ in builder.triples):
        reason = "No row has a propertyID that is an IRI or a name with a known prefix."
        raise InputError(reason, table.rows[0].file, table.rows[0].line)
    record_shapes = [(TC.recordShape, terms[name]) for name in typed[:1] or tops]
    builder.add(node(profile_iri), [(RDF.type, TC.Profile), *record_shapes])
    return Statements.of(builder.triples)


def _by_property(
    rows: list[StatementTemplate], table: DctapTable
) -> dict[str, list[StatementTemplate]]:
    found: dict[str, list[StatementTemplate]] = defaultdict(list)
    for row in rows:
        if not row["propertyID"]:
            if row.cells.keys() - {"shapeID", "shapeLabel", "note"}:
                row.warn(
                    "The row has no propertyID, and is left out.", row["propertyLabel"] or None
                )
        elif predicate := table.iri(row["propertyID"], row, "the row is left out"):
            found[predicate].append(row)
    return found


def _classes(rows: list[StatementTemplate], table: DctapTable) -> list[str]:
    listed = (row for row in rows if row["valueConstraintType"].lower() in ("", "picklist"))
    found = (
        table.iri(w, row, "that type is left out")
        for row in listed
        for w in words(row["valueConstraint"])
    )
    return list(filter(None, found))


def _property(
    predicate: str,
    rows: list[StatementTemplate],
    classes: list[str],
    order: int,
    table: DctapTable,
    terms: dict[str, str],
) -> Facts:
    facts: Facts = [(SH.path, predicate), (SH.order, literal(order))]
    for column, parameter in (("propertyLabel", SH.name), ("note", SH.description)):
        facts += [(parameter, literal(row[column])) for row in rows if row[column]][:1]
    is_mandatory = any(_boolean(row, "mandatory") for row in rows)
    if classes:
        # A resource may have other types beside the one asked for.
        wanted: Facts = [(SH["in"], Members(classes))]
        if is_mandatory:
            facts += [(SH.qualifiedValueShape, wanted), (SH.qualifiedMinCount, literal(1))]
    else:
        if is_mandatory:
            facts.append((SH.minCount, literal(1)))
        choices = _alternatives(rows, table, terms)
        if all(choices):
            facts += choices[0] if len(choices) == 1 else [(SH["or"], Members(choices))]
    if all(_boolean(row, "repeatable") is False for row in rows):
        facts.append((SH.maxCount, literal(1)))
    if written := rows[0]["severity"]:
        if written.lower().removeprefix("sh:") not in _SEVERITIES:
            reason = f"The severity '{written}' is not Violation, Warning or Info."
            raise InputError(reason, rows[0].file, rows[0].line)
        facts.append((SH.severity, _SEVERITIES[written.lower().removeprefix("sh:")]))
    return facts


def _alternatives(
    rows: list[StatementTemplate], table: DctapTable, terms: dict[str, str]
) -> list[Facts]:
    """Rows for one property are alternatives, but a row that adds another bound adds to the last.

    A row has room for one constraint, so that is the only way to state a range.
    """
    choices: list[Facts] = []
    for before, row in zip([None, *rows], rows, strict=False):
        facts = value_constraints(row, table, terms)
        if before and _continues(row, before):
            choices[-1] += [fact for fact in facts if fact not in choices[-1]]
        else:
            choices.append(facts)
    return choices


def _continues(row: StatementTemplate, before: StatementTemplate) -> bool:
    kinds = {entry["valueConstraintType"].lower() for entry in (row, before)}
    columns = ("valueNodeType", "valueDataType", "valueShape")
    return len(kinds - {""}) == 2 and all(row[column] in ("", before[column]) for column in columns)


def _boolean(row: StatementTemplate, column: str) -> bool | None:
    if row[column] and row[column].lower() not in _BOOLEANS:
        reason = f"The column {column} must hold TRUE or FALSE, not '{row[column]}'."
        raise InputError(reason, row.file, row.line)
    return _BOOLEANS.get(row[column].lower())


class _Builder:
    def __init__(self) -> None:
        self.triples: list[Triple] = []
        self._numbers = count()

    def add(self, subject: str, facts: Facts) -> str:
        for predicate, value in facts:
            term = self._term(value)
            self.triples.append((subject, predicate, term))
        return subject

    def _term(self, value: "str | Members | Facts") -> str:
        if isinstance(value, str):
            return value
        if not isinstance(value, Members):
            return self.add(f"_:n{next(self._numbers):05}", value)
        rest: str = RDF.nil
        for member in reversed(value):
            rest = self._term([(RDF.first, member), (RDF.rest, rest)])
        return rest
