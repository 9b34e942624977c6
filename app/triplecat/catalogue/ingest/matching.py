"""Decides which stored record, if any, a row without an IRI is.

A file's rows are compared with each earlier file's records as a whole. One shared id or title
proves little, but many rows that are alike show that the file is a new version of that one.
"""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from triplecat.catalogue.ingest.fingerprint import Fingerprint, is_global, is_issn, key_of
from triplecat.catalogue.write.record_iris import minted_iri
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.catalogue.write.staging import Staging
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.blank_nodes import digest
from triplecat.model.description import collection_iri
from triplecat.model.labels import label_in
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import tracked
from triplecat.model.terms import node, plain
from triplecat.storage.record_keys import RecordKeys, file_name

# With this many shared ids and no row alike, even a file of the same name is another sheet.
_ENOUGH_TO_DOUBT_A_NAME = 5
# Of rows and records that no key has paired, no more are compared each with each.
_MOST_COMPARISONS = 2_000_000
_CACHED = 20_000

_KEPT_APART = (
    "A record from another file or collection has the same identifier, and was left as it is. "
    "If they are one record, undo this load and repeat it with --replace."
)


class _Sheet(NamedTuple):
    """An earlier file's records in one collection."""

    file: str
    collection: str | None


class _Stored(NamedTuple):
    iri: str
    sheet: _Sheet
    fingerprint: Fingerprint


class _Pair(NamedTuple):
    """A row, and a stored record that it may be."""

    row: str
    record: str
    has_same_id: bool
    # By itself, it is evidence that the file is a new version of the record's sheet.
    is_alike: bool
    # It holds only if other rows have shown that.
    is_doubtful: bool = False
    likeness: float = 0


@dataclass
class _File:
    """One file's rows while they are being matched."""

    name: str
    rows: list[str]
    pairs: dict[_Sheet, list[_Pair]] = field(default_factory=lambda: defaultdict(list))
    # How many rows are just what a sheet's records were.
    unchanged: Counter[_Sheet] = field(default_factory=Counter)


