"""Analyses a source, and proposes a mapping for a curator to finish."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from triplecat.formats.dates import is_ambiguous
from triplecat.formats.document import Document
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import Input, unpacked
from triplecat.formats.mapping import databases
from triplecat.formats.mapping.pages import page_of
from triplecat.formats.marc import crosswalk, iso2709
from triplecat.formats.marc.record import MarcRecord, from_xml, is_marcxml
from triplecat.formats.tabular import workbooks
from triplecat.formats.tabular.column_headings import field_named, key_of
from triplecat.formats.tabular.spreadsheets import scoring
from triplecat.formats.tabular.tables import tables
from triplecat.formats.xml import dialects
from triplecat.formats.xml.stream import Element, check_entities, opening
from triplecat.formats.xml.xpath import WRITTEN_NAME, running_text, strip_namespaces
from triplecat.model.errors import InputError
from triplecat.model.namespaces import DC, abbreviate
from triplecat.model.terms import plain

# One record: each value with its path.
Sample = list[tuple[str, str]]

_SAMPLES = 1000
_OPENING = 2**22
_UNTELLING = (WRITTEN_NAME, "lang", "type", "schemaLocation")
_WRAPPERS = ("value", "term", "text", "name", "appellationvalue")
_HTML_GUESSES = {"a": DC.title, "href": DC.identifier, "p": DC.description, "time": DC.date}
_HTML_GUESSES |= dict.fromkeys(("h2", "h3", "h4", "dt"), DC.title)


@dataclass
class _Survey:
    """What was found in a source: sample records, and guesses at their fields."""

    format: str
    samples: list[Sample]
    source: dict[str, str] = field(default_factory=dict)
    guesses: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


def draft(given: Input) -> str:
    """The TOML of a draft mapping for a file, or for the first file of an archive."""
    for file in unpacked(given):
        return _written(_surveyed(file), file.name)
    raise InputError("The archive holds no files.", given.name)


def draft_for_database(source: str) -> str:
    """The TOML of a draft mapping for a database's largest table."""
    from sqlalchemy import func, inspect, literal_column, select, table

    with databases.connected(source) as (connection, name):
        names = inspect(connection).get_table_names()
        counts = (select(func.count()).select_from(table(each)) for each in names)
        sizes = dict(zip(names, map(connection.scalar, counts), strict=True))
        if not sizes:
            raise InputError("The database has no tables.", name)
        largest = max(sizes, key=lambda each: sizes[each] or 0)
        query: Any = select(literal_column("*")).select_from(table(largest))
        rows = connection.execute(query.limit(_SAMPLES)).mappings()
        samples = [[(k, str(v)) for k, v in row.items() if v is not None] for row in rows]
        text = " ".join(str(query.compile(connection)).split())
    others = ", ".join(f"{each} ({size:,} rows)" for each, size in sizes.items())
    return _written(_Survey("sql", samples, {"query": text}, remarks=[f"Tables: {others}"]), name)


def _surveyed(file: Input) -> _Survey:
    if iso2709.recognises(file):
        return _marc(iso2709.records(Document(file, "", "")))
    is_text = not workbooks.recognises(file)
    if is_text and b"\0\0\0\0" in file.head(4096):
        raise InputError("It is a binary file of no known kind.", file.name)
    document = Document(file, detect(file, None).name if is_text else "", "")
    head = document.head(_OPENING).lstrip() if is_text else ""
    if re.search(r"(?i)<(!doctype\s+)?html|<body", head[:2000]):
        return _markup("html", page_of(document))
    if head.startswith("<"):
        check_entities(document)
        if (root := opening(document, _OPENING)) is None:
            raise InputError("It starts like XML, but has no element.", file.name)
        if records := list(filter(is_marcxml, root.iter("{*}record"))):
            return _marc(map(from_xml, records))
        return _markup("xml", root)
    for found in tables(document, scoring({})):
        rows = (zip(found.header[1], cells, strict=False) for _, cells in found.rows)
        return _Survey("table", [[e for e in row if all(e)] for row in islice(rows, _SAMPLES)])
    raise InputError("It is empty.", file.name)


def _marc(records: Iterable[MarcRecord]) -> _Survey:
    survey = _Survey("marc", [])
    for record in islice(records, _SAMPLES):
        survey.samples.append([])
        for each in record.fields:
            for code, text in each.subfields:
                path = f"{each.tag}${code}" if code else each.tag
                survey.samples[-1].append((path, text))
                alone = each._replace(subfields=[(code, text)])
                if code in "au" or each.tag in ("260", "264"):
                    for predicate, value in crosswalk.values_of(alone):
                        if value:
                            survey.guesses[path] = predicate
    survey.guesses["001"] = DC.identifier
    return survey


