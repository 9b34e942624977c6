"""The page on which people write SPARQL queries and read their results."""

import json
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from flask import Response, render_template
from flask_babel import gettext

from triplecat.api.operations.reads import RunQuery
from triplecat.model.errors import QueryError
from triplecat.model.statements import Statements
from triplecat.model.terms import is_absolute_iri, node
from triplecat.sparql import messages
from triplecat.sparql.examples import with_prefixes
from triplecat.sparql.messages import Query
from triplecat.web.errors import problem_of
from triplecat.web.portal.presenter import DisplayValue, Presenter
from triplecat.web.site import services, site

_PAGE_ROWS = 1000
_PAGE_BYTES = 4 * 2**20


def blank_page() -> str:
    """The query page before any query has been run."""
    return _rendered(None)


def _rendered(text: str | None, **shown: Any) -> str:
    examples = services().sparql_examples()
    text = next(iter(examples.values()), "SELECT * { ?s ?p ?o } LIMIT 20") if text is None else text
    return render_template("sparql.html", text=text, examples=examples, **shown)


def result_page(query: Query) -> Response:
    """Runs a query and shows its result in the query page."""
    query = replace(query, text=with_prefixes(query.text))
    try:
        answer = site().backend.run(RunQuery(query))
    except QueryError as error:
        page = _rendered(query.text, error=str(error))
        return Response(page, status=problem_of(error)["status"])
    is_graph = answer.media_type != messages.JSON.media_type
    names = ("ttl", "jsonld", "rdfxml", "nt") if is_graph else ("csv", "tsv", "json", "xml")
    scope = {"all": "true"} if query.private else {}
    downloads = [
        (name, "?" + urlencode({"query": query.text, "format": name} | scope)) for name in names
    ]
    shown: dict[str, Any] = {"downloads": downloads}
    if len(answer.body) > _PAGE_BYTES:
        shown["notice"] = gettext("The result is too large to show here. Download it instead.")
    elif is_graph:
        shown["turtle"] = answer.body.decode()
    elif "boolean" in (content := json.loads(answer.body)):
        shown["notice"] = gettext("Yes.") if content["boolean"] else gettext("No.")
    else:
        shown |= _table(content["head"]["vars"], content["results"]["bindings"])
    return Response(_rendered(query.text, **shown))


def _table(columns: list[str], rows: list[dict[str, Any]]) -> dict[str, Any]:
    presenter = Presenter(Statements())

    def cell(term: dict[str, Any]) -> DisplayValue:
        if term.get("type") == "uri" and is_absolute_iri(term["value"]):
            return replace(presenter.link(node(term["value"])), text=term["value"], language=None)
        return DisplayValue(str(term.get("value", "")), term.get("xml:lang"))

    cells = [[cell(row.get(column, {})) for column in columns] for row in rows[:_PAGE_ROWS]]
    return {"columns": columns, "rows": cells, "total": len(rows)}
