"""Finds out whether the graph and the search index hold just what the journal says."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from tantivy import Query, Searcher

from triplecat.catalogue.repository import Repository
from triplecat.discovery.index import Snapshot, labelled_terms
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress, tracked
from triplecat.profiles.vocabularies import starters

_EXAMPLES = 100
_ADVICE = "'triplecat rebuild' mends that."


def disagreements(repository: Repository, snapshot: Snapshot, progress: Progress) -> list[Problem]:
    """Nothing may write meanwhile."""
    faults = (
        _of_journal(repository),
        _of_graph(repository, progress),
        _of_index(repository, snapshot),
    )
    return [
        Problem(record=iri, message=message, severity=Severity.VIOLATION)
        for found in faults
        for iri, message in islice(found, _EXAMPLES)
    ]


def _of_journal(repository: Repository) -> Iterator[tuple[str | None, str]]:
    for (verdict,) in repository.journal.rows("PRAGMA quick_check"):
        if verdict != "ok":
            yield None, f"The journal is damaged: {verdict}. Restore a backup."


def _of_graph(repository: Repository, progress: Progress) -> Iterator[tuple[str | None, str]]:
    revisions = tracked(repository.journal.current(private=True), progress, "Comparing", None)
    lacking, surplus = repository.graph.compare(revisions)
    for subject in lacking:
        yield subject, f"The graph lacks triples that the journal has. {_ADVICE}"
    if surplus:
        yield None, f"The graph has {surplus:,} triples that the journal has not. {_ADVICE}"


def _of_index(repository: Repository, snapshot: Snapshot) -> Iterator[tuple[str | None, str]]:
    records, graph = snapshot.records, repository.graph
    indexed = dict(records.search(Query.all_query(), records.num_docs + 1, False, "position").hits)
    if len(indexed) < records.num_docs:
        yield None, f"The search index has a record twice. {_ADVICE}"
    terms = _iris(snapshot.terms)
    terms.subtract(fields["iri"][0] for fields in labelled_terms(graph, "", starters()))
    for revision in repository.journal.current(private=False):
        description = revision.description
        if description.is_record and indexed.pop(revision.position, None) is None:
            yield description.iri, f"The search index lacks its newest revision. {_ADVICE}"
        found = labelled_terms(
            graph, description.iri, description.statements, description.is_record
        )
        terms.subtract(fields["iri"][0] for fields in found)
    for address in indexed.values():
        yield records.doc(address)["iri"][0], f"The search index has a past revision. {_ADVICE}"
    for iri in (iri for iri, surplus in terms.items() if surplus):
        yield iri, f"The search index differs from the journal on its labels. {_ADVICE}"


def _iris(searcher: Searcher) -> Counter[str]:
    hits = searcher.search(Query.all_query(), searcher.num_docs + 1, False).hits
    return Counter(searcher.doc(address)["iri"][0] for _, address in hits)
