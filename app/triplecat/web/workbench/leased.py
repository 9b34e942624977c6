"""Keeps the workbench's users from changing what another has open in the editor."""

from collections.abc import Iterable

from flask_babel import gettext

from triplecat.curation.inventory import inventory_entry
from triplecat.model.errors import ConflictError
from triplecat.web.auth.identity import actor
from triplecat.web.site import services, site
from triplecat.web.translation import languages


def open_elsewhere() -> dict[str, str]:
    """The holder of each lease that is not the caller's, by the IRI."""
    return site().leases.of_others(actor())


def title_of(iri: str) -> str:
    stored = services().private_view.stored(iri)
    return inventory_entry(stored).title(languages()) if stored else iri


def lease_notice(iri: str, holder: str) -> str:
    return str(gettext("%(user)s is editing “%(title)s”.", user=holder, title=title_of(iri)))


def require_free(iris: Iterable[str]) -> None:
    """Refuses the request if someone else has one of these open."""
    holders = open_elsewhere()
    notices = [lease_notice(iri, holders[iri]) for iri in iris if iri in holders]
    if notices:
        advice = gettext("Nothing was changed. Try again when it has been closed.")
        raise ConflictError(" ".join([*notices, advice]))
