"""Says what a changeset would take away, overwrite or make public."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial

from triplecat.catalogue.write.changeset import Changeset
from triplecat.model.changes import Effect, EffectKind
from triplecat.model.description import Description
from triplecat.model.labels import label_in
from triplecat.model.statements import Statements
from triplecat.model.terms import is_blank, plain
from triplecat.storage.journal import Journal

# Of each kind. All are counted.
MOST_LISTED = 1000
_SHOWN_LENGTH = 200


def effects_of(
    changeset: Changeset, journal: Journal
) -> tuple[list[Effect], dict[EffectKind, int]]:
    """The first effects of each kind, and the number of each."""
    listed: dict[EffectKind, list[Effect]] = defaultdict(list)
    counts: Counter[EffectKind] = Counter()
    for proposal in changeset.changes():
        for effect in _effects(journal.stored(proposal.iri), proposal):
            counts[effect.kind] += 1
            if counts[effect.kind] <= MOST_LISTED:
                listed[effect.kind].append(effect)
    return [effect for kind in EffectKind for effect in listed[kind]], dict(counts)


def _effects(stored: Description | None, proposal: Description) -> Iterator[Effect]:
    title = label_in((stored or proposal).statements, proposal.term)
    effect = partial(Effect, record=proposal.iri, title=title and plain(title)[:_SHOWN_LENGTH])
    if not stored:
        if proposal.is_public and proposal.is_record:
            yield effect(kind=EffectKind.PUBLISHED)
        return
    if not proposal.statements:
        if stored.is_record:
            yield effect(kind=EffectKind.LOST)
        return
    if proposal.is_public != stored.is_public:
        yield effect(kind=EffectKind.REVEALED if proposal.is_public else EffectKind.WITHDRAWN)
    gone = Statements.of_lines(set(stored.statements.lines) - set(proposal.statements.lines))
    for subject, predicate in dict.fromkeys((s, p) for s, p, _ in gone if not is_blank(s)):
        after = _texts(proposal.statements, subject, predicate)
        yield effect(
            kind=EffectKind.OVERWRITTEN if after else EffectKind.LOST,
            property=plain(predicate),
            before=_texts(stored.statements, subject, predicate),
            after=after,
        )


def _texts(statements: Statements, subject: str, predicate: str) -> tuple[str, ...]:
    values = statements.objects(subject, predicate)
    shown = (
        (label_in(statements, value) or value) if is_blank(value) else value for value in values
    )
    return tuple(plain(term)[:_SHOWN_LENGTH] for term in shown)
