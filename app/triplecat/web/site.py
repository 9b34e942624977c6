"""What every route can reach: the catalogue, and who is asking."""

import hmac
from dataclasses import dataclass, field

from flask import current_app, request

from triplecat.api.local import LocalBackend
from triplecat.catalogue.reading import Reader
from triplecat.model.errors import UnauthorisedError, UsageError
from triplecat.storage.settings import Settings
from triplecat.web.slots import Slots


@dataclass
class Site:
    backend: LocalBackend
    token: str
    query_slots: Slots = field(default_factory=lambda: Slots(24, "queries"))
    upload_slots: Slots = field(default_factory=lambda: Slots(16, "slow requests"))
    download_slots: Slots = field(default_factory=lambda: Slots(8, "downloads"))

    @property
    def settings(self) -> Settings:
        return self.backend.repository.settings


def site() -> Site:
    found: Site = current_app.extensions["triplecat"]
    return found


def is_owner() -> bool:
    """Whether the request carries the owner's token. A wrong token is an error, not a guest."""
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        return False
    if not hmac.compare_digest(token.strip().encode(errors="replace"), site().token.encode()):
        raise UnauthorisedError("The token is not valid for this catalogue.")
    return True


def require_owner() -> None:
    if not is_owner():
        raise UnauthorisedError(
            "This needs the catalogue's token: send 'Authorization: Bearer TOKEN', "
            "or set TRIPLECAT_TOKEN for the command line."
        )


def reader() -> Reader:
    return Reader(site().backend.repository, private=is_owner())


def flag(name: str, text: str | None) -> bool:
    """A yes-or-no parameter. Present without a value, it means yes."""
    if text is None or text.lower() in ("false", "0", "no", "off"):
        return False
    if text.lower() in ("", "true", "1", "yes", "on"):
        return True
    raise UsageError(f"The parameter {name} must be true or false, not '{text}'.")
