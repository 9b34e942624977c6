"""Writes an Atom feed (RFC 4287)."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from triplecat.formats.xml.markup import DECLARATION, attributes, element

OPENSEARCH = "http://a9.com/-/spec/opensearch/1.1/"


@dataclass(kw_only=True)
class AtomEntry:
    """One entry of a feed. Optional parts that are empty are not written."""

    id: str
    title: str
    updated: str
    link: str
    published: str = ""
    summary: str = ""
    authors: list[str] = field(default_factory=list)
    # Each is a term and its label.
    categories: list[tuple[str, str]] = field(default_factory=list)


@dataclass(kw_only=True)
class AtomFeed:
    """A feed whose id is its own address. Optional parts that are empty are not written."""

    address: str
    title: str
    updated: str
    author: str
    entries: list[AtomEntry]
    subtitle: str = ""
    # The web page that shows the same entries.
    page: str = ""
    # For a feed of search results: how many there are on all pages.
    total_results: int | None = None

    def xml(self) -> str:
        namespaces = {"xmlns": "http://www.w3.org/2005/Atom"}
        if self.total_results is not None:
            namespaces["xmlns:os"] = OPENSEARCH
        lines = [
            f"{DECLARATION}<feed{attributes(namespaces)}>",
            element("id", self.address),
            element("title", self.title),
        ]
        if self.subtitle:
            lines.append(element("subtitle", self.subtitle))
        lines += [element("updated", self.updated), _author(self.author)]
        lines.append(_empty("link", rel="self", href=self.address))
        if self.page:
            lines.append(_empty("link", href=self.page))
        if self.total_results is not None:
            lines.append(element("os:totalResults", str(self.total_results)))
        for entry in self.entries:
            lines += ["<entry>", *_entry_lines(entry), "</entry>"]
        return "\n".join([*lines, "</feed>\n"])


def _entry_lines(entry: AtomEntry) -> Iterator[str]:
    yield element("id", entry.id)
    yield element("title", entry.title)
    yield element("updated", entry.updated)
    yield _empty("link", href=entry.link)
    if entry.published:
        yield element("published", entry.published)
    if entry.summary:
        yield element("summary", entry.summary)
    yield from map(_author, entry.authors)
    for term, label in entry.categories:
        yield _empty("category", term=term, label=label)


def _author(name: str) -> str:
    return f"<author>{element('name', name)}</author>"


def _empty(name: str, **values: str) -> str:
    return f"<{name}{attributes(values)}/>"
