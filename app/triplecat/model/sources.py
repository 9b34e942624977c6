"""A place that the catalogue fetches records from, and the outcome of each run."""

import re
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from typing import Any
from urllib.parse import urlsplit

from triplecat.model.errors import UsageError
from triplecat.model.options import LoadOptions

_SECRET = re.compile(
    r"(?i)([?&;][^=&;]*(?:key|token|secret|pass|pwd|auth|sig|odbc_connect)[^=&;]*=)[^&;]*"
)
# A password may hold any character. The @ of a path such as host:8000/@name ends none.
_USER = re.compile(r"(?s)(?:[^/?#:\[]*:(?!\d+(?:/[^@]*)?/@).*|[^/?#]*)@")
_UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86400, "w": 604800}


class SourceKind(StrEnum):
    """The protocol or format by which a source is read."""

    OAI = "oai"
    SPARQL = "sparql"
    FEED = "feed"
    RDF = "rdf"
    MAPPED = "mapped"


@dataclass(frozen=True, kw_only=True)
class SourceDefinition:
    """Where a source is, how it is loaded, and how often."""

    name: str
    kind: SourceKind
    # A URL, which may have credentials, or a path.
    location: str = field(repr=False)
    options: LoadOptions
    prefix: str = "oai_dc"
    set_spec: str | None = None
    query: str | None = None
    seconds: int = 86400

    @property
    def is_web(self) -> bool:
        return self.location.startswith(("http://", "https://"))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "SourceDefinition":
        options = LoadOptions.from_json(values["options"])
        return replace(cls(**values), kind=SourceKind(values["kind"]), options=options)


@dataclass(frozen=True, kw_only=True)
class RunSummary:
    """The outcome of one run of a source."""

    started: str
    seconds: float
    # "done", "unchanged", "refused" or "failed".
    outcome: str
    message: str = ""
    counts: dict[str, int] = field(default_factory=dict)
    # The first few.
    problems: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        shown = ("added", "replaced", "deleted", "unchanged", "drafts", "rejected")
        counts = ", ".join(f"{self.counts[key]:,} {key}" for key in shown if self.counts.get(key))
        return ": ".join(filter(None, (self.outcome, self.message or counts)))


@dataclass(frozen=True, kw_only=True)
class SourceSummary:
    """A source as it is listed, with its latest runs."""

    name: str
    kind: str
    # Without credentials.
    location: str
    seconds: int
    # The newest first.
    runs: list[RunSummary]


def without_credentials(location: str) -> str:
    """Removes the user and password from an address, and masks its secret parameters."""
    scheme, slashes, rest = _SECRET.sub(r"\1***", location).partition("://")
    if not slashes:
        return re.sub(r"[^/:]+:[^/]*@", "", scheme)
    if user := _USER.match(rest):
        rest = rest[user.end() :]
    return scheme + slashes + rest


def check_web_address(location: str) -> None:
    """Raises `UsageError` unless the location is an unambiguous http or https address."""
    user = _USER.match(location.partition("://")[2])
    if user and re.search("[/?#]", user[0]):
        # Part of the password would be taken for the host, and the rest be sent to it.
        raise UsageError(
            "It is not clear where the address's password ends. In a password, write / ? and # "
            "as %2F %3F and %23. After the host, write @ as %40."
        )
    try:
        parts = urlsplit(location)
        is_valid = parts.hostname and parts.port != 0
    except ValueError:
        is_valid = False
    if not (is_valid and location.startswith(("http://", "https://"))):
        raise UsageError(f"'{without_credentials(location)}' is not an http or https address.")


def guessed_kind(
    location: str, *, has_mapping: bool, has_query: bool, is_listed: bool
) -> SourceKind:
    """Guesses a source's kind. `is_listed` is whether an OAI-PMH prefix or set was given."""
    path = re.sub(r"^\w+://[^/]*", "", location).lower() if "://" in location else ""
    is_file = re.search(r"\.(xml|rdf|ttl|nt|owl|json|jsonld|csv|gz|zip)($|\?)", path)
    if is_listed or (re.search(r"(?<![a-z])oai", path) and not is_file):
        return SourceKind.OAI
    if has_mapping:
        return SourceKind.MAPPED
    if has_query or re.search(r"sparql/?($|\?)", path):
        return SourceKind.SPARQL
    is_feed = re.search(r"(rss|atom|feed)s?(?![a-z])|channels/", path)
    return SourceKind.FEED if is_feed else SourceKind.RDF


def seconds_in(interval: str) -> int:
    """Reads an interval such as "6h"."""
    found = re.fullmatch(r"([1-9][0-9]{0,7}) ?([smhdw]?)", interval.strip().lower())
    if not found:
        raise UsageError(f"'{interval}' is not an interval such as 30m, 6h, 1d or 2w.")
    return int(found[1]) * _UNITS[found[2] or "s"]


def interval_of(seconds: int) -> str:
    """Writes an interval in the largest unit that divides it."""
    unit = max((unit for unit in _UNITS if not seconds % _UNITS[unit]), key=_UNITS.__getitem__)
    return f"{seconds // _UNITS[unit]}{unit}"
