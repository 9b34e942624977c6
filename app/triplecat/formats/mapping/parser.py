"""Reads a mapping file, and says where it is wrong."""

import re
import tomllib
from collections.abc import Iterable
from datetime import UTC, datetime
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree

from triplecat import bundled
from triplecat.formats.dates import by_pattern
from triplecat.formats.document import Document
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import Input
from triplecat.formats.mapping import sip_creator
from triplecat.formats.mapping.record_views import MARC_PATH
from triplecat.formats.mapping.rules import Mapping, MappingRule, SourceFormat
from triplecat.formats.xml.xpath import compiled
from triplecat.model.errors import InputError
from triplecat.model.problem import Problem

MAX_SIZE = 400_000

_TEXTS = (str, list)
_TOP = {"profile": str, "language": str, "source": dict, "field": list, "tables": dict}
_SOURCE = {"format": str, "record": str, "query": str, "key": str, "group": bool, "automatic": bool}
_FIELD = {"to": str, "from": _TEXTS, "value": _TEXTS, "each": str, "split": str, "join": str}
_FIELD |= {"table": (str, dict), "date": _TEXTS, "years": bool, "first": bool, "template": str}
_FIELD |= {"language": str, "link": bool, "staff_only": bool}
_KINDS = {str: "text in quotation marks", bool: "true or false", dict: "a table", list: "a list"}


def shipped() -> dict[str, Path]:
    """The files of the mappings that come with Triplecat, by name."""
    return {file.stem: file for file in sorted(bundled.MAPPINGS.glob("*.toml"))}


@cache
def automatic() -> list[Mapping]:
    """The shipped mappings that are tried on XML without being asked for."""
    found = (read_mapping(file.read_text("utf-8"), name, []) for name, file in shipped().items())
    return [mapping for mapping in found if mapping.automatic]


def mapping_text(file: Input) -> str:
    """The decoded text of a mapping file. Raises if it is too long."""
    if file.size() > MAX_SIZE:
        raise InputError(f"A mapping is at most {MAX_SIZE:,} bytes long.", file.name)
    return "".join(Document(file, detect(file, None).name, "").blocks())


def read_mapping(text: str, name: str, notes: list[Problem]) -> Mapping:
    """Parses a mapping in TOML or in SIP-Creator's form. Errors call it `name`."""
    if sip_creator.recognises(text):
        return sip_creator.read(text, name, notes)
    try:
        return _MappingParser(text, name).mapping(tomllib.loads(text))
    except RecursionError:
        raise InputError("The mapping is nested too deeply.", name) from None
    except tomllib.TOMLDecodeError as error:
        reason, _, place = str(error).partition(" (at ")
        line, column, *_ = [*map(int, re.findall(r"\d+", place)), None, None]
        raise InputError(f"The mapping is not TOML: {reason}.", name, line, column) from None


def _reads_own_writing(pattern: str) -> bool:
    try:
        return bool(by_pattern(datetime(2001, 2, 3, tzinfo=UTC).strftime(pattern), pattern))
    except (re.error, ValueError):
        return False


