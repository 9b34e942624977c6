"""How complete the records are, field by field, and what keeps each from Europeana."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import lru_cache

from triplecat.catalogue.repository import Repository
from triplecat.curation.forms.layout import FormField, layout_of
from triplecat.curation.forms.messages import in_plain_words
from triplecat.curation.inventory import InventoryEntry, inventory_entry
from triplecat.exports import europeana
from triplecat.exports.context import UnfitError
from triplecat.exports.edm import TOPICS
from triplecat.model.description import Description


@dataclass
class Quality:
    """The completeness of a set of records, and how many are ready for Europeana."""

    records: Counter[str] = field(default_factory=Counter)
    # For each profile: its fields, with the number of records that have each.
    filled: dict[str, list[tuple[FormField, int]]] = field(default_factory=dict)
    ready: int = 0
    obstacles: Counter[str] = field(default_factory=Counter)
    held_back: list[tuple[InventoryEntry, tuple[str, ...]]] = field(default_factory=list)


@lru_cache(2)
def quality_of(repository: Repository, position: int, collection: str | None) -> Quality:
    """Examines a collection's records, or all. `position` only keys the cache."""
    quality = Quality()
    counts = defaultdict[str, Counter[str]](Counter)
    profiles = repository.library
    # Records with the same obstacles share one tuple.
    shared: dict[tuple[str, ...], tuple[str, ...]] = {}
    fields = lru_cache(None)(
        lambda name: layout_of(profiles[name], tuple(profiles[name].record_shapes))
    )
    for revision in repository.journal.current(private=True, collection=collection):
        record = revision.description
        if not record.is_record:
            continue
        item = inventory_entry(record)
        if item.is_collection:
            continue
        used = {line.split(" ", 2)[1] for line in record.statements.matching(record.term)}
        for name in record.profiles:
            quality.records[name] += 1
            counts[name].update(f.key for f in fields(name) if not used.isdisjoint(f.predicates))
        reasons = _obstacles(record)
        if reasons:
            quality.obstacles.update(reasons)
            quality.held_back.append((item, shared.setdefault(reasons, reasons)))
        else:
            quality.ready += 1
    quality.filled = {
        n: [(f, counts[n][f.key]) for f in fields(n)] for n in sorted(quality.records)
    }
    return quality


def _obstacles(record: Description) -> tuple[str, ...]:
    """The reasons why Europeana would not get a record."""
    hidden = []
    if record.draft:
        hidden.append("it is a draft")
    elif not record.is_public:
        hidden.append("it is not public")
    try:
        europeana.fields_of(record, TOPICS)
    except UnfitError as fault:
        return (*hidden, *in_plain_words(str(fault)).split("; "))
    return tuple(hidden)