class RecordMatcher:
    """Gives each minted record of a load the IRI of the stored record that it is, or a free one."""

    def __init__(
        self, workspace: Workspace, staging: Staging, hints: SourceHints, options: LoadOptions
    ) -> None:
        self._workspace = workspace
        self._journal = workspace.journal
        self._base = workspace.repository.settings.base
        self._keys = RecordKeys(workspace.journal, self._base)
        self._staging = staging
        self._hints = hints
        self._options = options
        self._stored = lru_cache(_CACHED)(self._read_stored)
        self._row = lru_cache(_CACHED)(lambda term: Fingerprint.of(term, staging.about(term)))
        # The IRI for each row's term, and the IRIs that are given away.
        self._matches: dict[str, str] = {}
        self._taken: set[str] = set()
        self.problems: list[Problem] = []

    def match(self) -> dict[str, str]:
        """The new term of each staged record whose minted IRI is not the right one."""
        if not self._journal.position:
            return {}
        files: dict[str, list[str]] = defaultdict(list)
        for term, minted in self._hints.minted.items():
            files[minted.file].append(term)
        for path, rows in files.items():
            self._match_file(_File(file_name(path), rows))
        for term in self._hints.minted.keys() - self._matches.keys():
            if self._stored(plain(term)):
                self._keep_apart(term)
        return {term: node(iri) for term, iri in self._matches.items() if iri != plain(term)}

    def write(self, connection: sqlite3.Connection) -> None:
        """Stores the keys of the accepted records, by which the next load finds them."""
        changeset = self._workspace.changeset

        def records() -> Iterator[tuple[str, str, list[int]]]:
            for term, (seed, path) in self._hints.minted.items():
                iri, name = plain(term), file_name(path)
                if changeset.is_unchanged(iri) and self._keys.file_of(iri) == name:
                    continue
                if changeset.proposed(iri):
                    yield iri, name, Fingerprint.of(term, self._staging.about(term)).keys(seed)

        self._keys.write(connection, records())

    def _read_stored(self, iri: str) -> _Stored | None:
        description = self._journal.last_stored(iri)
        if not description:
            return None
        sheet = _Sheet(self._keys.file_of(iri) or "", description.collection)
        # A curator may have rewritten it since, and the file knows nothing of that.
        loaded = self._journal.last_loaded(iri) or description
        return _Stored(iri, sheet, Fingerprint.of(description.term, loaded.statements))

    def _match_file(self, file: _File) -> None:
        changeset = self._workspace.changeset
        unchanged = [term for term in file.rows if changeset.is_unchanged(plain(term))]
        rest = set(file.rows).difference(unchanged)
        if len(unchanged) > len(rest):
            # Most of it is what is stored, which settles that at no further cost.
            for term in unchanged:
                self._assign(term, plain(term))
                if rest:
                    file.unchanged[_Sheet(*self._keys.sheet_of(plain(term)))] += 1
        open_rows = [term for term in file.rows if term not in self._matches]
        for term in tracked(open_rows, self._workspace.progress, "Matching", len(open_rows)):
            self._pair(term, file)
        sheets = sorted(file.pairs.keys() | file.unchanged, key=lambda s: self._rank(file, s))
        for sheet in sheets:
            self._match_sheet(file, sheet)

    def _pair(self, term: str, file: _File) -> None:
        """Finds the stored records that a row may be."""
        seed, row, iri = self._hints.minted[term].seed, self._row(term), plain(term)
        is_identified = bool(seed) and not is_issn(seed)
        # Its IRI was made from all that it says, or from an identifier that no other thing has.
        is_certain = not seed or is_global(seed)
        if is_certain and self._stored(iri):
            self._assign_best([_Pair(term, iri, has_same_id=True, is_alike=True)])
        by_seed = {iri, *self._keys.find(key_of(f"id {seed}"))} if is_identified else set()
        candidates = by_seed.union(*map(self._keys.find, row.keys()))
        records = list(filter(None, map(self._stored, sorted(candidates))))
        holders = Counter(stored.sheet for stored in records if stored.iri in by_seed)
        # An identifier that several rows have, or that several had, names none of them.
        is_repeated = is_identified and iri != minted_iri(self._base, seed)
        # A source's own key, such as a feed's address with an item's number, outranks identifiers.
        has_own_key = is_identified and not any(
            each in seed.split(", ") for each in row.identifiers
        )
        for stored in records:
            if self._matches.get(term) == stored.iri:
                file.unchanged[stored.sheet] += 1
                continue
            has_same_seed = stored.iri in by_seed
            pair = _paired(term, row, stored, has_same_seed)
            if not pair or (has_own_key and not has_same_seed and not self._lacked_key(pair)):
                continue
            is_shared = is_repeated or holders[stored.sheet] > 1
            if pair.is_alike or not (pair.has_same_id and is_shared):
                file.pairs[stored.sheet].append(pair)

    def _lacked_key(self, pair: _Pair) -> bool:
        """Whether the record is like the row, and came without a key that would tell them apart."""
        stored = self._stored(pair.record)
        identifiers = ", ".join(sorted(stored.fingerprint.identifiers)) if stored else ""
        return pair.is_alike and (
            not identifiers or pair.record == minted_iri(self._base, identifiers)
        )

    def _rank(self, file: _File, sheet: _Sheet) -> tuple[int, bool, bool, str]:
        """Sorts first the sheet that the file is most like."""
        alike = {pair.record for pair in file.pairs[sheet] if pair.is_alike}
        is_elsewhere = self._is_elsewhere(file.rows[0], sheet)
        return (
            -len(alike) - file.unchanged[sheet],
            is_elsewhere,
            sheet.file != file.name,
            str(sheet),
        )

    def _is_elsewhere(self, term: str, sheet: _Sheet) -> bool:
        """Whether a row is asked into another collection than the sheet's."""
        state = self._hints.states.get(term)
        name = self._options.collection or (state and state.collection)
        return bool(name and collection_iri(self._base, name) != sheet.collection)

    def _match_sheet(self, file: _File, sheet: _Sheet) -> None:
        pairs = [p for p in file.pairs[sheet] if p.row not in self._matches]
        alike = len({pair.record for pair in pairs if pair.is_alike}) + file.unchanged[sheet]
        by_id = [pair for pair in pairs if pair.has_same_id]
        is_contested = len(pairs) < len(file.pairs[sheet]) / 2
        if by_id and self._ids_agree(file, sheet, by_id, is_contested=is_contested):
            self._assign_best(by_id)
        if not alike or all(term in self._matches for term in file.rows):
            return
        records = [
            iri for iri, held in self._keys.from_file(sheet.file) if held == sheet.collection
        ]
        if 2 * alike >= min(len(file.rows), len(records)):
            self._assign_best([p for p in pairs if not (p.has_same_id or p.is_doubtful)])
            self._assign_best(list(self._unkeyed_pairs(file, records)))

    def _ids_agree(
        self, file: _File, sheet: _Sheet, pairs: list[_Pair], *, is_contested: bool
    ) -> bool:
        """Whether the identifiers that the file shares with a sheet name the same things."""
        shared = len({pair.record for pair in pairs}) + file.unchanged[sheet]
        alike = len({pair.record for pair in pairs if pair.is_alike}) + file.unchanged[sheet]
        if self._is_elsewhere(pairs[0].row, sheet):
            return 2 * alike > shared
        if self._options.replace and not is_contested:
            return True
        if is_contested:
            return 2 * alike > shared
        if sheet.file == file.name:
            return alike > 0 or shared < _ENOUGH_TO_DOUBT_A_NAME
        if all(self._hints.minted[pair.row].seed.isdigit() for pair in pairs):
            return 2 * alike >= shared
        # An identifier with letters or dots in it is less likely to come again by chance.
        return alike > 0 or shared == 1

    def _unkeyed_pairs(self, file: _File, records: list[str]) -> Iterator[_Pair]:
        """Compares the rows that are left with the sheet's records that the file seems to lack."""
        rows = [term for term in file.rows if term not in self._matches]
        missing = [iri for iri in records if iri not in self._taken]
        compares_all = len(rows) * len(missing) <= _MOST_COMPARISONS
        groups: dict[str, list[_Stored]] = defaultdict(list)
        for stored in filter(None, map(self._stored, missing if rows else ())):
            groups["" if compares_all else stored.fingerprint.title].append(stored)
        for term in rows:
            row = self._row(term)
            for stored in groups["" if compares_all else row.title][:2000]:
                if row.has_title_of(stored.fingerprint, 2):
                    pair = _paired(term, row, stored, has_same_seed=False)
                    if pair and not pair.has_same_id:
                        yield pair

    def _assign_best(self, pairs: list[_Pair]) -> None:
        for pair in sorted(pairs, key=lambda p: (-p.likeness, plain(p.row) != p.record, p)):
            if pair.row not in self._matches and pair.record not in self._taken:
                self._assign(pair.row, pair.record)
                self._announce(pair)

    def _assign(self, term: str, iri: str) -> None:
        self._matches[term] = iri
        self._taken.add(iri)

    def _announce(self, pair: _Pair) -> None:
        """Says so when a row takes the place of a record with another title."""
        stored, row = self._stored(pair.record), self._row(pair.row)
        description = self._journal.stored(pair.record)
        if not (stored and description) or stored.fingerprint.title == row.title:
            return
        title = plain(label_in(description.statements, description.term) or description.term)
        reason = "has the same identifier" if pair.has_same_id else "says nearly the same"
        self._note(pair.row, f"It replaces the record '{title}', which {reason}.")

    def _keep_apart(self, term: str) -> None:
        """Finds a free IRI for a row whose minted one is another record's."""
        seed, path = self._hints.minted[term]
        scope = (plain(term), file_name(path), self._options.collection or "")
        iris = (minted_iri(self._base, digest(*scope, str(number))) for number in count())
        self._assign(term, next(i for i in iris if i not in self._taken and not self._stored(i)))
        if seed and not is_issn(seed):
            is_asked = self._options.collection is not None
            self._note(term, _KEPT_APART, Severity.INFO if is_asked else Severity.WARNING)

    def _note(self, term: str, message: str, severity: Severity = Severity.WARNING) -> None:
        file, line, _ = self._staging.place(term)
        problem = Problem(
            record=self._matches[term], message=message, severity=severity, file=file, line=line
        )
        self.problems.append(problem)


