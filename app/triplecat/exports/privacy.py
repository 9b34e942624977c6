"""Warns of what an export has that is not public, and that its format cannot mark."""

from collections.abc import Sequence

from triplecat.catalogue.view import CatalogueView
from triplecat.model.export_formats import export_format
from triplecat.model.problem import Problem, counted

# Its column `tc:access` says which rows are hidden.
_MARKS_ACCESS = "csv"


def privacy_warnings(
    reader: CatalogueView, iris: Sequence[str], collection: str | None, format: str
) -> list[Problem]:
    """Warns of hidden descriptions and of staff-only fields. The messages are plain ASCII."""
    hidden = with_staff_fields = 0
    for revision in reader.selected(iris, collection):
        description = revision.description
        hidden += not description.is_public
        if description.staff_only:
            with_staff_fields += description.searchable != description.statements
    chosen = export_format(format)
    marks_access = chosen is not None and chosen.name == _MARKS_ACCESS
    messages = []
    if hidden and not marks_access:
        # CSV cannot mark a staff-only field.
        advice = "A backup keeps" if with_staff_fields else "CSV and backups keep"
        messages.append(
            f"This export has what is not public ({counted(hidden, 'description')}), and its "
            "format cannot say so: loaded elsewhere, that may be published. "
            f"{advice} it hidden."
        )
    # The other formats are for aggregators, and have only published fields.
    if with_staff_fields and (marks_access or chosen is None):
        messages.append(
            f"This export has staff-only fields ({counted(with_staff_fields, 'description')}), "
            "and its format cannot say so: loaded elsewhere, they may be published. "
            "Backups keep the marks."
        )
    return [Problem(message=message) for message in messages]
