"""Reads plain JSON objects by their keys, as tables are read by their headings."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.json import tree
from triplecat.formats.json.values import (
    HeadedText,
    add_by_headings,
    gave_nothing,
    is_language_key,
    key,
    leaves,
    members,
    scalar,
    texts,
)
from triplecat.formats.names import key_of, keys_of
from triplecat.formats.privacy.access_words import IS_PUBLIC
from triplecat.formats.privacy.marks import MarkColumns, marks_in, rule_for
from triplecat.formats.source_record import SourceMark, SourceRecord
from triplecat.formats.tabular.column_headings import field_named
from triplecat.formats.xml.stream import Element, line_of
from triplecat.model.namespaces import DC, DCTERMS
from triplecat.model.problem import Severity

_TITLES = (DC.title, DCTERMS.title)
_IDENTIFIERS = (DC.identifier, DCTERMS.identifier)
_NAMES = keys_of("name label")
# The keys of an object under one of these are the record's own.
_ENVELOPES = keys_of("metadata fields attributes properties source data record dc dublincore")
# A list under one of these holds the records, even if the object around it has a title.
_LISTS = keys_of("items records results data objects docs features hits rows entries artworks")
# APIs add these to a field's name, for its text as opposed to its id. The first is preferred.
_AFFIXES = (
    re.compile(r"_(?:title|name|label)s?$|(?<=[a-z])(?:Title|Name|Label)s?$"),
    re.compile(r"_(?:display|text)$|(?<=[a-z])(?:Display|Text)$|^(?:all|display)_"),
)


def recognises(probe: FileProbe) -> bool:
    """Whether the file is JSON with no sign of JSON-LD."""
    if not tree.recognises(probe.head):
        return False
    keys = {
        key(element) for top in tree.opening(probe.document) for element in top.iterdescendants()
    }
    if keys and all(name.startswith("@") for name in keys):
        return False
    if any(name == "@graph" or name.startswith(("http://", "https://", "urn:")) for name in keys):
        return False
    return not any('"@context"' in block for block in probe.document.blocks())


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    return _ObjectReader(document, options.own_names).records()


def _path(element: Element) -> tuple[str, ...]:
    """The keys that lead to an element from a top-level value."""
    return tuple(map(key, reversed([element, *element.iterancestors()])))[2:]


def _is_envelope(element: Element) -> bool:
    # Search engines put a record under "_source"; a plain "source" is a field.
    is_named = key_of(key(element)) in _ENVELOPES and key(element).lower() != "source"
    return is_named and len(element) > 0 and not tree.is_listed(element)


def _own_values(element: Element) -> Iterator[Element]:
    for child in element:
        if _is_envelope(child):
            yield from _own_values(child)
        else:
            yield child


def _pair_label(element: Element) -> Element | None:
    """The label of an object in a list that gives one field as a label and a value."""
    if not (tree.is_listed(element) and members(element, "value", "text")):
        return None
    return next(iter(members(element, "element", "key", "field", "label", "name")), None)


class _ObjectReader:
    """Finds the objects of one file that are records, and reads them."""

    def __init__(self, document: Document, own_names: Mapping[str, str]) -> None:
        self._document = document
        self._own_names = own_names
        self._named = lru_cache(4096)(lambda name: field_named(name, own_names))
        # Keys such as "public", which hide a record that lacks them as an empty cell does.
        self._switches: dict[str, None] = {}

    def records(self) -> Iterator[SourceRecord]:
        root = tree.opening(self._document)
        is_record = self._record_test(root)
        if is_record is None:
            self._refuse(root)
            return
        for element in filter(is_record, root.iter()):
            self._note_switches(element)
        lacks_identifiers = False
        for element in tree.records(self._document, is_record):
            record = self._record(element)
            lacks_identifiers |= not (record.iri or record.has(*_IDENTIFIERS))
            if record.values:
                yield record
            else:
                self._document.tally("An object with no values was left out", record.line)
        if lacks_identifiers:
            self._document.note(
                "Some objects have no identifier, so a later load may not know a changed one "
                "again. Add a key such as 'id'."
            )

    def _refuse(self, root: Element) -> None:
        # A fault in the syntax says more, and may be why nothing was found.
        if not self._document.file.incidental:
            for _ in tree.top_level(self._document):
                pass
        keys = ", ".join(dict.fromkeys(key(child) for top in root for child in top))[:400]
        reason = (
            f"It is JSON, but no object in it has a title, name or label. Its keys are: {keys}. "
            'Rename one, or name the title\'s key in a mapping with format = "json"'
        )
        empty = "It is JSON with no records in it. Export it again, with the records selected"
        gave_nothing(reason if keys else empty, self._document)

    def _is_field(self, heading: str, predicates: tuple[str, ...]) -> bool:
        field = self._named(heading)
        return field is not None and field.predicate in predicates

    def _is_titled(self, element: Element) -> bool:
        headings = (heading for child in _own_values(element) for heading in self._headings(child))
        return any(key_of(each) in _NAMES or self._is_field(each, _TITLES) for each in headings)

    def _headings(self, element: Element) -> list[str]:
        """What a value may be called: by its key, or if that is no field by its own label."""
        label = None if self._named(key(element)) else _pair_label(element)
        return [key(element)] if label is None else [each.text for each in texts(label)]

    def _record_test(self, root: Element) -> Callable[[Element], bool] | None:
        """Works out from the file's beginning which objects are its records."""
        is_titled = any(map(self._is_titled, root))
        is_lone = len(root) == 1 and not tree.is_listed(root[0])
        is_identified = is_lone and any(self._is_field(key(e), _IDENTIFIERS) for e in root[0])
        lists = Counter(
            _path(member)
            for top in root
            for member in tree.first_lists(top)
            if self._may_be_listed_record(member, is_lone=is_lone and not is_titled)
        )
        if lists and (not is_titled or (is_lone and not is_identified)):
            path = lists.most_common(1)[0][0]
            message = f"The objects under '{'/'.join(path)}' were read as its records."
            self._document.note(message, severity=Severity.INFO)
            return lambda element: _path(element) == path
        if is_titled:
            return lambda element: element.getparent() is not None and not _path(element)
        for holder in (*root, *root[0]) if is_lone else ():
            titled = [e for e in holder if self._is_titled(e) and not self._named(key(e))]
            if 2 * len(titled) > len(holder):
                above = _path(holder)
                return lambda e: len(path := _path(e)) == len(above) + 1 and path[:-1] == above
        return None

    def _may_be_listed_record(self, member: Element, *, is_lone: bool) -> bool:
        # The makers or subjects of an object without a title are not the file's records.
        is_list = key_of(key(member)) in _LISTS or (is_lone and not self._named(key(member)))
        return is_list and self._is_titled(member)

    def _note_switches(self, element: Element) -> None:
        for child in _own_values(element):
            if rule_for(key(child)) is IS_PUBLIC:
                self._switches[key(child)] = None

    def _record(self, element: Element) -> SourceRecord:
        record = SourceRecord(line_of(element), iri=scalar(element, "iri") or None)
        taken = self._add_marks(record, element) | set(members(element, "iri"))
        own = [child for child in _own_values(element) if child not in taken]
        values = [value for child in own for value in self._headed(child)]
        labelled = [v for c in own if self._headings(c) != [key(c)] for v in self._headed(c)]
        cells = [value.text for value in labelled]
        columns = MarkColumns([value.heading for value in labelled], [cells])
        record.marks += columns.marks(record.line, cells)
        values = self._without_affixes(values)
        if not any(self._is_field(value.heading, _TITLES) for value in values):
            name = next((v.heading for v in values if key_of(v.heading) in _NAMES), None)
            values = [v._replace(heading="dc:title") if v.heading == name else v for v in values]
        if _path(element) and not tree.is_listed(element):
            is_identified = any(self._is_field(value.heading, _IDENTIFIERS) for value in values)
            if not is_identified:
                values.append(HeadedText("dc:identifier", key(element)))
        add_by_headings(record, values, self._own_names, self._document)
        return record

    def _without_affixes(self, values: list[HeadedText]) -> list[HeadedText]:
        """Reads a key such as `artist_title` as `artist`, unless another key gives that field."""
        for affix in _AFFIXES:
            given = {self._named(value.heading) for value in values} | {None}
            bare = {
                v.heading: affix.sub("", v.heading) for v in values if not self._named(v.heading)
            }
            new = {full: name for full, name in bare.items() if self._named(name) not in given}
            values = [v._replace(heading=new.get(v.heading, v.heading)) for v in values]
        return values

    def _add_marks(self, record: SourceRecord, element: Element) -> set[Element]:
        """Gives a record its marks of access, and returns the values that are nothing else."""
        found = list(marks_in(element))
        record.marks += [mark for _, mark in found]
        self._note_switches(element)
        present = {key(child) for child in _own_values(element)}
        lacking = (name for name in self._switches if name not in present)
        record.marks += [SourceMark(name, "", record.line, IS_PUBLIC) for name in lacking]
        for around in element.iterancestors():
            record.marks += [
                SourceMark(key(child), child.text, line_of(child), rule)
                for child in around
                if child.text and (rule := rule_for(key(child)))
            ]
        return {
            holder
            for holder, mark in found
            if (mark.rule.is_switch or (holder.text in ("true", "false") and mark.rule.no))
            and key_of(key(holder)) not in self._own_names
        }

    def _headed(self, element: Element) -> Iterator[HeadedText]:
        """The texts in one of a record's values, each under the heading that it has."""
        headings = self._headings(element)
        if headings and headings != [key(element)]:
            heading = next(filter(self._named, headings), headings[0])
            language = scalar(element, "language", "lang") or None
            for value in members(element, "value", "text"):
                yield from (
                    HeadedText(heading, t.text, t.language or language) for t in texts(value)
                )
            return
        own = texts(element)
        yield from (HeadedText(key(element), each.text, each.language) for each in own)
        taken = {each.element for each in own}
        family = members(element, "family", "surname", "last_name", "lastName")[:1]
        given = members(element, "given", "forename", "first_name", "firstName")[:1]
        if family and not own:
            taken = {*family, *given}
            yield HeadedText(key(element), ", ".join(e.text for e in (*family, *given) if e.text))
        for heading, leaf in leaves(element, key(element)):
            if leaf not in taken and not (own and is_language_key(leaf)):
                yield from (HeadedText(heading, each.text) for each in texts(leaf))
