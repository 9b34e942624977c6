"""A catalogue's settings: `triplecat.toml`, overridden by `TRIPLECAT_*` variables."""

import ipaddress
import os
import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from enum import StrEnum
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from triplecat.formats.tabular.column_headings import field_named
from triplecat.model.errors import CatalogueError, UsageError
from triplecat.model.namespaces import column_property
from triplecat.model.terms import is_absolute_iri
from triplecat.storage import schema

DEFAULT_BASE = "http://localhost:8000/"
DEFAULT_TITLE = "Triplecat catalogue"

_LOOPBACK = ("127.0.0.0/8", "::1")
_FROM_ENVIRONMENT = ("sparql_", "source_", "oai_", "rate_", "request_", "trusted_")
_FIELD_LISTS = ("staff_fields", "public_fields")
# For these, 0 turns it off.
_OPTIONAL = ("sparql_cache_mb", "rate_limit")


class SparqlEngine(StrEnum):
    """What answers a query. `AUTO` is a choice for each."""

    AUTO = "auto"
    OXIGRAPH = "oxigraph"
    DUCKDB = "duckdb"


def _setting(default: object, purpose: str) -> Any:
    return field(default=default, metadata={"purpose": purpose})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The checked settings of a catalogue."""

    base: str = _setting(DEFAULT_BASE, "The catalogue's public address. IRIs under it dereference.")
    title: str = _setting(DEFAULT_TITLE, "The name shown on every page.")
    licence: str = _setting("", "The IRI of the licence of the catalogue's descriptions.")
    sample: bool = _setting(False, "Marks the catalogue as sample data.")
    map_tiles: str = _setting("", "The URL pattern of map tiles, with {z}, {x} and {y}.")
    map_credit: str = _setting("", "The credit that the tiles' provider asks for.")
    image_hosts: tuple[str, ...] = _setting((), "Other sites whose thumbnails pages may show.")
    staff_fields: tuple[str, ...] = _setting((), "Properties that are stored and never published.")
    public_fields: tuple[str, ...] = _setting((), "Staff-only properties and headings to publish.")
    sparql_engine: str = _setting("auto", '"auto", "oxigraph", or "duckdb" wherever it can.')
    sparql_timeout: float = _setting(30.0, "Seconds that a query may run.")
    sparql_memory_mb: int = _setting(1024, "Memory that a query's worker may use.")
    sparql_result_mb: float = _setting(64.0, "The size of the largest result.")
    sparql_workers: int = _setting(4, "Queries that run at once.")
    sparql_services: tuple[str, ...] = _setting((), "Endpoints that SERVICE may call.")
    sparql_cache_mb: float = _setting(64.0, "Memory for the answers to repeated queries.")
    sparql_mirror: str = _setting("", "The mirror that answers public queries while it is in step.")
    rate_limit: int = _setting(1200, "Requests that one client may make in a minute; 0 for any.")
    rate_exempt: tuple[str, ...] = _setting(_LOOPBACK, "Networks that have no such limit.")
    trusted_proxies: tuple[str, ...] = _setting(_LOOPBACK, "Whose X-Forwarded-For is believed.")
    request_log: str = _setting("requests.log", 'A file; "-" for standard error, "" for none.')
    admin_email: str = _setting("", "The address that harvesters are told to write to.")
    oai_page_size: int = _setting(500, "Records on a page of OAI-PMH.")
    source_size_mb: float = _setting(1024.0, "The size of the largest answer from a source.")
    source_timeout: float = _setting(120.0, "Seconds that a source may stay silent.")
    source_hours: float = _setting(12.0, "Hours that one run of a source may spend fetching.")
    source_tries: int = _setting(5, "How often a request to a source is tried.")
    source_backoff: float = _setting(1.0, "Seconds before the second try. Later waits double.")
    media_size_mb: float = _setting(2048.0, "The size of the largest media file.")
    media_private_addresses: bool = _setting(False, "Lets curators fetch from private addresses.")
    # The texts that profiles fill empty fields with, by name.
    defaults: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Settings":
        """Reads the file and the environment, and raises an error that names any wrong setting."""
        try:
            values = tomllib.loads(path.read_text("utf-8-sig"))
        except (OSError, ValueError) as error:
            raise CatalogueError(f"{path} cannot be read: {error}.") from None
        version = values.pop("format", None)
        if not isinstance(version, int):
            raise CatalogueError(f"{path} has lost its line 'format = {schema.FORMAT_VERSION}'.")
        schema.require_known_format(version, path.parent)
        texts = values.pop("defaults", {})
        if not isinstance(texts, dict) or not all(isinstance(text, str) for text in texts.values()):
            raise CatalogueError(f"Each setting under [defaults] in {path} must be text.")
        defaults = {entry.name: entry.default for entry in fields(cls) if entry.metadata}
        if misplaced := texts.keys() & defaults.keys():
            name = min(misplaced)
            raise CatalogueError(f"In {path}, {name} must stand above the line [defaults].")
        if unknown := values.keys() - defaults.keys():
            name = min(unknown)
            hint = "".join(f" Did you mean {n}?" for n in get_close_matches(name, defaults, 1))
            raise CatalogueError(f"{path} has the unknown setting {name}.{hint}")
        for name, default in defaults.items():
            variable = f"TRIPLECAT_{name.upper()}"
            if name.startswith(_FROM_ENVIRONMENT) and variable in os.environ:
                values[name] = _checked(
                    name, _parsed(os.environ[variable], default), default, variable
                )
            elif name in values:
                values[name] = _checked(name, values[name], default, f"{name} in {path}")
        values["base"] = checked_base(values.get("base", DEFAULT_BASE))
        if not re.fullmatch(r"(\S+@\S+\.\S+)?", values.get("admin_email", "")):
            raise CatalogueError(f"admin_email in {path} is not an email address.")
        if values.get("licence") and not is_absolute_iri(values["licence"]):
            raise CatalogueError(f"licence in {path} must be the licence's address, in full.")
        if values.get("sparql_engine", "auto") not in tuple(SparqlEngine):
            raise CatalogueError(f"sparql_engine must be one of: {', '.join(SparqlEngine)}.")
        if both := set(values.get("staff_fields", ())) & set(values.get("public_fields", ())):
            raise CatalogueError(f"In {path}, {min(both)} is in staff_fields and in public_fields.")
        return cls(**values, defaults=texts)


def checked_base(base: str) -> str:
    """Returns the base with its final slash, or raises if it is no address that can be one."""
    is_address = is_absolute_iri(base) and base.startswith(("http://", "https://"))
    if not is_address or "?" in base or "#" in base or not urlsplit(base).hostname:
        raise UsageError(
            f"The base '{base}' must be an http or https address without ? or #, "
            "such as https://data.example.org/."
        )
    parts = urlsplit(base)
    # Clients leave these out of a request, which would then match no IRI.
    if "@" in parts.netloc or re.search(r"//|/\.\.?(/|$)", parts.path):
        raise UsageError("A base cannot have a user's name, or //, /./ or /../ in its path.")
    return base if base.endswith("/") else base + "/"


def _parsed(text: str, default: object) -> object:
    """Reads a variable's text as the type of `default`, as far as it can."""
    if isinstance(default, tuple):
        return text.split()
    if isinstance(default, str):
        return text
    try:
        return float(text) if isinstance(default, float) else int(text)
    except ValueError:
        return text


