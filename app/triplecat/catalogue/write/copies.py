"""Keeps an update that renames or copies descriptions from losing or publishing anything."""

from collections.abc import Iterator
from dataclasses import replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.edits import Edit
from triplecat.model.description import Access, Description
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import DC, DCTERMS, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, is_literal, node, plain

# A shorter text may be the same as a hidden one by chance.
_TELLING_LENGTH = 20
_TELLING_TITLE_LENGTH = 4

# A property with a literal value.
_Text = tuple[str, str]


def with_state_of_originals(repository: Repository, edits: list[Edit]) -> list[Edit]:
    """Gives each new description what SPARQL cannot see of the one that it is made from.

    A copy keeps the original's staff-only marks. A renamed one also keeps its body and its state.
    """
    journal = repository.journal
    deleted = (journal.stored(edit.iri) for edit in edits if not edit.statements)
    originals = {_texts(d.queryable): d for d in filter(None, deleted)}
    originals.pop(frozenset(), None)
    marked = _StaffTexts(repository)
    completed = []
    for edit in edits:
        if edit.statements and not journal.stored(edit.iri):
            texts = _texts(edit.statements)
            original = originals.get(texts) or _likeliest(originals, texts)
            marks = original.staff_only if original else marked.properties_among(texts)
            completed.append(replace(_renamed(edit, original), staff_only=marks))
        else:
            completed.append(edit)
    return completed


def refuse_hidden_texts(repository: Repository, edits: list[Edit]) -> None:
    """Raises if an edit would publish a text that is now only in a hidden description or field."""
    journal = repository.journal
    # The description that each text would be published in.
    shown: dict[str, str] = {}
    sources: list[Description] = []
    for edit in edits:
        stored = journal.stored(edit.iri)
        if stored and stored.staff_only:
            sources.append(stored)
        shown |= dict.fromkeys(_newly_shown(repository, edit, stored), edit.iri)
    if not shown:
        return
    for source in sources:
        for _, value in _texts(source.queryable) - _texts(source.published):
            if value in shown and value not in source.published.text:
                raise _refusal(source.iri, shown[value])
    found: dict[str, str] = {}
    for revision in journal.hidden():
        for predicate, value in _texts(revision.description.queryable):
            if value in shown and _is_telling(predicate, value):
                found[value] = revision.description.iri
    if found:
        for _, _, value in repository.graph.triples(None, None, None, private=False):
            found.pop(value, None)
    if found:
        value = min(found)
        raise _refusal(found[value], shown[value])


class _StaffTexts:
    """Finds the stored texts that are kept for staff, one property at a time."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._by_property: dict[str, set[str]] = {}

    def properties_among(self, texts: frozenset[_Text]) -> tuple[str, ...]:
        return tuple(sorted({name for name, value in texts if value in self._values(name)}))

    def _values(self, predicate: str) -> set[str]:
        if predicate not in self._by_property:
            graph, journal = self._repository.graph, self._repository.journal
            unpublished = set(graph.triples(None, predicate, None, private=True))
            unpublished.difference_update(graph.triples(None, predicate, None, private=False))
            self._by_property[predicate] = {
                value
                for subject, _, value in unpublished
                if (owner := journal.stored(plain(subject))) and predicate in owner.staff_only
            }
        return self._by_property[predicate]


def _likeliest(
    originals: dict[frozenset[_Text], Description], texts: frozenset[_Text]
) -> Description | None:
    """The deleted description that has most of `texts`, if most of its own are among them."""
    best = max(originals, key=lambda other: len(other & texts), default=None)
    return originals[best] if best and 2 * len(best & texts) > len(best) else None


def _renamed(edit: Edit, original: Description | None) -> Edit:
    if not (original and edit.statements):
        return edit
    bodies = original.statements.objects(original.term, TC.body)
    return replace(
        edit,
        statements=edit.statements | Statements.of((node(edit.iri), TC.body, b) for b in bodies),
        status=original.status,
        collection=original.collection,
        profile=original.profiles[0] if original.imposed else None,
    )


def _newly_shown(repository: Repository, edit: Edit, stored: Description | None) -> Iterator[str]:
    """The texts that the edit adds to what visitors see."""
    owner = stored or repository.journal.stored(document_of(edit.iri))
    if not edit.statements or edit.access is Access.PRIVATE or (owner and not owner.is_public):
        return
    marks = stored.staff_only if stored else edit.staff_only
    after = Description(edit.iri, edit.statements, staff_only=marks).published
    before = _texts(stored.published) if stored else frozenset()
    yield from (value for _, value in _texts(after) - before)


def _texts(statements: Statements) -> frozenset[_Text]:
    return frozenset((predicate, value) for _, predicate, value in statements if is_literal(value))


def _is_telling(predicate: str, value: str) -> bool:
    is_title = predicate in (DC.title, DCTERMS.title)
    return len(plain(value)) >= (_TELLING_TITLE_LENGTH if is_title else _TELLING_LENGTH)


def _refusal(source: str, target: str) -> UsageError:
    return UsageError(
        f"The update would publish in {target} a text of {source} that is not public. "
        "Give access=public if that is meant, or access=private to hide a new description."
    )
