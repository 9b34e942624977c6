"""What every route can reach."""

from dataclasses import dataclass, field

from flask import current_app

from triplecat.accounts.throttle import SignInThrottle
from triplecat.api.local import LocalBackend
from triplecat.api.services import Services
from triplecat.curation.leases import Leases
from triplecat.model.errors import UsageError
from triplecat.storage.settings import Settings
from triplecat.web.middleware.concurrency import ConcurrencyLimit
from triplecat.web.middleware.metrics import Metrics

# Keys of the WSGI environment: the route that answered, and an error for Flask to render.
ROUTE = "triplecat.route"
ERROR = "triplecat.error"


@dataclass
class Site:
    """One running server: its backend, its services and the limits that all requests share."""

    backend: LocalBackend
    token: str
    query_slots: ConcurrencyLimit = field(default_factory=lambda: ConcurrencyLimit(24, "queries"))
    upload_slots: ConcurrencyLimit = field(
        default_factory=lambda: ConcurrencyLimit(16, "slow requests")
    )
    download_slots: ConcurrencyLimit = field(
        default_factory=lambda: ConcurrencyLimit(8, "downloads")
    )
    media_slots: ConcurrencyLimit = field(default_factory=lambda: ConcurrencyLimit(16, "downloads"))
    # Checking a password takes 32 MB.
    sign_in_slots: ConcurrencyLimit = field(default_factory=lambda: ConcurrencyLimit(8, "sign-ins"))
    leases: Leases = field(default_factory=Leases)
    throttle: SignInThrottle = field(default_factory=SignInThrottle)

    def __post_init__(self) -> None:
        self.services = Services(self.backend.components)
        self.metrics = Metrics(self.services)

    @property
    def settings(self) -> Settings:
        return self.services.settings


def site() -> Site:
    """The site that is answering this request."""
    found: Site = current_app.extensions["triplecat"]
    return found


def services() -> Services:
    """The catalogue's views and services, which are the routes' only way to what is stored."""
    return site().services


def flag(name: str, text: str | None) -> bool:
    """Reads a yes-or-no parameter. Present without a value, it means yes."""
    if text is None or text.lower() in ("false", "0", "no", "off"):
        return False
    if text.lower() in ("", "true", "1", "yes", "on"):
        return True
    raise UsageError(f"The parameter {name} must be true or false, not '{text}'.")
