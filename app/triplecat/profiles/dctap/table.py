"""Finds the statement templates and the prefixes in a DCTAP's sheets."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from triplecat.formats.tabular.tables import Sheet
from triplecat.model.errors import InputError
from triplecat.model.namespaces import PREFIXES
from triplecat.model.problem import Problem
from triplecat.model.terms import is_absolute_iri, node

COLUMNS = (
    *("shapeID", "shapeLabel", "propertyID", "propertyLabel", "mandatory", "repeatable", "note"),
    *("valueNodeType", "valueDataType", "valueConstraint", "valueConstraintType", "valueShape"),
    "severity",
)
_CUSTOMARY_PREFIXES = PREFIXES | {
    "adms": "http://www.w3.org/ns/adms#",
    "bf": "http://id.loc.gov/ontologies/bibframe/",
    "bibo": "http://purl.org/ontology/bibo/",
    "datacite": "http://datacite.org/schema/kernel-4/",
    "dcatap": "http://data.europa.eu/r5r/",
    "dce": PREFIXES["dc"],
    "dct": PREFIXES["dcterms"],
    "dqv": "http://www.w3.org/ns/dqv#",
    "locn": "http://www.w3.org/ns/locn#",
    "odrl": "http://www.w3.org/ns/odrl/2/",
    "org": "http://www.w3.org/ns/org#",
    "prov": "http://www.w3.org/ns/prov#",
    "schema": "https://schema.org/",
    "sdo": "https://schema.org/",
    "spdx": "http://spdx.org/rdf/terms#",
    "time": "http://www.w3.org/2006/time#",
    "vcard": "http://www.w3.org/2006/vcard/ns#",
}
del _CUSTOMARY_PREFIXES["sd"], _CUSTOMARY_PREFIXES["tc"]


@dataclass
class StatementTemplate:
    """One row of a DCTAP table, with its place in the file."""

    file: str
    line: int
    cells: dict[str, str]
    notes: list[Problem]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def warn(self, message: str, value: str | None = None) -> None:
        self.notes.append(Problem(message=message, value=value, file=self.file, line=self.line))


@dataclass
class DctapTable:
    """The rows and the prefixes of a DCTAP, from all its sheets."""

    rows: list[StatementTemplate] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=_CUSTOMARY_PREFIXES.copy)

    def iri(self, text: str, row: StatementTemplate, loss: str) -> str | None:
        """Expands a prefixed name or an IRI to a term. If it is neither, warns of the `loss`."""
        prefix, colon, name = text.partition(":")
        is_full = text.startswith("<") or name.startswith("//") or prefix in ("urn", "info")
        if colon and not is_full and prefix not in self.prefixes:
            advice = "Add a sheet with the columns prefix and namespace."
            row.warn(f"The prefix {prefix}: is not known, so {loss}. {advice}", text)
            return None
        expanded = text.strip("<>") if is_full or not colon else self.prefixes[prefix] + name
        if is_absolute_iri(expanded):
            return node(expanded)
        row.warn(f"This is no IRI or prefixed name, so {loss}.", text)
        return None


def read_table(sheets: Iterable[Sheet], file: str, notes: list[Problem]) -> DctapTable:
    """Reads the rows and prefixes in `sheets`. Raises if there are no rows."""
    table = DctapTable()
    for sheet in sheets:
        for row in _rows(sheet, ("prefix", "namespace"), ("prefix", "namespace"), []):
            if row["namespace"][-1:].isalnum():
                message = (
                    "The namespace ends in neither / nor #, so names run on from its last word."
                )
                notes.append(
                    Problem(message=message, value=row["namespace"], file=row.file, line=row.line)
                )
            table.prefixes[row["prefix"].rstrip(":")] = row["namespace"].strip("<>")
        table.rows += _rows(sheet, ("propertyID",), COLUMNS, notes)
    if not table.rows:
        raise InputError("It is neither RDF nor a DCTAP table with rows under a propertyID.", file)
    return table


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading).lower()


def _rows(
    sheet: Sheet, needed: tuple[str, ...], columns: tuple[str, ...], notes: list[Problem]
) -> Iterator[StatementTemplate]:
    """Yields the rows under the first that has the `needed` headings."""
    by_key = {_key(column): column for column in columns}
    header = None
    for line, cells in sheet.rows:
        names = [by_key.get(_key(cell)) for cell in cells]
        if all(column in names for column in needed):
            unused = [cell for cell, name in zip(cells, names, strict=True) if cell and not name]
            if unused and not header:
                message = (
                    f"These columns are not part of DCTAP, and are not used: {', '.join(unused)}."
                )
                notes.append(Problem(message=message, file=sheet.file, line=line))
            header = names
        elif header:
            row = {name: cell for name, cell in zip(header, cells, strict=False) if name and cell}
            yield StatementTemplate(sheet.file, line, row, notes)
