"""The editor's routes: what each of its buttons does to the working copy."""

from contextlib import ExitStack
from dataclasses import replace
from urllib.parse import unquote

from flask import Blueprint, Response, flash, jsonify, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import get_locale, gettext

from triplecat.catalogue.write.edits import Edit
from triplecat.curation import new_records
from triplecat.curation.forms.rows import FormSubmission, tagged
from triplecat.curation.forms.suggestions import Suggester
from triplecat.curation.forms.working_copy import WorkingCopy
from triplecat.curation.media.uploads import fetched
from triplecat.formats.inputs import Input
from triplecat.model.accounts import Role
from triplecat.model.description import Access, Change, Status, collection_iri
from triplecat.model.errors import ConflictError, RefusedError, TriplecatError, UsageError
from triplecat.model.namespaces import DC, RDF, SKOS
from triplecat.model.options import choice
from triplecat.model.statements import Statements
from triplecat.model.terms import is_absolute_iri, node
from triplecat.web.auth.identity import actor, require
from triplecat.web.site import services, site
from triplecat.web.workbench.editor_page import EditorPage, current_suggester, unsealed
from triplecat.web.workbench.form_options import chosen_collection, collections
from triplecat.web.workbench.leased import open_elsewhere

routes = Blueprint("editor", __name__, url_prefix="/curate")


@routes.get("/edit")
def editor() -> ResponseReturnValue:
    """Opens a description in the editor. A deleted one leads to its history."""
    iri = request.args["uri"]
    revision = services().private_view.latest(iri)
    if revision and revision.description.statements:
        copy = WorkingCopy.of(revision)
        if copy.is_collection_name:
            copy = replace(copy, profile=new_records.for_collections(services().profiles).name)
        return EditorPage(copy, is_turtle="turtle" in request.args).rendered()
    if iri in collections():
        return EditorPage(_new_collection(iri, collections()[iri])).rendered(is_checked=False)
    return redirect(url_for("history.page", uri=iri), 303)


@routes.get("/new")
def new() -> ResponseReturnValue:
    """Opens the editor on a new collection, scheme, concept or record."""
    given = request.args
    base = site().settings.base
    if name := given.get("name", "").strip():
        iri = collection_iri(base, name)
        if services().private_view.stored(iri):
            return redirect(url_for(".editor", uri=iri), 303)
        copy = _new_collection(iri, name)
    elif "scheme" in given:
        iri = new_records.fresh_iri(base, "concept")
        term = node(iri)
        scheme = given["scheme"]
        facts = [(term, RDF.type, SKOS.Concept if scheme else SKOS.ConceptScheme)]
        if is_absolute_iri(scheme):
            facts.append((term, SKOS.inScheme, node(scheme)))
        copy = WorkingCopy.starting(Edit(iri, Statements.of(facts)))
    else:
        profile = services().profiles[given["profile"]]
        blank = new_records.blank(new_records.fresh_iri(base), profile, chosen_collection())
        copy = WorkingCopy.starting(current_suggester().filled(blank))
    return EditorPage(copy).rendered(is_checked=False)


@routes.post("/edit")
def submit() -> ResponseReturnValue:
    """Applies the form to the working copy, then does what the pressed button asks."""
    form = request.form
    suggester = current_suggester()
    action, _, argument = form.get("do", "save").partition(" ")
    page = EditorPage(_with_state(unsealed(form["copy"])), is_turtle="turtle" in form)
    if action == "take":
        require(Role.ADMINISTRATOR)
        site().leases.take_over(page.copy.iri, actor())
    try:
        page.copy = _with_input(page, suggester)
        page.copy = _with_file(page.copy, is_removed=action == "detach")
        if action == "tag" or (action == "save" and form.get("tag.text")):
            page.copy = _with_subject(page, _new_tag(suggester))
            page.is_tag_coined = True
        if action == "save":
            return _saved(page)
    except ConflictError:
        page.copy, page.began_with = services().revisions.rebased(page.copy)
        page.is_conflict = True
        return page.rendered(), 409
    except TriplecatError as error:
        page.error = str(error)
        page.turtle = None if isinstance(error, RefusedError) else form.get("turtle")
        return page.rendered(), 422
    if action == "subject" and is_absolute_iri(argument):
        page.copy = _with_subject(page, node(argument))
    elif action == "fill":
        page.copy = page.copy.with_statements(
            suggester.filled(page.copy.edit()).statements or Statements()
        )
    page.widened = argument if action == "add" else None
    page.is_turtle = action == "turtle" or (page.is_turtle and action != "form")
    return page.rendered()


@routes.post("/lease")
def lease() -> Response:
    """Takes, refreshes or releases the caller's lease, and names any other holder."""
    held = (request.form["uri"], actor(), request.form["page"])
    if "release" in request.form:
        site().leases.release(*held)
        return jsonify(holder=None)
    return jsonify(holder=site().leases.take(*held))


@routes.get("/complete")
def complete() -> Response:
    """The concepts that complete a typed text."""
    schemes = [node(iri) for iri in request.args.getlist("scheme") if is_absolute_iri(iri)]
    text = request.args.get("q", "")[:200]
    anywhere = "anywhere" in request.args
    found = current_suggester().completions(text, schemes[:20], anywhere=anywhere)
    return jsonify([{"iri": iri, "label": label} for iri, label in found])


