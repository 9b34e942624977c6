"""What every route can reach."""

from dataclasses import dataclass, field

from flask import current_app

from triplecat.accounts.throttle import SignInThrottle
from triplecat.api.local import LocalBackend
from triplecat.curation.inventory import Inventory
from triplecat.curation.jobs import Jobs
from triplecat.curation.leases import Leases
from triplecat.model.errors import UsageError
from triplecat.storage import bases
from triplecat.storage.settings import Settings
from triplecat.web.middleware.concurrency import ConcurrencyLimit
from triplecat.web.middleware.metrics import Metrics

# Keys of the WSGI environment: the route that answered, and an error for Flask to render.
ROUTE, ERROR = "triplecat.route", "triplecat.error"


@dataclass
class Site:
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
        self.inventory = Inventory(self.backend.repository)
        self.metrics = Metrics(self.backend)
        self.former_bases = bases.former(self.backend.repository.journal)
        self.jobs = Jobs(self.backend.repository.folder.uploads)

    @property
    def settings(self) -> Settings:
        return self.backend.repository.settings


def site() -> Site:
    found: Site = current_app.extensions["triplecat"]
    return found


def flag(name: str, text: str | None) -> bool:
    """A yes-or-no parameter. Present without a value, it means yes."""
    if text is None or text.lower() in ("false", "0", "no", "off"):
        return False
    if text.lower() in ("", "true", "1", "yes", "on"):
        return True
    raise UsageError(f"The parameter {name} must be true or false, not '{text}'.")
