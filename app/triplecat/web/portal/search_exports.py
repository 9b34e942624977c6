"""Search results as a spreadsheet and as a feed, and the OpenSearch description."""

import csv
import io
from datetime import UTC, datetime
from urllib.parse import urlencode
from xml.etree import ElementTree

from flask import request

from triplecat.formats.tabular.exact_table import guarded
from triplecat.formats.xml.atom import OPENSEARCH, AtomEntry, AtomFeed
from triplecat.formats.xml.markup import FORBIDDEN
from triplecat.model.search import Results, Search
from triplecat.web.site import services, site

_COLUMNS = ("iri", "title", "creator", "year", "type", "snippet")


def as_csv(results: Results) -> bytes:
    """The results as CSV, with a byte-order mark, without which Excel misreads UTF-8."""
    writer = csv.writer(output := io.StringIO())
    writer.writerow(_COLUMNS)
    for hit in results.results:
        writer.writerow(guarded(getattr(hit, column) or "") for column in _COLUMNS)
    return output.getvalue().encode("utf-8-sig")


def as_atom(search: Search, results: Results) -> bytes:
    settings = site().settings
    address = f"{settings.base}search?{urlencode(list(request.args.items(multi=True)))}"
    # A hit may have been withdrawn since the search, and its entry still needs a time.
    revisions = (services().private_view.latest(hit.iri) for hit in results.results)
    times = {revision.description.iri: revision.time for revision in revisions if revision}
    entries = [
        AtomEntry(
            id=hit.iri,
            title=hit.title,
            updated=times[hit.iri],
            summary=hit.snippet,
            link=f"{settings.base}resource?{urlencode({'uri': hit.iri})}",
        )
        for hit in results.results
    ]
    feed = AtomFeed(
        address=address,
        title=f"{settings.title}: {search.text}" if search.text else settings.title,
        updated=max(times.values(), default=f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"),
        author=settings.title,
        total_results=results.total,
        entries=entries,
    )
    return feed.xml().encode()


def opensearch() -> bytes:
    settings = site().settings
    root = ElementTree.Element("OpenSearchDescription", xmlns=OPENSEARCH)
    _add(root, "ShortName", settings.title[:16])
    _add(root, "Description", f"Search {settings.title}")
    _add(root, "InputEncoding", "UTF-8")
    template = f"{settings.base}search?q={{searchTerms}}"
    _add(root, "Url", type="text/html", template=template)
    _add(root, "Url", type="application/atom+xml", template=f"{template}&format=atom")
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _add(parent: ElementTree.Element, name: str, text: str = "", **attributes: str) -> None:
    ElementTree.SubElement(parent, name, attributes).text = FORBIDDEN.sub(" ", text)
