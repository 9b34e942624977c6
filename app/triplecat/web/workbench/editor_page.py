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

from triplecat.catalogue.save import save
from triplecat.curation import new_records
from triplecat.curation.forms.layout import FormField
from triplecat.curation.forms.messages import in_plain_words
from triplecat.curation.forms.rows import FilledField, RecordForm
from triplecat.curation.forms.suggestions import Suggester
from triplecat.curation.forms.working_copy import WorkingCopy
from triplecat.curation.history import difference
from triplecat.curation.inventory import item_of
from triplecat.curation.leases import REFRESH_SECONDS
from triplecat.curation.media.service import MediaService
from triplecat.formats.rdf import writer
from triplecat.model.accounts import Role
from triplecat.model.description import Access, Change, Description, Status
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import DC, EDM, RDF, SKOS
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import silent
from triplecat.model.statements import Statements
from triplecat.model.terms import node, plain
from triplecat.profiles.ontology import element_of
from triplecat.web.auth.identity import actor, may
from triplecat.web.portal.presenter import image_url
from triplecat.web.site import site
from triplecat.web.translation import languages
from triplecat.web.workbench.form_options import collections
from triplecat.web.workbench.history import lines_of


def assistant() -> Suggester:
    return Suggester(site().backend.repository, site().backend.indexed(silent), languages())


def unsealed(text: str) -> WorkingCopy:
    try:
        iri, said, position, access, status, *others = _seal().loads(text)
    except BadData:
        raise UsageError("This form did not come from this catalogue's editor.") from None
    return WorkingCopy(iri, Statements(said), position, Access(access), Status(status), *others)


@cache
def language_names(locale: str) -> list[tuple[str, str]]:
    return sorted((code, name) for code, name in Locale(locale).languages.items() if len(code) == 2)


def _seal() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], "working copy")


@dataclass
class EditorPage:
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
    _helper: Suggester = field(default_factory=assistant)

    def sheet(self) -> RecordForm:
        return RecordForm(self.copy.term, self.copy.statements, self._layout(), self._helper.name)

    def kinds(self) -> list[str]:
        library, record = site().backend.repository.library, self._described()
        return new_records.kinds_of(library[record.profiles[0]]) if record.is_record else []

    def subject_field(self) -> FormField | None:
        fields = (f for f in self._layout() if f.is_repeatable and not f.fills_others)
        return next((f for f in fields if element_of(f.predicates[0]) == DC.subject), None)

    def rendered(self, *, is_checked: bool = True) -> str:
        repository, helper = site().backend.repository, self._helper
        stored = repository.journal.stored(self.copy.iri)
        findings = self._findings() if is_checked else []
        if not self.is_turtle:
            layout = self._layout()
            findings = [
                (n, replace(p, message=in_plain_words(p.message, layout))) for n, p in findings
            ]
        copy, record, sheet = self.copy, self._described(), self.sheet()
        subjects, page = self.subject_field(), secrets.token_hex(8)
        groups = defaultdict[str, list[FilledField]](list)
        for filled in sheet.fields:
            groups[filled.field.group].append(filled)
        kinds, thumbnail = self.kinds(), copy.statements.value(copy.term, EDM.object)
        take = may(Role.CURATOR) and stored
        return render_template(
            "curate/editor.html",
            page=self,
            copy=copy,
            sealed=self._sealed(),
            stored=stored,
            record=record,
            title=item_of(record).title(languages()) if item_of(record).titles else None,
            is_unsaved=request.method == "POST",
            sheet=sheet,
            groups=groups,
            unshown=lines_of(sheet.unshown()),
            turtle=self.turtle or writer.write(copy.statements.text, writer.TURTLE).decode(),
            language=str(get_locale()),
            label=helper.choice_label,
            class_label=helper.class_label,
            plain=plain,
            is_scheme=SKOS.ConceptScheme in copy.statements.objects(copy.term, RDF.type),
            is_collection=item_of(record).is_collection,
            language_names=language_names(str(get_locale())),
            kinds=kinds if len(kinds) > 1 else [],
            kind=next((k for k in copy.statements.objects(copy.term, RDF.type) if k in kinds), ""),
            subjects=subjects,
            suggested=helper.suggested_subjects(record, subjects.schemes) if subjects else [],
            file=MediaService(repository).attached(copy.term, copy.statements),
            thumbnail=thumbnail and image_url(plain(thumbnail)),
            collections=collections(),
            lease={"page": page, "seconds": REFRESH_SECONDS},
            holder=site().leases.take(copy.iri, actor(), page)
            if take
            else site().leases.holder(copy.iri),
            **self._placed(findings, sheet),
            **self._conflict(stored),
        )

    def _sealed(self) -> str:
        copy = self.copy
        state = [copy.position, copy.access, copy.status, copy.collection, copy.profile]
        return _seal().dumps([copy.iri, copy.statements.text, *state])

    def _described(self) -> Description:
        return self._helper.described(self.copy.edit())

    def _layout(self) -> list[FormField]:
        return self._helper.layout(self._described())

    def _findings(self) -> list[tuple[str, Problem]]:
        """Also gives the copy's blank nodes the labels by which the findings know them."""
        repository = site().backend.repository
        if repository.is_being_written or not self.copy.statements:
            return []
        edit = replace(self.copy.edit(), expected=None)
        saved = save(repository, lambda: [edit], Change("edit", actor()), dry_run=True)
        self.copy = self.copy.saying(self._described().statements)
        placed = {problem.message for _, problem in saved.findings}
        return saved.findings + [("", p) for p in saved.report.problems if p.message not in placed]

    @staticmethod
    def _placed(findings: list[tuple[str, Problem]], sheet: RecordForm) -> dict[str, Any]:
        """Each problem with the name of its field, and the same by that name."""
        names = {(f.subject, p): f.name for f in sheet.all_fields() for p in f.field.predicates}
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
        if not self.is_conflict:
            return {}
        change = site().backend.repository.journal.history(self.copy.iri)[-1][1]
        versions = (each.statements if each else Statements() for each in (self.began_with, stored))
        return {"rival": change.actor, "rival_lines": list(map(lines_of, difference(*versions)))}
