"""Looks through a source for its records and the paths of their values."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from triplecat.formats.declarations import FileProbe, InputFormat
from triplecat.formats.detection import is_table
from triplecat.formats.input_formats import TURTLE
from triplecat.formats.json import tree as json_tree
from triplecat.formats.mapping.element_reader import WRAPPERS
from triplecat.formats.mapping.pages import page_of
from triplecat.formats.mapping.record_paths import RecordPaths
from triplecat.formats.marc import crosswalk, iso2709
from triplecat.formats.marc.record import MarcRecord, from_xml, is_marcxml
from triplecat.formats.tabular.column_headings import field_named, key_of
from triplecat.formats.tabular.spreadsheets import scoring
from triplecat.formats.tabular.tables import Table, tables
from triplecat.formats.xml import dialects
from triplecat.formats.xml.stream import Element, check_entities, opening
from triplecat.formats.xml.xpath import WRITTEN_NAME, running_text, strip_namespaces
from triplecat.model.errors import InputError
from triplecat.model.namespaces import DC

# One record: each value with its path.
Sample = list[tuple[str, str]]

MOST_SAMPLES = 1000
_OPENING = 2**22
_UNTELLING = ("lang", "type", "schemaLocation")
_NAMING = ("element", "qualifier", "name", "key", "label", "tag", "field")
_HTML_GUESSES = {"a": DC.title, "href": DC.identifier, "p": DC.description, "time": DC.date}
_HTML_GUESSES |= dict.fromkeys(("h2", "h3", "h4", "dt"), DC.title)


@dataclass
class Survey:
    """What was found in a source: sample records, and guesses at their fields."""

    format: str
    samples: list[Sample]
    source: dict[str, str] = field(default_factory=dict)
    guesses: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


def surveyed(probe: FileProbe, format: InputFormat | None) -> Survey:
    """Surveys a file, which `format` would read without a mapping. Raises if none can."""
    document, file = probe.document, probe.document.file
    if iso2709.recognises(file):
        return _marc(iso2709.records(document))
    head = "" if probe.is_binary else document.head(_OPENING).lstrip()
    if json_tree.recognises(head):
        return _json(json_tree.opening(document, _OPENING))
    if re.search(r"(?i)<(!doctype\s+)?html|<body", head[:2000]):
        return _markup("html", page_of(document))
    if head.startswith("<") and format is not TURTLE:
        check_entities(document)
        if (root := opening(document, _OPENING)) is None:
            raise InputError("It starts like XML, but has no element.", file.name)
        if records := list(filter(is_marcxml, root.iter("{*}record"))):
            return _marc(map(from_xml, records))
        return _markup("xml", root)
    if format and not is_table(format):
        reason = f"It is {format.name}, which needs no mapping. Load it with 'triplecat load'."
        raise InputError(reason, file.name)
    for found in tables(document, scoring({})):
        if not (probe.is_binary or _has_columns(found)):
            reason = "It is no table, XML, JSON, web page or MARC, so no mapping can read it."
            raise InputError(reason, file.name)
        rows = (zip(found.header[1], cells, strict=False) for _, cells in found.rows)
        return Survey("table", [[e for e in row if all(e)] for row in islice(rows, MOST_SAMPLES)])
    raise InputError("It is empty.", file.name)


def _has_columns(table: Table) -> bool:
    """Whether text that was read as a table is one: its rows fit under its headings."""
    headings = table.header[1]
    if len(headings) == 1:
        return bool(guessed_field(headings[0]))
    fitting = sum(1 < len(cells) <= len(headings) for cells in table.early)
    return 4 * fitting >= 3 * len(table.early) and len(table.above) <= len(table.early) + 5


def _json(root: Element) -> Survey:
    path = json_tree.likeliest_path(root)
    records = islice(filter(RecordPaths([path], "").has, root.iter("*")), MOST_SAMPLES)
    samples = [list(_leaves(record, "", "json")) for record in records]
    return Survey("json", samples, {"record": path})


def _marc(records: Iterable[MarcRecord]) -> Survey:
    survey = Survey("marc", [])
    for record in islice(records, MOST_SAMPLES):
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


def _markup(format: str, root: Element) -> Survey:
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
    samples = [list(_leaves(element, "", format)) for element in alike[steps][:MOST_SAMPLES]]
    survey = Survey(format, samples, {"record": "/".join(steps[-2:])})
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
        if _is_telling(element, str(name), format) and text.strip():
            yield f"{path}@{name!s}", str(text)
    for child in element.iterchildren("*"):
        written = child.get(WRITTEN_NAME, "")
        is_prefixed = format != "html" and re.fullmatch(
            rf"[\w.-]+:{re.escape(str(child.tag))}", written
        )
        step = written if is_prefixed else _step(child, format)
        step += "".join(f"[@{name}='{child.get(name)}']" for name in _naming(child, format))
        if (child.text or "").strip():
            yield path + step, running_text(child)
        yield from _leaves(child, f"{path}{step}/", format)


def _is_telling(element: Element, attribute: str, format: str) -> bool:
    if format == "html":
        return attribute in ("href", "src")
    return attribute[0] != "_" and attribute not in (*_UNTELLING, *_naming(element, format))


def _naming(element: Element, format: str) -> list[str]:
    """The attributes that say which field a general element, such as `field`, holds."""
    if format != "xml" or field_named(str(element.tag), {}):
        return []
    return [name for name in _NAMING if re.fullmatch(r"[\w .:-]+", element.get(name, ""))]


def guessed_field(path: str) -> str | None:
    """The property that a path's last step names, if any."""
    steps = [step.lstrip("@") for step in _by_attributes(path).split("/")]
    if len(steps) > 1 and key_of(steps[-1].rpartition(":")[2]) in WRAPPERS:
        steps.pop()
    if len(steps) > 2 or (len(steps) > 1 and "@" in path.rpartition("/")[2][:1]):
        return None
    found = field_named(steps[-1], {}) or field_named(steps[-1].rpartition(":")[2], {})
    return found.predicate if found else None


def _by_attributes(path: str) -> str:
    """A path in which each step with conditions has their values for its name."""
    path = re.sub(r"'\]\[@\w+='", ".", path).replace("[@element='", "[@element='dc.")
    return re.sub(r"[\w:.-]+\[@\w+='|'\]", "", path)
