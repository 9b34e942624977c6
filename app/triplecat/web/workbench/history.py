"""A description's revisions, and the way back to one."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.api.operations.redaction import Redact
from triplecat.curation.inventory import inventory_entry
from triplecat.model.accounts import Role
from triplecat.model.description import Change
from triplecat.model.namespaces import abbreviate, words_of
from triplecat.model.statements import Statements
from triplecat.model.terms import is_blank, is_iri, language_of, plain
from triplecat.web.auth.identity import actor, current_view, require
from triplecat.web.site import services, site
from triplecat.web.translation import languages
from triplecat.web.workbench import changes
from triplecat.web.workbench.confirmation import Question, ask, is_confirmed
from triplecat.web.workbench.form_options import collections
from triplecat.web.workbench.leased import require_free, title_of

routes = Blueprint("history", __name__, url_prefix="/curate")
routes.register_blueprint(changes.routes)

_MAX_STEPS = 50
_MAX_LINES = 300


def lines_of(statements: Statements) -> list[tuple[str, str, str | None]]:
    """Each value with the name of its field, and its language."""
    label = current_view().label

    def text(value: str) -> str:
        return plain(label(value, languages()) or value) if is_iri(value) else plain(value)

    triples = [triple for triple in statements if not is_blank(triple[2])][:_MAX_LINES]
    return [
        (gettext(words_of(plain(p))), abbreviate(text(v)) if is_iri(v) else text(v), language_of(v))
        for _, p, v in triples
    ]


@routes.get("/history")
def page() -> str:
    iri = request.args["uri"]
    found = services().revisions.entries(iri)
    versions = (step.revision.description for step in found)
    described = next((each for each in versions if each.statements), found[0].revision.description)
    offset = max(0, request.args.get("offset", 0, int))
    return render_template(
        "workbench/history.html",
        iri=iri,
        title=inventory_entry(described).title(languages()),
        steps=found[offset : offset + _MAX_STEPS],
        offset=offset,
        size=_MAX_STEPS,
        total=len(found),
        latest=found[0].revision,
        lines_of=lines_of,
        collections=collections(),
    )


@routes.post("/history")
def restore() -> ResponseReturnValue:
    """Saves an earlier revision as the newest."""
    iri = request.form["uri"]
    position, expected = (request.form.get(name, 0, int) for name in ("position", "expected"))
    require_free([iri])
    saved = services().writer.save(
        lambda: [services().revisions.restoring_edit(iri, position, expected)],
        Change("restore", actor()),
        drafts=True,
    )
    flash(gettext("Restored."))
    if any(before and before.is_public and after.draft for before, after in saved.changes):
        flash(gettext("Saved as a draft. It was public, and is withdrawn until it is mended."))
    restored = services().private_view.stored(iri)
    if restored and not (restored.is_public or restored.draft):
        flash(gettext("It stays hidden: restoring never publishes."))
    return redirect(url_for("editor.editor", uri=iri), 303)


@routes.post("/history/redact")
def redact() -> ResponseReturnValue:
    """Withholds the earlier versions from the public or, after asking, erases them."""
    iri = request.form["uri"]
    erases = request.form.get("do") == "erase"
    history = url_for(".page", uri=iri)
    if erases:
        require(Role.ADMINISTRATOR)
        earlier = [
            str(step.revision.position)
            for step in services().revisions.entries(iri)[1:]
            if step.revision.description.statements and not step.is_erased
        ]
        if not is_confirmed(earlier):
            explanation = gettext(
                "Versions to be erased: %(number)s. This cannot be undone. Backups and exports "
                "made before now still have the text.",
                number=len(earlier),
            )
            title = gettext("Erase the earlier versions of “%(title)s”?", title=title_of(iri))
            return ask(Question(title, explanation, {"erase": gettext("Erase")}, history), earlier)
    number = site().backend.run(Redact(iri, erases), actor=actor())
    if erases:
        flash(gettext("Earlier versions erased: %(number)s.", number=number))
    else:
        flash(gettext("Earlier versions withheld from the public: %(number)s.", number=number))
    return redirect(history, 303)
