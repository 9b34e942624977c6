"""Knows a staff-only value again when it stands under another property."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from triplecat.model.description import Description
from triplecat.model.labels import label_in
from triplecat.model.namespaces import RDF
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, is_blank, is_iri, plain

# Some columns are split into values at these, and others are not.
_SEPARATORS = re.compile(r"[;|\n]")


class StaffValue(NamedTuple):
    """A value in a staff-only field."""

    predicate: str
    # Its triple, with the blank nodes that hang from it.
    statements: Statements


class StaffValues:
    """The values that a description has for staff, and shows nowhere else."""

    def __init__(self, current: Description, earlier: Iterable[Description] = ()) -> None:
        """What `earlier` versions had in the fields that are staff-only now counts too."""
        self._by_text: dict[str, StaffValue] = {}
        if not current.staff_only or is_blank(current.term):
            return
        for version in (*earlier, current):
            statements = version.statements
            for predicate in current.staff_only:
                for subject, value in statements.pairs(predicate):
                    holder = current.term if is_blank(subject) else subject
                    whole = Statements.of([(holder, predicate, value)])
                    whole |= statements.about([value] if is_blank(value) else [])
                    texts = _texts(statements, value)
                    self._by_text.update(dict.fromkeys(texts, StaffValue(predicate, whole)))
        shown = current.published
        for _, _, value in shown:
            for text in _texts(shown, value):
                self._by_text.pop(text, None)

    def shown_by(self, description: Description) -> dict[Triple, StaffValue]:
        """The triples in which another version would show one of them."""
        if not self._by_text:
            return {}
        shown = description.published
        return {
            triple: self._by_text[text]
            for triple in shown
            for text in _texts(shown, triple[2])
            if text in self._by_text and triple[1] != RDF.type
        }

    def kept_for_staff(self, description: Description) -> Description:
        """Another version, with each of them under its staff-only property only."""
        shown = self.shown_by(description)
        if not shown:
            return description
        statements = Statements.of(t for t in description.statements if t not in shown)
        for value in shown.values():
            statements |= value.statements
        marks = {value.predicate for value in shown.values()}.union(description.staff_only)
        return replace(
            description, statements=statements.without_orphans(), staff_only=tuple(sorted(marks))
        )


def _texts(statements: Statements, value: str) -> list[str]:
    """What a value reads as, whatever its language, case and spacing. A list gives its items."""
    if is_iri(value):
        return [value]
    text = plain(label_in(statements, value) or value if is_blank(value) else value)
    items = (" ".join(item.casefold().split()) for item in _SEPARATORS.split(text))
    return [item for item in items if item]
