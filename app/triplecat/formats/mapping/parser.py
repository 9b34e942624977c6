"""Reads a mapping file, and says where it is wrong."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from difflib import get_close_matches
from itertools import chain, repeat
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
from triplecat.formats.mapping.rules import (
    ANY,
    Condition,
    Mapping,
    MappingRule,
    Recognition,
    Scheme,
    SourceFormat,
)
from triplecat.formats.xml.xpath import compiled
from triplecat.model.errors import InputError
from triplecat.model.problem import Problem

MAX_SIZE = 400_000

_TEXTS = (str, list)
_CONDITIONS = {"when": (str, dict), "unless": (str, dict)}
_TOP = {"profile": str, "language": str, "extends": str, "source": dict, "field": list}
_TOP |= {"tables": dict, "recognise": dict, "scheme": dict}
_SOURCE = {"format": str, "record": _TEXTS, "query": str, "key": _TEXTS, "scope": _TEXTS}
_SOURCE |= {"group": bool, "automatic": bool, "within": _TEXTS, "nested": (bool, str, list)}
_SOURCE |= {"parent": str, "position": str, "empty": _TEXTS, "ignore": _TEXTS, "others": bool}
_SOURCE |= {"optional": bool, "internal": _TEXTS, "staff_columns": _TEXTS, **_CONDITIONS}
_RECOGNISE = {"has": _TEXTS, "any": _TEXTS, "lacks": _TEXTS, "files": _TEXTS}
_RECOGNISE_ALSO = {"namespace": str, "when": str, "priority": int}
_SCHEME = {"title": str, "iri": str, "adds": bool}
_SCHEME_LISTS = {"levels": _TEXTS, "file_words": _TEXTS}
# The keys of a field that a rule takes as they are.
_PLAIN = {"each": str, "html": bool, "trim": str, "years": bool, "join": str, "first": bool}
_PLAIN |= {"template": str, "language": str, "language_from": str, "otherwise": bool}
_PLAIN |= {"staff_only": bool, "label": str}
_FIELD: dict[str, Any] = {
    "to": (str, dict),
    "from": _TEXTS,
    "value": _TEXTS,
    "columns": _TEXTS,
    "by": _TEXTS,
}
_FIELD |= {"split": _TEXTS, "table": (str, dict), "date": _TEXTS, "link": (bool, str)}
_FIELD |= {"extract": _TEXTS, "extract_by": _TEXTS}
_FIELD |= {"optional": bool, **_CONDITIONS, **_PLAIN}
_KINDS = {str: "text in quotation marks", bool: "true or false", dict: "a table", list: "a list"}
_KINDS |= {int: "a whole number"}
_FIRST_RULE = re.compile(r"^\[(?:\[field\]\]|tables)", re.M)


def shipped() -> dict[str, Path]:
    """The files of the mappings that come with Triplecat, by name."""
    return {file.stem: file for file in sorted(bundled.MAPPINGS.glob("*.toml"))}


def outline(name: str, file: Path) -> Mapping:
    """A shipped mapping without its rules, which is quick to read."""
    head = _FIRST_RULE.split(file.read_text("utf-8"), maxsplit=1)[0]
    return _MappingParser(head, name).outline(tomllib.loads(head))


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
        inherited = self._inherited(top.get("extends"))
        tables = inherited.get("tables", {}) | top.get("tables", {})
        source = inherited.get("source", {}) | top.get("source", {})
        kept = {k: inherited[k] for k in ("recognise", "scheme", "language") if k in inherited}
        mapping = self.outline(kept | top | {"source": source})
        self._check_source_paths(mapping)
        own = zip(top.get("field", []), chain(self._lines_of("[[field]]"), repeat(0)), strict=False)
        fields = [*((field, 0) for field in inherited.get("field", [])), *own]
        if not (fields or mapping.others):
            raise self._error("The mapping has no [[field]]", None)
        rules = tuple(self._rule(field, tables, line, mapping) for field, line in fields)
        return replace(mapping, rules=rules)

    def _inherited(self, name: str | None) -> dict[str, Any]:
        if name is None:
            return {}
        if name not in shipped():
            raise self._error(f"'extends' must be one of: {', '.join(shipped())}", None)
        own = tomllib.loads(shipped()[name].read_text("utf-8"))
        base = self._inherited(own.get("extends"))
        merged = {key: base.get(key, {}) | own.get(key, {}) for key in ("source", "tables")}
        return base | own | merged | {"field": base.get("field", []) + own.get("field", [])}

    def outline(self, top: dict[str, Any]) -> Mapping:
        """All of a mapping but its rules."""
        source = top.get("source", {})
        line = self._line_of("[source]")
        self._check(source, _SOURCE, line)
        if source.get("format") not in list(SourceFormat):
            raise self._error(f"[source] needs a format: {', '.join(SourceFormat)}", line)
        self._format = SourceFormat(source["format"])
        needed = {"xml": "record", "html": "record", "sql": "query"}.get(self._format)
        if needed and not source.get(needed):
            raise self._error(f"[source] needs a {needed} for the format {self._format}", line)
        records = self._texts(source, "query" if needed == "query" else "record", line)
        if isinstance(source.get("nested"), bool):
            names = (re.sub(r"^[^\[]*/", "", path) for path in records)
            source = source | {"nested": list(names) if source["nested"] else []}
        recognition = self._recognition(top, source)
        plain = ("group", "parent", "position", "others")
        return Mapping(
            name=self._name,
            format=self._format,
            rules=(),
            records=records,
            conditions=self._conditions(source, line),
            keys=tuple(filter(None, self._texts(source, "key", line))),
            scope=self._texts(source, "scope", line),
            within=self._texts(source, "within", line),
            internal=self._texts(source, "internal", line),
            nested=self._texts(source, "nested", line),
            empty=frozenset(self._texts(source, "empty", line)),
            ignored=self._texts(source, "ignore", line),
            staff_columns=self._texts(source, "staff_columns", line),
            optional=source.get("optional", "recognise" in top),
            profile=top.get("profile"),
            language=top.get("language"),
            scheme=self._scheme(top["scheme"]) if "scheme" in top else None,
            recognition=recognition,
            **{key: source[key] for key in plain if key in source},
        )

    def _scheme(self, given: dict[str, Any]) -> Scheme:
        line = self._line_of("[scheme]")
        self._check(given, _SCHEME | _SCHEME_LISTS, line)
        lists: dict[str, Any] = {key: self._texts(given, key, line) for key in _SCHEME_LISTS}
        return Scheme(**given | lists)

    def _recognition(self, top: dict[str, Any], source: dict[str, Any]) -> Recognition | None:
        if "recognise" not in top:
            return Recognition() if source.get("automatic") else None
        given, line = top["recognise"], self._line_of("[recognise]")
        self._check(given, _RECOGNISE | _RECOGNISE_ALSO, line)
        return Recognition(**given | {key: self._texts(given, key, line) for key in _RECOGNISE})

    def _check_source_paths(self, mapping: Mapping) -> None:
        line = self._line_of("[source]")
        paths = [*mapping.keys, *mapping.scope, *(each.path for each in mapping.conditions)]
        if self._format.has_elements:
            paths += [*mapping.records, *mapping.nested, *mapping.ignored]
            paths += [*mapping.within, *mapping.internal]
        elif mapping.nested or mapping.within or mapping.internal:
            raise self._error("Only XML and JSON have 'nested', 'within' and 'internal'", line)
        self._check_paths(paths, line)

    def _rule(self, field: Any, tables: dict[str, Any], line: int, mapping: Mapping) -> MappingRule:
        self._check(field, _FIELD, line)
        if "to" not in field or ("from" in field or "columns" in field) == ("value" in field):
            raise self._error("A field needs 'to', and either 'from' or 'value'", line)
        if isinstance(field["to"], dict) and not field.get("by"):
            raise self._error("A table of fields needs 'by', the path that chooses one", line)
        if field.get("link", True) not in (True, False, "key"):
            raise self._error("'link' must be true or false, or \"key\"", line)
        choices = self._table(field["to"], tables, line) if field.get("by") else {}
        rule = MappingRule(
            to=", ".join(dict.fromkeys(filter(None, choices.values()))) if choices else field["to"],
            line=line,
            constants=self._texts(field, "value", line),
            conditions=self._conditions(field, line),
            sources=self._texts(field, "from", line),
            columns=self._texts(field, "columns", line),
            split=self._texts(field, "split", line),
            extract=self._texts(field, "extract", line),
            extract_by=self._texts(field, "extract_by", line),
            by=self._texts(field, "by", line),
            choices={key.casefold().rstrip(".,"): name for key, name in choices.items()},
            table=self._table(field.get("table", {}), tables, line),
            dates=self._texts(field, "date", line),
            link=field.get("link") is True,
            links_by_key=field.get("link") == "key",
            optional=field.get("optional", mapping.optional),
            **{key: field[key] for key in _PLAIN if key in field},
        )
        self._check_rule(rule)
        return rule

    def _check_rule(self, rule: MappingRule) -> None:
        line = rule.line
        self._check_dates(rule.dates, line)
        if rule.each and not self._format.has_elements:
            raise self._error("Only XML, JSON and HTML have 'each'", line)
        if rule.columns and self._format not in (SourceFormat.TABLE, SourceFormat.SQL):
            raise self._error("Only tables have 'columns'", line)
        self._check_paths([*rule.paths, *filter(None, [rule.each])], line)
        if (rule.template is not None and "{}" not in rule.template) or "" in rule.split:
            raise self._error("A template needs {} for the value, and 'split' some text", line)
        if rule.staff_only and ANY in rule.fields:
            raise self._error("A field that is for staff only must be named", line)

    def _table(self, given: Any, tables: dict[str, Any], line: int) -> dict[str, str]:
        table = tables.get(given) if isinstance(given, str) else given
        if not isinstance(table, dict) or not all(isinstance(v, str) for v in table.values()):
            raise self._error("Its table must be one of [tables], with text for each value", line)
        return table

    def _conditions(self, values: dict[str, Any], line: int | None) -> tuple[Condition, ...]:
        conditions = []
        for key in _CONDITIONS:
            given, is_negated = values.get(key, {}), key == "unless"
            if isinstance(given, str):
                conditions.append(Condition(given, None, is_negated))
                continue
            for path in given:
                texts = frozenset(text.casefold() for text in self._texts(given, path, line))
                conditions.append(Condition(path, texts, is_negated))
        return tuple(conditions)

    def _texts(self, field: dict[str, Any], key: str, line: int | None) -> tuple[str, ...]:
        value = field.get(key, [])
        texts = value if isinstance(value, list) else [value]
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
            if self._format.has_elements:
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

    def _line_of(self, heading: str) -> int | None:
        return next(iter(self._lines_of(heading)), None)

    def _lines_of(self, heading: str) -> list[int]:
        return [n for n, text in enumerate(self._lines, 1) if text.strip().startswith(heading)]

    def _error(self, reason: str, line: int | None) -> InputError:
        sentence = reason if reason.endswith("?") else f"{reason}."
        return InputError(sentence, self._name, line or None)
