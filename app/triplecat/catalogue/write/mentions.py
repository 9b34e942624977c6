"""Which descriptions link to an IRI, once a changeset is applied."""

import re
from collections.abc import Iterator

from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import Description
from triplecat.model.terms import document_of, node, plain

_LINK = re.compile(r"^\S+ \S+ <([^>]*)> \.$", re.M)
_TABLES = (
    "DROP TABLE IF EXISTS mention",
    """CREATE TABLE mention (
        target TEXT, source TEXT, is_published INTEGER, PRIMARY KEY (target, source)
    ) WITHOUT ROWID""",
)


def links_of(description: Description | None) -> dict[str, bool]:
    """The IRIs that it links to, each with whether a field that is not for staff only does."""
    if not (description and description.statements):
        return {}
    links = dict.fromkeys(_LINK.findall(description.statements.text), not description.staff_only)
    if description.staff_only:
        links |= dict.fromkeys(_LINK.findall(description.published.text), True)
    if description.collection:
        links[description.collection] = True
    links.pop(description.iri, None)
    return links


class Mentions:
    """The links of the descriptions given to `add`, and for all others those in the graph."""

    def __init__(self, workspace: Workspace) -> None:
        self._database = workspace.database
        self._graph = workspace.repository.graph
        self._journal = workspace.journal
        self._added: set[str] = set()
        for statement in _TABLES:
            self._database.execute(statement)

    def add(self, source: str, links: dict[str, bool]) -> None:
        """Notes the links of `source`, in place of its stored ones."""
        self._added.add(source)
        rows = ((target, source, is_published) for target, is_published in links.items())
        self._database.executemany("REPLACE INTO mention VALUES (?, ?, ?)", rows)

    def added(self, target: str) -> Iterator[tuple[str, bool]]:
        """The added descriptions that mention `target`, each with whether it may publish that."""
        query = "SELECT source, is_published FROM mention WHERE target = ?"
        return self._database.execute(query, (target,))

    def stored(self, target: str, *, in_public: bool) -> Iterator[str]:
        """The other descriptions that mention `target`: in public, or else only for staff."""
        for subject in self._graph.linking(node(target), in_public=in_public):
            for root in map(plain, self._graph.roots_of(subject, private=True)):
                source = root if self._journal.stored(root) else document_of(root)
                if source not in self._added and source != target:
                    yield source