def _markup(format: str, root: Element) -> _Survey:
    """Surveys XML or HTML, taking the likeliest repeated element for the record."""
    payloads = root.findall(".//{*}metadata") if dialects.is_oai(root) else []
    strip_namespaces(root)
    alike = defaultdict[tuple[str, ...], list[Element]](list)
    for element in (e for scope in payloads or [root] for e in scope.iter("*") if len(e)):
        above = [_step(each, format) for each in reversed(list(element.iterancestors()))]
        if format == "html":
            # A page's items may sit at any depth under its headings.
            above = above[-1:]
        alike[(*above, _step(element, format))].append(element)

    def likelihood(steps: tuple[str, ...]) -> tuple[float, int]:
        """Ranks a path: records repeat, and hold nearly all the kinds of value."""
        if steps[-1] in ("body", "html"):
            return 0, len(steps)
        elements = alike[steps]
        kinds = {path for element in elements[:20] for path, _ in _leaves(element, "", format)}
        is_usual = elements[0].tag in ("record", "item", "object", "row")
        repeats = min(len(elements), 3 if format == "xml" else 20)
        if is_usual:
            repeats += 1
        return len(kinds) * repeats, len(steps)

    steps = max(alike, key=likelihood, default=(_step(root, format),))
    samples = [list(_leaves(element, "", format)) for element in alike[steps][:_SAMPLES]]
    survey = _Survey(format, samples, {"record": "/".join(steps[-2:])})
    if format == "html":
        paths = {path for sample in samples for path, _ in sample}
        ends = {path: re.findall(r"\w+", path)[-1] for path in paths}
        survey.guesses = {p: _HTML_GUESSES[end] for p, end in ends.items() if end in _HTML_GUESSES}
    return survey


def _step(element: Element, format: str) -> str:
    kind = element.get("class", "") if format == "html" else ""
    return f"{element.tag}[@class='{kind}']" if re.fullmatch(r"[\w -]+", kind) else str(element.tag)


def _leaves(element: Element, path: str, format: str) -> Iterator[tuple[str, str]]:
    """Each text and telling attribute under an element, with its path."""
    for name, text in element.items():
        is_telling = name in ("href", "src") if format == "html" else name not in _UNTELLING
        if is_telling and text.strip():
            yield f"{path}@{name!s}", str(text)
    for child in element.iterchildren("*"):
        written = child.get(WRITTEN_NAME, "")
        step = written if format == "xml" and ":" in written else _step(child, format)
        if (child.text or "").strip():
            yield path + step, running_text(child)
        yield from _leaves(child, f"{path}{step}/", format)


def _guess(path: str) -> str | None:
    """The property that a path's last step names, if any."""
    steps = [step.lstrip("@") for step in re.sub(r"\w+\[@class='|'\]", "", path).split("/")]
    if len(steps) > 1 and key_of(steps[-1].rpartition(":")[2]) in _WRAPPERS:
        steps.pop()
    if len(steps) > 2 or (len(steps) > 1 and "@" in path.rpartition("/")[2][:1]):
        return None
    found = field_named(steps[-1], {}) or field_named(steps[-1].rpartition(":")[2], {})
    return found.predicate if found else None


def _written(survey: _Survey, name: str) -> str:
    values = defaultdict[str, list[str]](list)
    for path, text in (entry for sample in survey.samples for entry in sample):
        values[path].append(text)
    holders = Counter(path for sample in survey.samples for path in dict(sample))
    if not values:
        raise InputError("No records with values were found in it.", name)
    guesses = {p: survey.guesses.get(p) or (survey.format != "marc" and _guess(p)) for p in values}
    if DC.title not in guesses.values():
        # A record needs a title: the fullest field that is not yet taken stands in.
        free = [path for path in values if not guesses[path]] or list(values)
        named = [path for path in free if re.search(r"(?i)tit[el]|name", path)]
        guesses[max(named or free, key=lambda p: (holders[p], " " in values[p][0]))] = DC.title
    size = len(survey.samples)
    unique = (
        p for p, texts in values.items() if len(set(texts)) == len(texts) == holders[p] == size
    )
    key = next((path for path in unique if guesses[path] == DC.identifier), None)
    lines = [_remark(f"A draft mapping for {name}, from {size:,} records. Check each guess.")]
    lines += [_remark("Preview it with: triplecat load FILE --mapping THIS-FILE --dry-run")]
    lines += [*map(_remark, survey.remarks), "", "[source]"]
    source = {"format": survey.format, **survey.source, **({"key": key} if key else {})}
    lines += [f"{setting} = {_quoted(value)}" for setting, value in source.items()]
    for path, texts in sorted(values.items(), key=lambda entry: not guesses[entry[0]]):
        examples = " | ".join(text[:50] for text in islice(dict.fromkeys(texts), 3))
        counts = f"In {holders[path]:,} of {size:,} records, {len(set(texts)):,} different"
        target = guesses[path]
        rule = ["[[field]]", f"to = {_quoted(abbreviate(plain(target)) if target else '')}"]
        rule += [f"from = {_quoted(path)}", *_advice(target or "", texts)]
        lines += ["", _remark(f"{counts}: {examples}"), *(rule if target else map(_remark, rule))]
    return "\n".join(lines) + "\n"


def _advice(predicate: str, texts: list[str]) -> Iterator[str]:
    """The lines that a rule needs for values that are lists or ambiguous dates."""
    is_list = predicate in (DC.subject, DC.creator, DC.contributor, DC.type, DC.language)
    for separator in ("||", "|", ";") if is_list else ("||",):
        if any(separator in text for text in texts):
            yield f"split = {_quoted(separator)}"
            break
    if any(map(is_ambiguous, texts)):
        yield '# Say which comes first: date = "%d/%m/%Y" or date = "%m/%d/%Y"'


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _remark(text: str) -> str:
    return "# " + " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split()).removeprefix("# ")
