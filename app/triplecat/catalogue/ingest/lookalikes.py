"""Hides the new records of a load that may be hidden records come again."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from triplecat.catalogue.ingest.fingerprint import Fingerprint, is_global
from triplecat.catalogue.write.holders import Holders
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.catalogue.write.staging import Staging
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import Access, Description
from triplecat.model.problem import Problem
from triplecat.model.terms import plain
from triplecat.storage.journal import Journal
from triplecat.storage.record_keys import RecordKeys, file_name

# A word or value that more hidden records have than this is no sign of any one of them.
_COMMON = 50
_RARE_WORDS = 3
_TELLING_LENGTH = 20

_MAY_BE_SHOWN = "kind = 'record' AND is_incoming AND is_change AND access IN ('public', 'held')"

_ADVICE = "It is kept private. Publish it, or load it with --access public, if it is not."
_AMONG_PRIVATE = (
    "It is new, and every stored record of its file is hidden, so it is kept private. "
    "Publish it, or load it with --access public."
)


class _Hidden(NamedTuple):
    iri: str
    collection: str | None
    fingerprint: Fingerprint
    file: str | None
    # The load has it, under its own IRI and much as it was.
    is_present: bool


def hide_lookalikes(
    workspace: Workspace, staging: Staging, hints: SourceHints
) -> Iterator[Problem]:
    """Makes private each new record that the load cannot tell from a hidden one, and says so.

    A record is new too if it takes the IRI of quite another, as when a sheet is numbered anew,
    or if it had been deleted: its twin may have been hidden since.
    """
    changeset, journal = workspace.changeset, workspace.journal
    if not journal.has_hidden():
        return
    changed = changeset.accepted(_MAY_BE_SHOWN)
    new = [
        record.iri
        for record in changed
        if not (journal.stored(record.iri) and _continues(record, journal))
    ]
    if not new:
        return
    hidden = _HiddenRecords(workspace)
    hidden_files, sheets = _stored_sheets(workspace, hints)
    holders = Holders(workspace)

    def needs_privacy(record: Description, file: str) -> bool:
        """A row that joins the others in their hidden collection is held, and appears with them."""
        if file not in hidden_files or journal.latest(record.iri):
            return False
        return Access.HELD not in hidden_files[file] or not holders.hide(record)

    for record in filter(None, map(changeset.proposed, new)):
        minted = hints.minted.get(record.term)
        files = set(sheets[minted.file]) if minted else set()
        # Bytes and standard input have a name in angle brackets, which says nothing.
        if minted and not minted.file.startswith("<"):
            files.add(file_name(minted.file))
        if twin := hidden.like(record, files, is_minted=minted is not None):
            message = f"It may be the hidden record {twin} come again. {_ADVICE}"
        elif minted and needs_privacy(record, minted.file):
            message = _AMONG_PRIVATE
        else:
            continue
        changeset.amend(replace(record, access=Access.PRIVATE))
        yield staging.problem(record.iri, message)


def _continues(record: Description, journal: Journal) -> bool:
    """Whether it is a version of the record that last had its IRI, by its title."""
    earlier = journal.last_stored(record.iri)
    if not earlier or earlier.statements == record.statements:
        return earlier is not None
    row, other = (Fingerprint.of(d.term, d.statements) for d in (record, earlier))
    if row.has_real_title:
        return row.has_title_of(other, 2)
    return row.resembles(other)


def _stored_sheets(
    workspace: Workspace, hints: SourceHints
) -> tuple[dict[str, set[Access]], dict[str, set[str]]]:
    """The files whose stored records are all hidden, with how; and each file's earlier names.

    A file that marks its own rows has said what it wants, unless a collection hides them.
    """
    keys = RecordKeys(workspace.journal, workspace.repository.settings.base)
    accesses: dict[str, set[Access]] = defaultdict(set)
    marked: set[str] = set()
    names: dict[str, set[str]] = defaultdict(set)
    for term, (_, file) in hints.minted.items():
        stored, state = workspace.journal.stored(plain(term)), hints.states.get(term)
        if state and state.access:
            marked.add(file)
        if stored:
            accesses[file].add(stored.access)
            names[file].add(keys.file_of(stored.iri) or "")
    hidden = {
        file: found
        for file, found in accesses.items()
        if Access.PUBLIC not in found and (file not in marked or Access.HELD in found)
    }
    return hidden, names


class _HiddenRecords:
    """The catalogue's hidden records, deleted ones too, by what a row may have in common."""

    def __init__(self, workspace: Workspace) -> None:
        journal = workspace.journal
        keys = RecordKeys(journal, workspace.repository.settings.base)
        self._index: dict[str, list[_Hidden]] = defaultdict(list)
        for revision in journal.hidden():
            latest = revision.description
            record = latest if latest.statements else journal.last_stored(latest.iri)
            # A draft is meant to be public.
            if not (record and record.is_record) or record.access is Access.PUBLIC:
                continue
            proposal = workspace.changeset.proposed(record.iri)
            is_present = (
                proposal is not None
                and workspace.changeset.is_incoming(record.iri)
                and _continues(proposal, journal)
            )
            versions = {record.statements, (journal.last_loaded(record.iri) or record).statements}
            for fingerprint in {Fingerprint.of(record.term, each) for each in versions}:
                file = keys.file_of(record.iri)
                hidden = _Hidden(record.iri, record.collection, fingerprint, file, is_present)
                words = [] if is_present else [*_words(fingerprint), f"file {file}"]
                for key in (*_signs(fingerprint), *words):
                    self._index[key].append(hidden)

    def like(self, record: Description, files: set[str], *, is_minted: bool) -> str | None:
        """The IRI of a hidden record that `record` may be. `files` are its file's names."""
        row, index = Fingerprint.of(record.term, record.statements), self._index
        known = (word for word in _words(row) if word in index)
        rare = sorted(known, key=lambda word: len(index[word]))[:_RARE_WORDS]
        for key in (*_signs(row), *rare, *(f"file {name}" for name in sorted(files))):
            candidates = index.get(key, [])
            is_telling = len(candidates) <= _COMMON or key.startswith(("id ", "title "))
            for hidden in candidates[: 20 * _COMMON] if is_telling else ():
                shares_rare_value = key.startswith("value ") and len(candidates) <= 2
                is_from_same_file = hidden.file in files
                if hidden.iri == record.iri:
                    continue
                if _shares_identifier(record, row, hidden, is_minted=is_minted) or (
                    not hidden.is_present
                    and _is_like(
                        row, hidden.fingerprint, is_minted, is_from_same_file, shares_rare_value
                    )
                ):
                    return hidden.iri
        return None


