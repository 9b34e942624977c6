"""Deletes descriptions or a collection, after asking."""

from flask import flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import format_decimal, gettext, ngettext

from triplecat.catalogue.write.edits import Edit
from triplecat.model.description import Access, Change
from triplecat.model.errors import ConflictError, UsageError
from triplecat.model.statements import Statements
from triplecat.web.auth.identity import actor
from triplecat.web.site import services
from triplecat.web.translation import languages
from triplecat.web.workbench.changes import offer_undo
from triplecat.web.workbench.confirmation import MOST_NAMED, Question, ask, is_confirmed
from triplecat.web.workbench.form_options import back, collections
from triplecat.web.workbench.leased import require_free, title_of


def delete(iris: list[str]) -> ResponseReturnValue:
    """Asks, and then deletes all of `iris` as one change."""
    known = collections()
    if len(iris) == 1 and iris[0] in known:
        return _delete_collection(iris[0], known[iris[0]])
    if not known.keys().isdisjoint(iris):
        raise UsageError("A collection is deleted by itself, from its own page.")
    view = services().private_view
    iris = [iri for iri in iris if view.stored(iri)]
    if not iris:
        flash(gettext("Nothing is selected."))
        return back(url_for("records.records"))
    require_free(iris)
    if not is_confirmed(iris):
        return ask(_question(iris), iris)
    saved = services().writer.save(
        lambda: [Edit(iri, Statements()) for iri in iris if view.stored(iri)],
        Change("delete", actor()),
    )
    flash(gettext("Deleted: %(number)s. They can be restored.", number=saved.report.deleted))
    offer_undo(saved.report.change)
    return back(url_for("records.records"))


def _question(iris: list[str]) -> Question:
    if len(iris) == 1:
        title = gettext("Delete “%(title)s”?", title=title_of(iris[0]))
        cancel = url_for("editor.editor", uri=iris[0])
    else:
        title = gettext("Delete %(number)s records?", number=format_decimal(len(iris)))
        cancel = url_for("records.records")
    return Question(
        title,
        gettext("To be deleted: %(number)s. It can be undone.", number=format_decimal(len(iris))),
        {"delete": gettext("Delete")},
        request.form.get("cancel") or request.form.get("back") or cancel,
        [title_of(iri) for iri in iris[:MOST_NAMED]] if len(iris) > 1 else [],
        len(iris),
    )


def _delete_collection(iri: str, title: str) -> ResponseReturnValue:
    """Deletes a collection with its records, or takes them out of it."""
    members = _members(iri)
    concerned = [iri, *members]
    require_free(concerned)
    if not is_confirmed(concerned):
        return ask(_collection_question(iri, title, members), concerned)
    deletes_records = request.form.get("answer") == "delete"

    def edits() -> list[Edit]:
        if set(_members(iri)) != set(members):
            raise ConflictError(f"The records of {title} have changed meanwhile.")
        described = services().private_view.stored(iri)
        own = [Edit(iri, Statements())] if described else []
        if deletes_records:
            return [*own, *(Edit(member, Statements()) for member in members)]
        # Also for a record whose own embargo would otherwise publish it one day.
        access = Access.PRIVATE if described and described.access is not Access.PUBLIC else None
        return [*own, *(Edit(member, collection="", access=access) for member in members)]

    change = Change("delete", actor(), title)
    saved = services().writer.save(edits, change, drafts=not deletes_records)
    number = format_decimal(len(members))
    if deletes_records:
        flash(gettext("The collection is deleted, with its records: %(number)s.", number=number))
    else:
        flash(gettext("The collection is deleted. Records kept: %(number)s.", number=number))
    offer_undo(saved.report.change)
    return redirect(url_for("records.home"), 303)


def _members(collection: str) -> list[str]:
    """The records of a collection, with any collections that were put into it."""
    inventory = services().inventory
    entries = [entry for _, entry in inventory.listed(collection, languages())]
    entries += inventory.described_collections().values()
    return [e.iri for e in entries if e.collection == collection and e.iri != collection]


def _collection_question(iri: str, title: str, members: list[str]) -> Question:
    answers = {"keep": gettext("Delete")}
    explanation = gettext("It has no records.")
    if members:
        answers = {
            "keep": gettext("Delete it and keep its records"),
            "delete": gettext("Delete it and its records"),
        }
        explanation = ngettext(
            "It has %(number)s record. If kept, it is in no collection, and stays hidden if it "
            "is hidden now.",
            "It has %(number)s records. Those that are kept are in no collection, and stay "
            "hidden if they are hidden now.",
            len(members),
            number=format_decimal(len(members)),
        )
    return Question(
        gettext("Delete the collection “%(title)s”?", title=title),
        explanation,
        answers,
        url_for("records.records", collection=iri),
        [title_of(member) for member in members[:MOST_NAMED]],
        len(members),
    )
