"""Finds the stored record that a link by key means, when its own load lacks that record."""

from triplecat.catalogue.ingest.fingerprint import key_of
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import collection_iri
from triplecat.model.problem import Problem
from triplecat.model.terms import node, plain
from triplecat.storage.record_keys import RecordKeys


def stored_targets(
    workspace: Workspace, hints: SourceHints, collection: str | None, notes: list[Problem]
) -> dict[str, str]:
    """The stored record's term for each link that was minted from a key, and leads elsewhere.

    Among several records with the key, the one in the load's collection is meant.
    """
    base, journal = workspace.repository.settings.base, workspace.journal
    keys = RecordKeys(journal, base)
    wanted = collection_iri(base, collection) if collection else None
    targets: dict[str, str] = {}
    unsettled = []
    for term, key in hints.linked_keys.items():
        if term in hints.minted:
            continue
        iris = {plain(term), *keys.find(key_of(f"id {key}"))}
        stored = list(filter(None, map(journal.stored, iris)))
        candidates = [each for each in stored if each.collection == wanted] or stored
        if len(candidates) != 1:
            unsettled.append(key)
        elif candidates[0].iri != plain(term):
            targets[term] = node(candidates[0].iri)
    if unsettled:
        listed = ", ".join(unsettled[:10])
        message = f"Links name keys that no record has, or that several have: {listed}."
        notes.append(Problem(message=message))
    return targets