def _signs(fingerprint: Fingerprint) -> list[str]:
    values = (value for value in fingerprint.values if len(value) >= _TELLING_LENGTH)
    return [
        *(f"id {identifier}" for identifier in sorted(fingerprint.identifiers)),
        f"title {fingerprint.title}",
        *(f"value {value}" for value in sorted(values)),
    ]


def _words(fingerprint: Fingerprint) -> list[str]:
    return [f"word {word}" for word in dict.fromkeys(fingerprint.title.split())]


def _shares_identifier(
    record: Description, row: Fingerprint, hidden: _Hidden, *, is_minted: bool
) -> bool:
    """Whether they have an identifier in common, and nothing shows that to be chance."""
    other = hidden.fingerprint
    shared = row.identifiers & other.identifiers
    if not shared or (
        hidden.is_present and not (is_minted and row.identifiers == other.identifiers)
    ):
        return False
    is_elsewhere = record.collection is not None and record.collection != hidden.collection
    if is_elsewhere or not is_minted:
        return row.resembles(other) or any(map(is_global, shared))
    return True


def _is_like(
    row: Fingerprint,
    other: Fingerprint,
    is_minted: bool,
    is_from_same_file: bool,
    shares_rare_value: bool,
) -> bool:
    """Whether a row reads like a hidden record that the load does not otherwise have."""
    agreement, likeness = row.agreement(other), row.title_likeness(other)
    if not is_minted:
        # An IRI of its own says that it is another thing, so only a near copy is doubted.
        is_telling = len(row.title.split()) > 2 or bool(agreement)
        return is_telling and row.has_title_of(other, 1) and (agreement is None or agreement > 0.5)
    if is_from_same_file and (likeness >= 0.6 or (agreement or 0) > 0.5 or shares_rare_value):
        return True
    if row.has_title_of(other, 1) and (row.has_real_title or agreement != 0):
        return True
    if shares_rare_value and (agreement or 0) >= 0.5:
        return True
    # A title that merely contains another is no sign, unless other values agree.
    is_near = likeness > 0.8 or (likeness == 0.8 and bool(agreement))
    return is_near and row.has_same_numbers(other) and agreement != 0
