"""The catalogue's fixed terms, in the interface's language."""

from flask_babel import gettext

from triplecat.model.accounts import Role
from triplecat.model.changes import EffectKind
from triplecat.model.description import Access, Status


def term_labels() -> dict[str, dict[str, str]]:
    """The labels of access levels, statuses, roles, changes and effects, by kind and value."""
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
        "effect": {
            EffectKind.LOST: gettext("Would be lost"),
            EffectKind.OVERWRITTEN: gettext("Would be overwritten"),
            EffectKind.REVEALED: gettext("Hidden now, and would be made public"),
            EffectKind.PUBLISHED: gettext("New, and would be public"),
            EffectKind.WITHDRAWN: gettext("Public now, and would be hidden"),
        },
        "means": {
            "load": gettext("Import"),
            "harvest": gettext("Harvest"),
            "upload": gettext("Upload"),
            "edit": gettext("Edit"),
            "put": gettext("Edit by a program"),
            "update": "SPARQL Update",
            "delete": gettext("Deletion"),
            "restore": gettext("Restore"),
            "duplicate": gettext("Duplicate"),
            "move": gettext("Move"),
            "access": gettext("Set the access"),
            "status": gettext("Set the status"),
            "tag": gettext("Coin a free tag"),
            "promote": gettext("Promote to a concept"),
            "profile": gettext("Add a profile"),
            "settings": gettext("Settings"),
            "opening": gettext("End of an embargo"),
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