class _MappingParser:
    """Checks a mapping's TOML and makes a `Mapping` of it."""

    def __init__(self, text: str, name: str) -> None:
        self._name = name
        self._lines = text.split("\n")
        self._format = SourceFormat.TABLE

    def mapping(self, top: dict[str, Any]) -> Mapping:
        self._check(top, _TOP, None)
        source = top.get("source", {})
        line = next(iter(self._lines_of("[source]")), None)
        self._check(source, _SOURCE, line)
        if source.get("format") not in list(SourceFormat):
            raise self._error(f"[source] needs a format: {', '.join(SourceFormat)}", line)
        self._format = SourceFormat(source["format"])
        needed = {"xml": "record", "html": "record", "sql": "query"}.get(self._format)
        if needed and not source.get(needed):
            raise self._error(f"[source] needs a {needed} for the format {self._format}", line)
        paths = [source.get("key"), source.get("record") if needed == "record" else None]
        self._check_paths(filter(None, paths), line)
        if not (fields := top.get("field")):
            raise self._error("The mapping has no [[field]]", None)
        lines = self._lines_of("[[field]]") + [0] * len(fields)
        rules = [
            self._rule(f, top.get("tables", {}), n) for f, n in zip(fields, lines, strict=False)
        ]
        return Mapping(
            name=self._name,
            format=self._format,
            rules=tuple(rules),
            record=source.get(needed, ""),
            key=source.get("key"),
            group=source.get("group", False),
            profile=top.get("profile"),
            language=top.get("language"),
            automatic=source.get("automatic", False),
        )

    def _rule(self, field: Any, tables: dict[str, Any], line: int) -> MappingRule:
        self._check(field, _FIELD, line)
        if "to" not in field or ("from" in field) == ("value" in field):
            raise self._error("A field needs 'to', and either 'from' or 'value'", line)
        sources, constants, dates = (self._texts(field, k, line) for k in ("from", "value", "date"))
        self._check_dates(dates, line)
        if "each" in field and self._format not in (SourceFormat.XML, SourceFormat.HTML):
            raise self._error("Only XML and HTML have 'each'", line)
        self._check_paths([*sources, *filter(None, [field.get("each")])], line)
        table = field.get("table", {})
        table = tables.get(table) if isinstance(table, str) else table
        if not isinstance(table, dict) or not all(isinstance(v, str) for v in table.values()):
            raise self._error("Its table must be one of [tables], with text for each value", line)
        if "{}" not in field.get("template", "{}") or field.get("split") == "":
            raise self._error("A template needs {} for the value, and 'split' some text", line)
        plain = {k: v for k, v in field.items() if k not in ("from", "value", "date", "table")}
        return MappingRule(
            line=line, sources=sources, constants=constants, dates=dates, table=table, **plain
        )

    def _texts(self, field: dict[str, Any], key: str, line: int) -> tuple[str, ...]:
        value = field.get(key, [])
        texts = [value] if isinstance(value, str) else value
        if not all(isinstance(text, str) for text in texts):
            raise self._error(f"Each entry of '{key}' must be {_KINDS[str]}", line)
        return tuple(texts)

    def _check(self, values: Any, known: dict[str, Any], line: int | None) -> None:
        if not isinstance(values, dict):
            raise self._error("Each field is a table under [[field]]", line)
        for key, value in values.items():
            if key not in known:
                hint = "".join(f". Did you mean '{n}'?" for n in get_close_matches(key, known, 1))
                raise self._error(f"'{key}' means nothing here{hint}", line)
            if not isinstance(value, kind := known[key]):
                wanted = _KINDS[kind[0] if isinstance(kind, tuple) else kind]
                raise self._error(f"'{key}' must be {wanted}", line)

    def _check_paths(self, paths: Iterable[str], line: int | None) -> None:
        for path in paths:
            if self._format is SourceFormat.MARC and not MARC_PATH.fullmatch(path):
                raise self._error(f"'{path}' is not such as 245$ab, 001 or 008/35-37", line)
            if self._format in (SourceFormat.XML, SourceFormat.HTML):
                try:
                    compiled(path)(etree.Element("record"))
                except (etree.XPathError, ValueError) as error:
                    raise self._error(f"'{path}' is not XPath 1.0: {error}", line) from None

    def _check_dates(self, patterns: Iterable[str], line: int) -> None:
        for pattern in patterns:
            # Without a year, strptime takes 1900.
            if not (re.search("%[Yy]", pattern) and _reads_own_writing(pattern)):
                reason = f"'{pattern}' is not a date format with a year, such as %d/%m/%Y"
                raise self._error(reason, line)

    def _lines_of(self, heading: str) -> list[int]:
        return [n for n, text in enumerate(self._lines, 1) if text.strip().startswith(heading)]

    def _error(self, reason: str, line: int | None) -> InputError:
        sentence = reason if reason.endswith("?") else f"{reason}."
        return InputError(sentence, self._name, line or None)
