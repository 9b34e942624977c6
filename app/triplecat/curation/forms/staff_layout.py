"""The fields of a form that are stored for staff, and never published."""

from collections.abc import Sequence
from dataclasses import replace

from triplecat.catalogue.write.staff_fields import StaffFields
from triplecat.curation.forms.layout import FormField
from triplecat.model.description import Description
from triplecat.model.namespaces import RDF, TC, words_of
from triplecat.model.statements import Statements
from triplecat.model.terms import literal, plain
from triplecat.profiles.ontology import ontology

_GROUP = "For staff only"


def with_staff_fields(
    fields: Sequence[FormField], description: Description, policy: StaffFields
) -> list[FormField]:
    """Marks the staff-only fields, and adds those that the description has or any record may."""
    drawn = [predicate for field in fields for predicate in field.predicates]
    offered = [*(_usual() if description.is_record else ()), *description.staff_only]
    # The write path is asked what it would mark if every field were filled.
    filled = Statements.of((description.term, p, literal("")) for p in (*drawn, *offered))
    marks = set(policy.marks(filled, description.profiles, description.staff_only))
    added = [
        FormField(
            predicates=(predicate,),
            name=words_of(plain(predicate)),
            group=_GROUP,
            is_long=predicate == TC.internalNote,
        )
        for predicate in dict.fromkeys(offered)
        if predicate in marks and predicate not in drawn
    ]
    # A new value gets the first property, so only that one can promise to keep it hidden.
    return [replace(f, is_staff_only=f.predicates[0] in marks) for f in (*fields, *added)]


def _usual() -> list[str]:
    return sorted(term for term, kind in ontology().pairs(RDF.type) if kind == TC.StaffProperty)
