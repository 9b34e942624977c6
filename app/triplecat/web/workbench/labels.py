"""The catalogue's fixed terms, in the interface's language."""

from flask_babel import gettext

from triplecat.model.accounts import Role
from triplecat.model.description import Access, Status


def term_labels() -> dict[str, dict[str, str]]:
    """The labels of access levels, statuses, roles and history actions, by kind and value."""
    return {
        "access": {
            Access.PUBLIC: gettext("Public"),
            Access.PRIVATE: gettext("Private"),
            Access.EMBARGOED: gettext("Closed for now"),
            Access.HELD: gettext("Hidden with what it belongs to"),
        },
        "status": {
            Status.EDITING_IN_PROGRESS: gettext("Editing in progress"),
            Status.EDITING_COMPLETE: gettext("Editing complete"),
            Status.REVIEW_IN_PROGRESS: gettext("Review in progress"),
            Status.COMPLETE: gettext("Complete"),
        },
        "role": {
            Role.MEMBER: gettext("Member"),
            Role.GUEST: gettext("Guest"),
            Role.CURATOR: gettext("Curator"),
            Role.ADMINISTRATOR: gettext("Administrator"),
        },
        "action": {
            "creation": gettext("Creation"),
            "annotation": gettext("Annotation"),
            "validation": gettext("Validation"),
            "content publishing": gettext("Content publishing"),
            "withdrawal": gettext("Withdrawal"),
            "deletion": gettext("Deletion"),
        },
    }
