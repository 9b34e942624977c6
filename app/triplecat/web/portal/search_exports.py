"""Search results as a spreadsheet and as a feed, and the OpenSearch description."""

import csv
import io
import re
from datetime import UTC, datetime
from urllib.parse import urlencode
from xml.etree import ElementTree

from flask import request

from triplecat.formats.tabular.exact_table import guarded
from triplecat.model.search import Results, Search
from triplecat.web.site import services, site

_COLUMNS = ("iri", "title", "creator", "year", "type", "snippet")
_FORBIDDEN_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OPENSEARCH = "http://a9.com/-/spec/opensearch/1.1/"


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
    feed = ElementTree.Element(
        "feed", {"xmlns": "http://www.w3.org/2005/Atom", "xmlns:os": _OPENSEARCH}
    )
    _add(feed, "id", address)
    _add(feed, "title", f"{settings.title}: {search.text}" if search.text else settings.title)
    _add(feed, "updated", max(times.values(), default=f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"))
    _add(feed, "link", rel="self", href=address)
    _add(_add(feed, "author"), "name", settings.title)
    _add(feed, "os:totalResults", str(results.total))
    for hit in results.results:
        entry = _add(feed, "entry")
        for name, text in (("id", hit.iri), ("title", hit.title), ("updated", times[hit.iri])):
            _add(entry, name, text)
        _add(entry, "summary", hit.snippet)
        _add(entry, "link", href=f"{settings.base}resource?{urlencode({'uri': hit.iri})}")
    return _written(feed)


def opensearch() -> bytes:
    settings = site().settings
    root = ElementTree.Element("OpenSearchDescription", xmlns=_OPENSEARCH)
    _add(root, "ShortName", settings.title[:16])
    _add(root, "Description", f"Search {settings.title}")
    _add(root, "InputEncoding", "UTF-8")
    template = f"{settings.base}search?q={{searchTerms}}"
    _add(root, "Url", type="text/html", template=template)
    _add(root, "Url", type="application/atom+xml", template=f"{template}&format=atom")
    return _written(root)


def _add(
    parent: ElementTree.Element, name: str, text: str = "", **attributes: str
) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, name, attributes)
    element.text = _FORBIDDEN_IN_XML.sub(" ", text)
    return element


def _written(root: ElementTree.Element) -> bytes:
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))
