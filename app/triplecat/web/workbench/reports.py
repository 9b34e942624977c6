"""What staff take out of the catalogue: exports, and the state of its records."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from triplecat.api.operations.reads import ExportTriples
from triplecat.formats.rdf.writer import SYNTAXES, syntax_named
from triplecat.model.export_formats import EXPORT_FORMATS, export_format
from triplecat.web.downloads import download, privacy_warnings, streamed
from triplecat.web.site import services, site
from triplecat.web.translation import languages
from triplecat.web.workbench.form_options import chosen_collection, collections

routes = Blueprint("reports", __name__, url_prefix="/curate")

_PAGE = 100


@routes.get("/export")
def export() -> ResponseReturnValue:
    """The export form, or the download that it asks for."""
    if not (name := request.args.get("format")):
        formats = [(each.name, each.label) for each in (*SYNTAXES, *EXPORT_FORMATS)]
        return render_template("workbench/export.html", formats=formats, collections=collections())
    collection, private = chosen_collection() or None, "all" in request.args
    if format := export_format(name):
        return download(format, (), collection, private=private)
    syntax = syntax_named(name, EXPORT_FORMATS)
    warnings = privacy_warnings((), collection, syntax.name) if private else []
    response = streamed(
        site().backend.run(ExportTriples((), collection, private)), syntax, warnings
    )
    response.headers["Content-Disposition"] = f'attachment; filename="records.{syntax.extension}"'
    return response


@routes.get("/quality")
def quality() -> str:
    """The page on the records' completeness, and on those that Europeana would not take."""
    offset = max(0, request.args.get("offset", 0, int))
    found = services().quality(chosen_collection() or None)
    obstacle = request.args.get("obstacle")
    held = [entry for entry in found.held_back if not obstacle or obstacle in entry[1]]
    return render_template(
        "workbench/quality.html",
        quality=found,
        held=[(item, item.title(languages()), why) for item, why in held[offset : offset + _PAGE]],
        total=len(held),
        offset=offset,
        size=_PAGE,
        collections=collections(),
        profiles=services().profiles,
    )
