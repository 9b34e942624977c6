"""Makes one record of what a mapping's rules find, whatever the kind of source."""

from collections import abc
from functools import lru_cache

from lxml import etree

from triplecat.formats.document import Document
from triplecat.formats.mapping.record_views import RecordView
from triplecat.formats.mapping.rules import ANY, IRI, Mapping, MappingRule, SourceFormat
from triplecat.formats.mapping.steps import holds, rule_values
from triplecat.formats.names import key_of
from triplecat.formats.privacy.staff_headings import STAFF_PROPERTIES
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.formats.tabular.column_headings import ColumnField, field_named
from triplecat.formats.xml.xpath import ExtractedValue, names_in
from triplecat.model.errors import InputError
from triplecat.model.namespaces import COLUMN, DC, DCTERMS, ESE, SKOS, TC, words_of
from triplecat.model.problem import Severity
from triplecat.model.terms import plain

_WORDED = {DC.title, DC.description, DC.subject, DCTERMS.title, DCTERMS.description}
_WORDED |= {DCTERMS.subject, DCTERMS.alternative, DCTERMS.abstract, DCTERMS.tableOfContents}
_WORDED |= {SKOS.prefLabel, SKOS.altLabel, SKOS.hiddenLabel, SKOS.definition, SKOS.scopeNote}
_WORDED |= {SKOS.note, SKOS.example, SKOS.historyNote, SKOS.editorialNote}


class RecordBuilder:
    """A mapping's rules with their fields looked up. It tracks which have given a value."""

    def __init__(self, mapping: Mapping, own_names: abc.Mapping[str, str]) -> None:
        self._mapping = mapping
        self._named = lru_cache(1024)(lambda name: field_named(name, own_names))
        self._idle = {at for at, rule in enumerate(mapping.rules) if not rule.optional}
        self.predicates: set[str] = set()
        # The keys of the columns and elements whose marks the mapping reads in its own way.
        self.mapped_marks: set[str] = set()
        for rule in mapping.rules:
            names = (name for name in rule.fields if name not in (IRI, ANY))
            predicates = {self.predicate(name, rule.line) for name in names}
            self.predicates |= predicates
            if predicates and predicates <= {TC.access, TC.closedUntil}:
                self.mapped_marks.update(self._mark_names(rule))

    def predicate(self, name: str, line: int = 0) -> str:
        """The property of a field that the mapping names. Raises if there is none."""
        if field := self._named(name):
            return field.predicate
        reason = f"'{name}' is no field. Name one such as title, dcterms:issued or a full IRI."
        raise InputError(reason, self._mapping.name, line or None)

    def _mark_names(self, rule: MappingRule) -> abc.Iterable[str]:
        paths = [*rule.sources, *rule.columns, rule.each or ""]
        if self._mapping.format in (SourceFormat.XML, SourceFormat.JSON):
            paths = names_in(" ".join(paths))
        return map(key_of, paths)

    def accepts(self, source: RecordView, document: Document) -> bool:
        """Whether a record meets the conditions of `[source]`. One that does not is counted."""
        if not self._mapping.conditions:
            return True
        if holds(self._mapping.conditions, next(source.groups(None))):
            return True
        message = "A record does not meet the mapping's condition, and was left out"
        document.tally(message, source.line, Severity.INFO)
        return False

    def record(self, source: RecordView, document: Document) -> SourceRecord:
        record = SourceRecord(source.line, usual_class=self._mapping.usual_class)
        for at, rule in enumerate(self._mapping.rules):
            try:
                found = list(rule_values(rule, source, document))
            except etree.XPathError as error:
                raise path_error(error, self._mapping, rule.line) from None
            if found:
                self._idle.discard(at)
                # Rows that are grouped make one record, which has one first value.
                self._add(
                    record, rule, found[:1] if rule.first and not rule.each else found, document
                )
        self._add_key(record, source, document)
        return record

    def _add(
        self,
        record: SourceRecord,
        rule: MappingRule,
        found: list[tuple[str, ExtractedValue]],
        document: Document,
    ) -> None:
        given = (*record.values, *record.key_links) if rule.otherwise else ()
        filled = {value.predicate for value in given}
        for name, value in found:
            if name == IRI:
                record.iri = record.iri or value.text
            elif not (field := self._named(name)):
                document.leave_out(name)
            elif field.predicate not in filled:
                if rule.staff_only or field.predicate in STAFF_PROPERTIES:
                    document.keep_for_staff(rule.source_name, field.predicate)
                elif field.predicate in COLUMN:
                    document.keep_column(words_of(plain(field.predicate)))
                language = self._language(rule, field, value)
                values = record.key_links if rule.links_by_key else record.values
                values.append(
                    SourceValue(field.predicate, value.text, value.line, language, rule.link)
                )

    def _language(self, rule: MappingRule, field: ColumnField, value: ExtractedValue) -> str | None:
        usual = (value.language or self._mapping.language) if field.predicate in _WORDED else None
        return rule.language or field.language or usual

    def _add_key(self, record: SourceRecord, source: RecordView, document: Document) -> None:
        mapping = self._mapping
        lookup = next(source.groups(None))
        keys = next(filter(None, map(lookup, mapping.keys)), [])
        texts = [value.text for value in keys]
        texts += [value.text for value in record.values if value.predicate == ESE.uri]
        scopes = next(filter(None, map(lookup, mapping.scope)), [])
        prefix = f"{scopes[0].text}/" if scopes else ""
        record.key = prefix + texts[0] if texts else ""
        record.key_links = [link._replace(text=prefix + link.text) for link in record.key_links]
        if mapping.keys and not (texts or mapping.recognition or mapping.nested):
            message = f"A record has nothing at the mapping's key, {', '.join(mapping.keys)}"
            document.tally(message, source.line)

    def note_idle_rules(self, document: Document) -> None:
        if self._idle:
            rules = (self._mapping.rules[at] for at in sorted(self._idle))
            listed = ", ".join(f"{rule.to} (line {rule.line})" for rule in rules)
            document.note(f"The mapping found no value for: {listed}.", severity=Severity.INFO)


def path_error(error: etree.XPathError, mapping: Mapping, line: int = 0) -> InputError:
    """The error for a bad condition, which shows only once an element is tried."""
    return InputError(f"A path is not XPath 1.0: {error}.", mapping.name, line or None)
