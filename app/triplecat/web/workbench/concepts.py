"""The vocabularies, their concepts, and the free tags that wait to be promoted."""

from flask import Blueprint, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.catalogue.write.edits import Edit
from triplecat.discovery.analysis import folded
from triplecat.model.description import Change
from triplecat.model.errors import NotFoundError
from triplecat.model.namespaces import RDF, SKOS, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import is_absolute_iri, node, plain
from triplecat.web.auth.identity import actor, current_view
from triplecat.web.site import services
from triplecat.web.translation import languages
from triplecat.web.workbench.form_options import back
from triplecat.web.workbench.leased import require_free

routes = Blueprint("concepts", __name__, url_prefix="/curate/concepts")

_MAX_LISTED = 500
_PAGE = 100


@routes.get("")
def page() -> str:
    view = current_view()
    scheme = request.args.get("scheme", "")
    text = request.args.get("q", "")
    scheme = scheme if is_absolute_iri(scheme) else ""

    def listed(predicate: str, value: str) -> dict[str, str]:
        terms = view.linking(predicate, value, _MAX_LISTED)
        labels = {plain(term): plain(view.label(term, languages()) or term) for term in terms}
        return dict(sorted(labels.items(), key=lambda entry: folded(entry[1])))

    concepts = listed(SKOS.inScheme, node(scheme)) if scheme and not text else {}
    if text:
        concepts |= (
            services().suggester(languages()).hidden_tags(text, node(scheme) if scheme else None)
        )
        for hit in services().completions(text, scheme or None, languages()):
            concepts[str(hit["iri"])] = str(hit["label"])
    return render_template(
        "workbench/concepts.html",
        schemes=listed(RDF.type, SKOS.ConceptScheme),
        scheme=scheme,
        concepts=concepts,
        is_cut=len(concepts) == _MAX_LISTED,
        tags=listed(RDF.type, TC.FreeTag),
        stored=view.stored,
    )


@routes.get("/hidden")
def hidden() -> str:
    """The agents, places and concepts that visitors do not see."""
    offset = max(0, request.args.get("offset", 0, int))
    found, total = services().hidden_context(offset, _PAGE)
    return render_template(
        "workbench/held.html", hidden=found, offset=offset, size=_PAGE, total=total
    )


@routes.post("")
def promote() -> ResponseReturnValue:
    """Makes a free tag a full concept."""
    iri = request.form["uri"]
    require_free([iri])

    def edits() -> list[Edit]:
        if not (tag := services().private_view.stored(iri)):
            raise NotFoundError(f"Nothing is described as {iri}.")
        return [
            Edit(iri, Statements.of(t for t in tag.statements if t[1:] != (RDF.type, TC.FreeTag)))
        ]

    services().writer.save(edits, Change("promote", actor()))
    flash(gettext("It is a full concept now."))
    return back(url_for(".page"))