def _new_collection(iri: str, title: str) -> WorkingCopy:
    profile = new_records.for_collections(services().profiles)
    copy = WorkingCopy.starting(new_records.blank(iri, profile, None))
    statements = copy.statements | Statements.of(
        [(copy.term, DC.title, tagged(title, str(get_locale())))]
    )
    return replace(copy, statements=statements, access=Access.PUBLIC, status=Status.COMPLETE)


def _with_state(copy: WorkingCopy) -> WorkingCopy:
    """The copy with the access, status and collection that the form gives."""
    form = request.form
    return replace(
        copy,
        access=choice(Access, form.get("access") or None) or copy.access,
        status=choice(Status, form.get("status")) or copy.status,
        collection=chosen_collection() if "collection" in form else copy.collection,
    )


def _with_input(page: EditorPage, suggester: Suggester) -> WorkingCopy:
    """The copy with what was typed in the form's fields or its Turtle."""
    form = request.form
    copy = page.copy
    base = site().settings.base
    if page.is_turtle:
        return services().revisions.with_turtle(copy, form["turtle"])
    statements = FormSubmission(
        page.record_form(), form, base, suggester.concept_named
    ).statements()
    kinds = page.kinds()
    kind = form.get("kind", "")
    if kind in kinds and kind not in statements.objects(copy.term, RDF.type):
        kept = (t for t in statements if t[:2] != (copy.term, RDF.type) or t[2] not in kinds)
        statements = Statements.of([*kept, (copy.term, RDF.type, kind)])
    before = suggester.described(copy.edit())
    return copy.with_statements(suggester.refilled(before, replace(before, statements=statements)))


def _with_file(copy: WorkingCopy, *, is_removed: bool) -> WorkingCopy:
    """The copy with the uploaded or linked file attached, or its file removed."""
    url = request.form.get("file_url", "").strip()
    with services().media() as media, ExitStack() as stack:
        if is_removed:
            return copy.with_statements(media.detach(copy.term, copy.statements))
        if sent := request.files.get("file"):
            given = Input.of_stream(sent.filename or "", sent.stream)
        elif url:
            given = stack.enter_context(fetched(site().settings, url))
        else:
            return copy
        stream = stack.enter_context(given.open())
        file, damage = media.add(stream, given.name, keep_location="keep_location" in request.form)
        if file.location_removed:
            flash(gettext("Its GPS position was removed from the public copy."))
        if damage:
            flash(gettext("The file seems damaged: %(reason)s", reason=damage))
        return copy.with_statements(media.attach(copy.term, copy.statements, file, copy.iri))


def _new_tag(suggester: Suggester) -> str:
    """Stores the free tag that the form describes, and returns its term."""
    form = request.form
    text = form.get("tag.text", "").strip()
    parent = form.get("tag-parent.iri", "")
    parent = (
        parent or suggester.only_concept(form.get("tag-parent.text", ""), (), anywhere=True) or ""
    )
    if not (text and is_absolute_iri(parent)):
        raise UsageError(gettext("A free tag needs a label, and a concept to go under."))
    label = tagged(text, form.get("tag.language") or str(get_locale()))
    edit = suggester.free_tag(label, node(parent), require(Role.CURATOR).full_name or actor())
    services().writer.save(lambda: [edit], Change("tag", actor()))
    return node(edit.iri)


def _with_subject(page: EditorPage, concept: str) -> WorkingCopy:
    field = page.subject_field()
    copy = page.copy
    predicate = field.predicates[0] if field else DC.subject
    return copy.with_statements(copy.statements | Statements.of([(copy.term, predicate, concept)]))


def _saved(page: EditorPage) -> ResponseReturnValue:
    copy = page.copy
    if not copy.statements:
        raise UsageError(gettext("There is nothing to save yet."))
    if holder := open_elsewhere().get(copy.iri):
        page.error = gettext(
            "Not saved: %(user)s is editing this. What you typed is still here. Save it when "
            "they have finished.",
            user=holder,
        )
        return page.rendered(), 409
    edit = copy.edit()
    if copy.is_collection_name:
        # A name alone is no description, so the rules for those wait until there is more.
        edit = replace(edit, profile=new_records.for_records(services().profiles)[0].name)
    saved = services().writer.save(lambda: [edit], Change("edit", actor()), drafts=True)
    before, after = next((c for c in saved.changes if c[1].term == copy.term), (None, None))
    if before and after and before.is_public and after.draft:
        flash(gettext("Saved as a draft. It was public, and is withdrawn until it is mended."))
    elif after:
        flash(gettext("Saved as a draft.") if after.draft else gettext("Saved."))
    else:
        flash(gettext("Nothing has changed."))
    if after and after.draft and after.access is Access.PUBLIC and copy.iri in collections():
        name = unquote(copy.iri.removeprefix(f"{site().settings.base}collection/"))
        flash(gettext("Until it is complete, visitors see it as “%(name)s”.", name=name))
    members = [(old, new) for old, new in saved.changes if old and new.collection == copy.iri]
    if hidden := sum(old.is_public and not new.is_public for old, new in members):
        flash(gettext("Hidden with their collection: %(number)s.", number=hidden))
    if shown := sum(new.is_public and not old.is_public for old, new in members):
        flash(gettext("Published with their collection: %(number)s.", number=shown))
    return redirect(url_for(".editor", uri=copy.iri, turtle=1 if page.is_turtle else None), 303)