def _checked(name: str, value: object, default: object, where: str) -> object:
    """Returns `value` if it suits the setting, whose type is that of `default`, or raises."""
    if name == "public_fields" and isinstance(value, list) and all(type(v) is str for v in value):
        # Any text may be the heading of a column that was kept for staff.
        known = filter(None, (field_named(each, {}) for each in value))
        return (*(each.predicate for each in known), *map(column_property, value))
    if name in _FIELD_LISTS:
        named = [field_named(str(each), {}) for each in value] if isinstance(value, list) else None
        if named is not None and all(named):
            return tuple(each.predicate for each in named if each)
        wanted = 'a list of properties, such as ["dc:source", "https://example.org/price"]'
    elif default == _LOOPBACK:
        with suppress(ValueError):
            if isinstance(value, list):
                return tuple(str(ipaddress.ip_network(str(each), strict=False)) for each in value)
        wanted = "a list of addresses or networks, such as 10.0.0.0/8"
    elif isinstance(default, tuple):
        if isinstance(value, list) and all(
            isinstance(v, str) and is_absolute_iri(v) for v in value
        ):
            return tuple(value)
        wanted = "a list of URLs"
    elif isinstance(default, bool | str):
        if type(value) is type(default):
            return value
        wanted = "true or false" if isinstance(default, bool) else "text in quotation marks"
    else:
        if (
            isinstance(value, int | float)
            and type(value) in (int, type(default))
            and (0 < value < 1e9 or (value == 0 and name in _OPTIONAL))
        ):
            return value
        wanted = "a number above 0" if isinstance(default, float) else "a whole number above 0"
    raise CatalogueError(f"{where} must be {wanted}, not {value!r}.")
