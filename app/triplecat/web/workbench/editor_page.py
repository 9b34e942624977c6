"""Draws the editor for a working copy."""

import secrets
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from babel import Locale
from flask import current_app, render_template, request
from flask_babel import get_locale
from itsdangerous import BadData, URLSafeSerializer

from triplecat.curation import new_records
from triplecat.curation.forms.layout import FormField
from triplecat.curation.forms.messages import in_plain_words
from triplecat.curation.forms.rows import FilledField, RecordForm
from triplecat.curation.forms.suggestions import Suggester
from triplecat.curation.forms.working_copy import WorkingCopy
from triplecat.curation.history import difference
from triplecat.curation.inventory import inventory_entry
from triplecat.curation.leases import REFRESH_SECONDS
from triplecat.formats.rdf import writer
from triplecat.model.accounts import Role
from triplecat.model.description import Access, Description, Status
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import DC, EDM, RDF, SKOS
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import Statements
from triplecat.model.terms import node, plain
from triplecat.profiles.ontology import element_of
from triplecat.web.auth.identity import actor, may
from triplecat.web.portal.presenter import image_url
from triplecat.web.site import services, site
from triplecat.web.translation import languages
from triplecat.web.workbench.form_options import collections
from triplecat.web.workbench.history import lines_of


def current_suggester() -> Suggester:
    return services().suggester(languages())


def unsealed(text: str) -> WorkingCopy:
    """Reads back the signed working copy that an editor's page carries."""
    try:
        iri, statements, position, access, status, *others = _seal().loads(text)
    except BadData:
        raise UsageError("This form did not come from this catalogue's editor.") from None
    return WorkingCopy(
        iri, Statements(statements), position, Access(access), Status(status), *others
    )


@cache
def language_names(locale: str) -> list[tuple[str, str]]:
    """The two-letter language codes, each with its name in `locale`."""
    return sorted((code, name) for code, name in Locale(locale).languages.items() if len(code) == 2)


def _seal() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], "working copy")


@dataclass
class EditorPage:
    """One showing of the editor: a working copy, and what the last button led to."""

    copy: WorkingCopy
    is_turtle: bool = False
    # Turtle that could not be read, as it was typed.
    turtle: str | None = None
    error: str | None = None
    is_conflict: bool = False
    is_tag_coined: bool = False
    began_with: Description | None = None
    # The field that is to have one more row.
    widened: str | None = None
    _suggester: Suggester = field(default_factory=current_suggester)

    def record_form(self) -> RecordForm:
        return RecordForm(
            self.copy.term, self.copy.statements, self._layout(), self._suggester.name
        )

    def kinds(self) -> list[str]:
        """The classes that the record may be given."""
        record = self._described()
        return (
            new_records.kinds_of(services().profiles[record.profiles[0]])
            if record.is_record
            else []
        )

    def subject_field(self) -> FormField | None:
        """The field to which suggested subjects and free tags are added."""
        fields = (f for f in self._layout() if f.is_repeatable and not f.fills_others)
        return next((f for f in fields if element_of(f.predicates[0]) == DC.subject), None)

    def rendered(self, *, is_checked: bool = True) -> str:
        """The page's HTML. With `is_checked`, the copy is validated and its problems shown."""
        suggester = self._suggester
        stored = services().private_view.stored(self.copy.iri)
        findings = self._findings() if is_checked else []
        if not self.is_turtle:
            layout = self._layout()
            findings = [
                (n, replace(p, message=in_plain_words(p.message, layout))) for n, p in findings
            ]
        copy = self.copy
        record = self._described()
        record_form = self.record_form()
        subjects = self.subject_field()
        page = secrets.token_hex(8)
        groups = defaultdict[str, list[FilledField]](list)
        for filled in record_form.fields:
            groups[filled.field.group].append(filled)
        kinds = self.kinds()
        thumbnail = copy.statements.value(copy.term, EDM.object)
        if may(Role.CURATOR) and stored:
            holder = site().leases.take(copy.iri, actor(), page)
        else:
            holder = site().leases.holder(copy.iri)
        return render_template(
            "workbench/editor.html",
            page=self,
            copy=copy,
            sealed=self._sealed(),
            stored=stored,
            record=record,
            title=inventory_entry(record).title(languages())
            if inventory_entry(record).titles
            else None,
            is_unsaved=request.method == "POST",
            record_form=record_form,
            groups=groups,
            unshown=lines_of(record_form.unshown()),
            turtle=self.turtle or writer.write(copy.statements.text, writer.TURTLE).decode(),
            language=str(get_locale()),
            label=suggester.choice_label,
            class_label=suggester.class_label,
            plain=plain,
            is_scheme=SKOS.ConceptScheme in copy.statements.objects(copy.term, RDF.type),
            is_collection=inventory_entry(record).is_collection,
            language_names=language_names(str(get_locale())),
            kinds=kinds if len(kinds) > 1 else [],
            kind=next((k for k in copy.statements.objects(copy.term, RDF.type) if k in kinds), ""),
            subjects=subjects,
            suggested=suggester.suggested_subjects(record, subjects.schemes) if subjects else [],
            file=services().media().attached(copy.term, copy.statements),
            thumbnail=thumbnail and image_url(plain(thumbnail)),
            collections=collections(),
            lease={"page": page, "seconds": REFRESH_SECONDS},
            holder=holder,
            **self._placed(findings, record_form),
            **self._conflict(stored),
        )

    def _sealed(self) -> str:
        copy = self.copy
        state = [copy.position, copy.access, copy.status, copy.collection, copy.profile]
        return _seal().dumps([copy.iri, copy.statements.text, *state])

    def _described(self) -> Description:
        return self._suggester.described(self.copy.edit())

    def _layout(self) -> list[FormField]:
        return self._suggester.layout(self._described())

    def _findings(self) -> list[tuple[str, Problem]]:
        """Validates the copy, and gives its blank nodes the labels that the findings use."""
        if not self.copy.statements:
            return []
        saved = services().trial_save(self.copy.edit(), actor())
        if saved is None:
            return []
        self.copy = self.copy.with_statements(self._described().statements)
        placed = {problem.message for _, problem in saved.findings}
        return saved.findings + [("", p) for p in saved.report.problems if p.message not in placed]

    @staticmethod
    def _placed(findings: list[tuple[str, Problem]], record_form: RecordForm) -> dict[str, Any]:
        """Each problem with the name of its field, and the same by that name."""
        names = {
            (f.subject, p): f.name for f in record_form.all_fields() for p in f.field.predicates
        }
        problems = {
            (names.get((focus, node(problem.property or ""))), problem.message): problem
            for focus, problem in findings
        }
        beside = defaultdict[str | None, list[Problem]](list)
        for (name, _), problem in problems.items():
            beside[name].append(problem)
        listed = [(name, problem) for (name, _), problem in problems.items()]
        violations = [entry for entry in listed if entry[1].severity is Severity.VIOLATION]
        return {"problems": violations or listed, "beside": dict(beside)}

    def _conflict(self, stored: Description | None) -> dict[str, Any]:
        """Who else saved the record meanwhile, and what they changed."""
        if not self.is_conflict:
            return {}
        change = services().revisions.last_change(self.copy.iri)
        versions = (each.statements if each else Statements() for each in (self.began_with, stored))
        return {"rival": change.actor, "rival_lines": list(map(lines_of, difference(*versions)))}