def _paired(term: str, row: Fingerprint, stored: _Stored, has_same_seed: bool) -> _Pair | None:
    """The pair of a row and a record, unless they cannot be one."""
    other = stored.fingerprint
    own_ids, other_ids = row.identifiers, other.identifiers
    likeness = row.likeness(other)
    is_equal = own_ids == other_ids and (has_same_seed or bool(own_ids))
    if is_equal or (has_same_seed and not (own_ids and other_ids)):
        return _Pair(term, stored.iri, True, row.resembles(other), likeness=likeness + 2)
    if own_ids and other_ids:
        if own_ids.isdisjoint(other_ids):
            return None
        # A further column of identifiers. One that several share, such as a shelfmark, is no proof.
        if (own_ids < other_ids or own_ids > other_ids) and row.resembles(other):
            return _Pair(term, stored.iri, True, True, likeness=likeness)
    if row.differs_by_a_typo(other):
        return _Pair(term, stored.iri, False, True, likeness=likeness)
    agreement = row.agreement(other)
    has_same_title = row.title == other.title
    if has_same_title and (agreement or 0) >= 0.75:
        return _Pair(term, stored.iri, False, True, likeness=likeness)
    is_near = row.has_title_of(other, 2) and (agreement is None or agreement >= 0.5)
    if is_near or (has_same_title and row.has_real_title):
        return _Pair(term, stored.iri, False, False, is_doubtful=True, likeness=likeness)
    return None
