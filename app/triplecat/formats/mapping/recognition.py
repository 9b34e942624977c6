"""Finds the shipped mapping that a file is for, by what each declares under `[recognise]`.

Only the declarations are read for that. A mapping's rules are parsed once it has been chosen.
"""

from collections.abc import Iterable, Iterator
from copy import deepcopy
from fnmatch import fnmatchcase
from functools import cache, cached_property, partial
from pathlib import PurePath

from triplecat.formats.declarations import FileProbe, ReadOptions, RecordFormat, XmlFormat
from triplecat.formats.document import Document
from triplecat.formats.json import tree as json_tree
from triplecat.formats.mapping import parser
from triplecat.formats.mapping.columns import columns_like, places_like, scoring
from triplecat.formats.mapping.element_reader import ElementReader
from triplecat.formats.mapping.mapper import Mapper
from triplecat.formats.mapping.record_paths import RecordPaths
from triplecat.formats.mapping.rules import Mapping, Recognition, SourceFormat
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.tabular import exact_table
from triplecat.formats.tabular.spreadsheets import has_title
from triplecat.formats.tabular.tables import likeliest_header, tables
from triplecat.formats.xml.stream import Element, children, local_name, namespace
from triplecat.formats.xml.xpath import WRITTEN_NAME, compiled, strip_namespaces

_EARLY_RECORDS = 20


class _Crosswalk:
    """A shipped mapping that is used without being asked for."""

    def __init__(self, outline: Mapping, recognition: Recognition) -> None:
        self.outline = outline
        self.recognition = recognition
        self._paths = RecordPaths(outline.records, outline.name)

    def is_xml_record(self, element: Element) -> bool:
        if not self._paths.has(element) or self.recognition.namespace not in namespace(element):
            return False
        if not self._has_names([local_name(child) for child in children(element)]):
            return False
        if not self.recognition.when:
            return True
        # Other formats are told by their namespaces, so the element itself must keep them.
        copy = deepcopy(element)
        strip_namespaces(copy)
        return self._meets_condition(copy)

    def fits_json(self, root: Element) -> bool:
        given = self.outline.records or [json_tree.likeliest_path(root)]
        records = list(filter(RecordPaths(given, self.outline.name).has, root.iter("*")))
        early = records[:_EARLY_RECORDS]
        keys = {child.get(WRITTEN_NAME, "") for record in early for child in record}
        return self._has_names(keys) and any(map(self._meets_condition, early))

    def fits_name(self, name: str) -> bool:
        patterns = self.recognition.files
        return not patterns or any(fnmatchcase(name, pattern) for pattern in patterns)

    def fits_header(self, headings: list[str]) -> bool:
        wanted = self.recognition
        return (
            all(columns_like(pattern, headings) for pattern in wanted.has)
            and (not wanted.any or bool(places_like(wanted.any, headings)))
            and not places_like(wanted.lacks, headings)
        )

    def _has_names(self, names: Iterable[str]) -> bool:
        def is_there(pattern: str) -> bool:
            return any(fnmatchcase(name, pattern) for name in names)

        wanted = self.recognition
        return (
            all(map(is_there, wanted.has))
            and (not wanted.any or any(map(is_there, wanted.any)))
            and not any(map(is_there, wanted.lacks))
        )

    def _meets_condition(self, element: Element) -> bool:
        return not self.recognition.when or bool(compiled(self.recognition.when)(element))

    @cached_property
    def _reader(self) -> ElementReader:
        return Mapper(shipped_mapping(self.outline.name), {}).element_reader(self._paths)

    def read_element(self, element: Element, document: Document) -> Iterator[SourceRecord]:
        return self._reader.read(element, document)


@cache
def _all_crosswalks() -> list[_Crosswalk]:
    outlines = (parser.outline(name, file) for name, file in parser.shipped().items())
    found = [_Crosswalk(each, each.recognition) for each in outlines if each.recognition]
    return sorted(found, key=lambda each: -each.recognition.priority)


def _crosswalks(format: SourceFormat) -> list[_Crosswalk]:
    return [each for each in _all_crosswalks() if each.outline.format is format]


@cache
def shipped_mapping(name: str) -> Mapping:
    return parser.read_mapping(parser.shipped()[name].read_text("utf-8"), name, [])


def xml_formats() -> Iterator[XmlFormat]:
    """The shipped XML mappings that are recognised by content, as input formats."""
    for each in _crosswalks(SourceFormat.XML):
        yield XmlFormat(each.outline.name, each.is_xml_record, each.read_element)


def for_json(probe: FileProbe) -> str | None:
    """The name of the shipped mapping that reads this file, if it is JSON and one does."""
    if not json_tree.recognises(probe.head):
        return None
    root = json_tree.opening(probe.document)
    return next((e.outline.name for e in _crosswalks(SourceFormat.JSON) if e.fits_json(root)), None)


def for_table(probe: FileProbe) -> str | None:
    """The name of the shipped mapping that reads this table, if one does."""
    file = probe.document.file
    name = PurePath(file.name).name.lower()
    crosswalks = [each for each in _crosswalks(SourceFormat.TABLE) if each.fits_name(name)]
    score = scoring(
        p for each in crosswalks for p in (*each.recognition.has, *each.recognition.any)
    )
    if probe.is_binary:
        unnoted = Document(file, probe.document.encoding, "")
        headers = [table.header[1] for table in tables(unnoted, score)]
    else:
        headers = [likeliest_header(probe.head, score)[1]]
    if any(exact_table.ID in header for header in headers):
        return None
    fitting = [each for each in crosswalks if any(map(each.fits_header, headers))]
    if probe.options.is_for_vocabulary and (probe.is_binary or len(headers[0]) > 1):
        # The last of these is the most general.
        thesauri = [each for each in crosswalks if each.outline.scheme]
        fitting = [each for each in fitting if each in thesauri] or thesauri[-1:]
    elif fitting and any(map(has_title, headers)):
        fitting = [each for each in fitting if not each.outline.scheme]
    return fitting[0].outline.name if fitting else None


def as_format(name: str) -> RecordFormat:
    """A shipped mapping that has been chosen, with a reader that can go to another process."""
    return RecordFormat(name, lambda _: True, partial(_read, name))


def _read(name: str, document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    return Mapper(shipped_mapping(name), options.own_names).records(document)
