"""A description's values as the rows of a form. A row that is left alone keeps its triple."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

from triplecat.catalogue.ingest.values import Normaliser, ValueForm
from triplecat.curation.forms.layout import CODED, FormField
from triplecat.formats.source_record import Fidelity, SourceValue
from triplecat.model.errors import UsageError
from triplecat.model.labels import LABEL_PROPERTIES
from triplecat.model.namespaces import DCTERMS, RDF, XSD
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import (
    Triple,
    datatype_of,
    is_absolute_iri,
    is_blank,
    is_iri,
    is_literal,
    language_of,
    literal,
    node,
    plain,
)
from triplecat.profiles.ontology import element_of
from triplecat.profiles.vocabularies import is_listed, meaning_of, short_code

# Gives the text by which an IRI is shown.
Namer = Callable[[str], str]
# Gives the one concept that a text is the label of, for a field that takes concepts.
Finder = Callable[[FormField, str], str | None]


@dataclass
class FormRow:
    """One value of a field as the form shows it, with the triple that it came from."""

    # Its inputs' names start with this.
    name: str
    text: str = ""
    language: str = ""
    # For a pick list, the choice that it means.
    choice: str = ""
    # The triple with its value, and the one that ties it to its subject. They may be one.
    triple: Triple | None = None
    link: Triple | None = None
    # For a part: its node, and its own fields.
    part: str | None = None
    fields: list["FilledField"] = field(default_factory=list)

    @property
    def iri(self) -> str | None:
        return plain(self.triple[2]) if self.triple and is_iri(self.triple[2]) else None


@dataclass
class FilledField:
    """A field of the form with the rows that one subject has in it."""

    field: FormField
    name: str
    subject: str
    rows: list[FormRow]


class RecordForm:
    """The form of one description."""

    def __init__(
        self, subject: str, statements: Statements, layout: Sequence[FormField], name: Namer
    ) -> None:
        self.subject = subject
        self.statements = statements
        self._name = name
        self._used = {subject}
        self.fields = self._filled(subject, layout, "f")

    def blank_row(self, filled: FilledField, index: int | str, language: str) -> FormRow:
        """An empty row, for a new value of a field."""
        row = FormRow(f"{filled.name}-{index}")
        if filled.field.is_worded:
            row.language = language
        if filled.subject != self.subject:
            row.choice = filled.field.default or ""
        row.fields = [FilledField(p, f"{row.name}-{p.key}", "", []) for p in filled.field.parts]
        return row

    def all_fields(self) -> list[FilledField]:
        """The fields of the record and of its parts."""
        return [*self.fields, *(filled for row in _all_rows(self.fields) for filled in row.fields)]

    def unshown(self) -> Statements:
        """The statements that no row shows, which a save keeps as they are."""
        shown = {triple for row in _all_rows(self.fields) for triple in (row.triple, row.link)}
        return Statements.of(t for t in self.statements if t not in shown and t[1] != RDF.type)

    def _filled(self, subject: str, layout: Sequence[FormField], prefix: str) -> list[FilledField]:
        found = []
        taken = set[str]()
        for form_field in layout:
            # Two fields may share a property, and its values are shown once.
            predicates = [
                predicate for predicate in form_field.predicates if predicate not in taken
            ]
            taken.update(predicates)
            links = (
                triple_of(line) for p in predicates for line in self.statements.matching(subject, p)
            )
            filled = FilledField(form_field, f"{prefix}-{form_field.key}", subject, [])
            for link in links:
                for row in self._rows(form_field, link, f"{filled.name}-{len(filled.rows)}"):
                    row.name = f"{filled.name}-{len(filled.rows)}"
                    filled.rows.append(row)
            if predicates:
                found.append(filled)
        return found

    def _rows(self, form_field: FormField, link: Triple, name: str) -> Iterator[FormRow]:
        value = link[2]
        statements = self.statements
        if (
            form_field.parts
            and value not in self._used
            and (is_blank(value) or statements.matching(value))
        ):
            self._used.add(value)
            yield FormRow(
                name, link=link, part=value, fields=self._filled(value, form_field.parts, name)
            )
        elif not is_blank(value):
            yield self._row(form_field, link, link)
        elif not statements.value(value, RDF.first):
            triples = list(map(triple_of, statements.matching(value)))
            members = [t for t in triples if t[1].startswith(RDF["_"][:-1]) and not is_blank(t[2])]
            labels = [
                t for p in LABEL_PROPERTIES for t in triples if t[1] == p and is_literal(t[2])
            ]
            yield from (
                self._row(form_field, t, t)
                for t in sorted(members, key=lambda t: (len(t[1]), t[1]))
            )
            if labels and not members:
                yield self._row(form_field, labels[0], link)

    def _row(self, form_field: FormField, triple: Triple, link: Triple) -> FormRow:
        value = triple[2]
        text = self._name(value) if is_iri(value) else plain(value)
        return FormRow("", text, language_of(value) or "", _choice(form_field, value), triple, link)


def tagged(text: str, language: str) -> str:
    """A literal in `language`, or a `UsageError` if that is no language code."""
    try:
        return literal(text, language.strip() or None)
    except ValueError:
        raise UsageError(f"'{language}' is not a language code, such as en or pt-BR.") from None


def _choice(form_field: FormField, value: str) -> str:
    """The entry of the pick list that a value means, or else the value."""
    if not form_field.choices:
        return ""
    if value in form_field.choices or not form_field.schemes:
        return value
    meaning = meaning_of(form_field.predicates[0], value)
    return next(
        (c for c in form_field.choices if meaning_of(form_field.predicates[0], c) == meaning), value
    )


def _all_rows(fields: list[FilledField]) -> Iterator[FormRow]:
    for row in (row for filled in fields for row in filled.rows):
        yield row
        yield from _all_rows(row.fields)


class FormSubmission:
    """Applies what was sent from a form to the statements that the form was drawn from."""

    def __init__(self, form: RecordForm, sent: Mapping[str, str], base: str, find: Finder) -> None:
        self._form = form
        self._sent = sent
        self._base = base
        self._find = find
        self._triples = set(form.statements)
        self._numbers = count()
        # Kept apart, since one row may be given the value that a later one gives up.
        self._added: set[Triple] = set()

    def statements(self) -> Statements:
        """The description's statements after the form's changes."""
        for filled in self._form.fields:
            self._apply(filled, filled.subject)
        statements = Statements.of(self._triples | self._added)
        linked = {value for _, _, value in statements}
        parts = {row.part for row in _all_rows(self._form.fields) if row.part}
        # Losing one part may leave another unlinked.
        while loose := (parts - linked).intersection(statements.subjects()):
            statements = statements.without(loose)
            linked = {value for _, _, value in statements}
        return statements.without_orphans()

    def _apply(self, filled: FilledField, subject: str) -> bool:
        """Applies one field's rows, and says whether anything but a default stands in it."""
        if filled.name not in self._sent:
            # The profile has gained the field since the page was drawn.
            return bool(filled.rows)
        pattern = re.compile(rf"{re.escape(filled.name)}-([0-9]{{1,6}})[.-]")
        sent = {int(found[1]) for name in self._sent if (found := pattern.match(name))}
        has_any = False
        for index in sorted(sent | set(range(len(filled.rows)))):
            is_new = index >= len(filled.rows)
            row = self._form.blank_row(filled, index, "") if is_new else filled.rows[index]
            if index not in sent:
                self._triples.discard(row.link)
            elif row.fields:
                has_any |= self._apply_part(filled.field, row, subject)
            else:
                has_any |= self._apply_value(filled, row, subject)
        return has_any

    def _apply_part(self, form_field: FormField, row: FormRow, subject: str) -> bool:
        part = row.part or f"_:new{next(self._numbers)}"
        had_any = any(
            r.choice != filled.field.default for filled in row.fields for r in filled.rows
        )
        has_any = False
        for filled in row.fields:
            has_any |= self._apply(filled, part)
        if row.link and had_any and not has_any:
            self._triples.discard(row.link)
        elif has_any and not row.link:
            self._added.add((subject, form_field.predicates[0], part))
            if form_field.part_class:
                self._added.add((part, RDF.type, form_field.part_class))
        return has_any

    def _apply_value(self, filled: FilledField, row: FormRow, subject: str) -> bool:
        form_field = filled.field
        sent = self._sent
        text = _tidy(sent.get(f"{row.name}.text", ""))
        choice = sent.get(f"{row.name}.choice")
        language = sent.get(f"{row.name}.language", row.language).strip()
        picked = sent.get(f"{row.name}.iri")
        if form_field.choices:
            is_same = row.triple is not None and choice in ("=", row.choice)
            term = choice if choice in form_field.choices else None
        else:
            shown = _tidy(sent.get(f"{row.name}.shown", row.text))
            is_same = (
                row.triple is not None and not picked and (text, language) == (shown, row.language)
            )
            term = (
                self._term(form_field, row, text, language, picked)
                if text and not is_same
                else None
            )
        if not is_same:
            self._triples.discard(row.triple if term else row.link)
        if term and not is_same:
            # An IRI cannot be the label of a blank node, so it takes the node's place.
            is_label = row.triple != row.link
            place = row.triple
            if is_label and is_iri(term):
                self._triples.discard(row.link)
                place = row.link
            holder, predicate = place[:2] if place else (subject, form_field.predicates[0])
            self._added.add((holder, predicate, term))
        return (is_same or bool(term)) and (term or row.choice) != form_field.default

    def _term(
        self, form_field: FormField, row: FormRow, text: str, language: str, picked: str | None
    ) -> str:
        """The term that a typed text or a picked concept stands for."""
        predicate = form_field.predicates[0]
        if picked and is_absolute_iri(picked):
            is_coded = element_of(predicate) in CODED and is_listed(node(picked))
            return literal(short_code(node(picked))) if is_coded else node(picked)
        if concept := self._find(form_field, text):
            return concept
        if corrected := _like(row, text, language, form_field):
            return corrected
        normaliser = Normaliser(
            self._base,
            {predicate: ValueForm(form_field.datatypes, form_field.is_link)},
            lambda *_: None,
        )
        return normaliser.term(SourceValue(predicate, text, 0, language or None), Fidelity.TIDY)


def _like(row: FormRow, text: str, language: str, form_field: FormField) -> str | None:
    """A corrected value stays a link, or keeps its datatype, if its new text allows."""
    if row.iri:
        return node(text) if is_absolute_iri(text) else None
    datatype = row.triple and datatype_of(row.triple[2])
    if not datatype or language or form_field.datatypes:
        return None
    # A date or a number must still look like the one that it replaces.
    digits = "[0-9]+" if datatype in (XSD.integer, XSD.nonNegativeInteger, XSD.decimal) else "[0-9]"
    is_formal = datatype in XSD or datatype == DCTERMS.W3CDTF
    fits = not is_formal or re.sub(digits, "0", text) == re.sub(digits, "0", row.text)
    return literal(text, datatype=datatype) if fits else None


def _tidy(text: str) -> str:
    """Normalises a text as a browser does, so that an untouched one compares equal."""
    return re.sub(r"\r\n?", "\n", text).replace("\0", "\ufffd").strip()
