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

from triplecat.catalogue.ingest.fingerprint import (
    IDENTIFIERS,
    Fingerprint,
    is_global,
    is_issn,
    key_of,
    record_keys,
)
from triplecat.catalogue.ingest.row_pairs import (
    RowPair,
    StoredRow,
    StoredSheet,
    is_mangling,
    paired,
    renumbered,
)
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

# With this many shared ids and no row alike, a value or two in common are chance.
_ENOUGH_TO_DOUBT_A_NAME = 5
# Of rows and records that no key has paired, no more are compared each with each.
_MOST_COMPARISONS = 2_000_000
_CACHED = 20_000

_KEPT_APART = (
    "A record from another file or collection has the same identifier, and was left as it is. "
    "If they are one record, undo this load and repeat it with --replace."
)


@dataclass
class _File:
    """One file's rows while they are being matched."""

    name: str
    rows: list[str]
    pairs: dict[StoredSheet, list[RowPair]] = field(default_factory=lambda: defaultdict(list))
    # The rows that are a sheet's records but for their identifiers.
    renumbered: dict[StoredSheet, list[RowPair]] = field(default_factory=lambda: defaultdict(list))
    # How many rows are just what a sheet's records were.
    unchanged: Counter[StoredSheet] = field(default_factory=Counter)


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
                    yield iri, name, record_keys(term, self._staging.about(term), seed)

        self._keys.write(connection, records())

    def _read_stored(self, iri: str) -> StoredRow | None:
        description = self._journal.last_stored(iri)
        if not description:
            return None
        sheet = StoredSheet(self._keys.file_of(iri) or "", description.collection)
        # A curator may have rewritten it since, and the file knows nothing of that.
        loaded = self._journal.last_loaded(iri) or description
        return StoredRow(iri, sheet, Fingerprint.of(description.term, loaded.statements))

    def _match_file(self, file: _File) -> None:
        changeset = self._workspace.changeset
        unchanged = [term for term in file.rows if changeset.is_unchanged(plain(term))]
        rest = set(file.rows).difference(unchanged)
        if len(unchanged) > len(rest):
            # Most of it is what is stored, which settles that at no further cost.
            for term in unchanged:
                self._assign(term, plain(term))
                if rest:
                    file.unchanged[StoredSheet(*self._keys.sheet_of(plain(term)))] += 1
        open_rows = [term for term in file.rows if term not in self._matches]
        for term in tracked(open_rows, self._workspace.progress, "Matching", len(open_rows)):
            self._pair(term, file)
        if file.renumbered:
            self._match_renumbered(file)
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
            self._assign_best([RowPair(term, iri, has_same_id=True, is_alike=True)])
        by_seed = {iri, *self._keys.find(key_of(f"id {seed}"))} if is_identified else set()
        candidates = by_seed.union(*map(self._keys.find, row.keys()))
        records = list(filter(None, map(self._stored, sorted(candidates))))
        holders = Counter(
            stored.sheet
            for stored in records
            if stored.iri in by_seed and paired(term, row, stored, has_same_seed=True)
        )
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
            if not has_own_key and (twin := renumbered(term, row, stored, has_same_seed)):
                file.renumbered[stored.sheet].append(twin)
            pair = paired(term, row, stored, has_same_seed)
            if not pair or (has_own_key and not has_same_seed and not self._lacked_key(pair)):
                continue
            is_shared = is_repeated or holders[stored.sheet] > 1
            if pair.is_alike or not (pair.has_same_id and is_shared):
                file.pairs[stored.sheet].append(pair)

    def _match_renumbered(self, file: _File) -> None:
        """Gives rows the records that they are but for an identifier, if the file lacks those."""
        by_id = [pair for pairs in file.pairs.values() for pair in pairs if pair.has_same_id]
        moved = {pair.row for pairs in file.renumbered.values() for pair in pairs}
        # These have found each other under their own identifiers.
        settled = [
            pair
            for pair in by_id
            if pair.is_alike and (pair.row not in moved or self._is_same(pair))
        ]
        rows, records = {pair.row for pair in settled}, {pair.record for pair in settled}
        sheets = {sheet for sheet in list(file.renumbered) if self._is_version_of(file, sheet)}
        # A record that another file has had since is still this one's, if its identifier is here.
        named = {pair.record for pair in by_id} if sheets else set()
        for sheet, pairs in sorted(file.renumbered.items(), key=lambda e: self._rank(file, e[0])):
            free = [
                pair
                for pair in pairs
                if (sheet in sheets or pair.record in named)
                and pair.row not in rows
                and pair.record not in records
                and not self._is_elsewhere(pair.row, sheet)
            ]
            before = len(self._matches)
            self._assign_best(free)
            file.unchanged[sheet] += len(self._matches) - before

    def _is_same(self, pair: RowPair) -> bool:
        stored = self._stored(pair.record)
        return stored is not None and self._row(pair.row).says_the_same_as(stored.fingerprint)

    def _is_version_of(self, file: _File, sheet: StoredSheet) -> bool:
        """Whether most rows are a sheet's records, counting those with other identifiers."""
        alike = {pair.record for pair in file.pairs[sheet] if pair.is_alike}
        alike |= {p.record for p in file.renumbered[sheet] if p.is_alike or sheet.file == file.name}
        fewer = min(len(file.rows), len(self._records_of(sheet)))
        return 2 * (len(alike) + file.unchanged[sheet]) > fewer

    def _records_of(self, sheet: StoredSheet) -> list[str]:
        return [iri for iri, held in self._keys.from_file(sheet.file) if held == sheet.collection]

    def _lacked_key(self, pair: RowPair) -> bool:
        """Whether the record is like the row, and came without a key that would tell them apart."""
        stored = self._stored(pair.record)
        identifiers = ", ".join(sorted(stored.fingerprint.identifiers)) if stored else ""
        return pair.is_alike and (
            not identifiers or pair.record == minted_iri(self._base, identifiers)
        )

    def _rank(self, file: _File, sheet: StoredSheet) -> tuple[int, bool, bool, str]:
        """Sorts first the sheet that the file is most like."""
        alike = {pair.record for pair in file.pairs[sheet] if pair.is_alike}
        is_elsewhere = self._is_elsewhere(file.rows[0], sheet)
        return (
            -len(alike) - file.unchanged[sheet],
            is_elsewhere,
            sheet.file != file.name,
            str(sheet),
        )

    def _is_elsewhere(self, term: str, sheet: StoredSheet) -> bool:
        """Whether a row is asked into another collection than the sheet's."""
        return self._collection_of(term) not in (None, sheet.collection)

    def _collection_of(self, term: str) -> str | None:
        """The collection that a row is asked into."""
        state = self._hints.states.get(term)
        name = self._options.collection or (state and state.collection)
        return collection_iri(self._base, name) if name else None

    def _match_sheet(self, file: _File, sheet: StoredSheet) -> None:
        pairs = [p for p in file.pairs[sheet] if p.row not in self._matches]
        alike = len({pair.record for pair in pairs if pair.is_alike}) + file.unchanged[sheet]
        by_id = [pair for pair in pairs if pair.has_same_id]
        is_contested = len(pairs) < len(file.pairs[sheet]) / 2
        if by_id and self._ids_agree(file, sheet, by_id, is_contested=is_contested):
            self._assign_best(by_id)
        if not alike or all(term in self._matches for term in file.rows):
            return
        records = self._records_of(sheet)
        if 2 * alike >= min(len(file.rows), len(records)):
            self._assign_best([p for p in pairs if not (p.has_same_id or p.is_doubtful)])
            self._assign_best(list(self._unkeyed_pairs(file, records)))

    def _ids_agree(
        self, file: _File, sheet: StoredSheet, pairs: list[RowPair], *, is_contested: bool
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
            is_lone_row = shared == 1 and self._collection_of(pairs[0].row) == sheet.collection
            is_retitled = shared < _ENOUGH_TO_DOUBT_A_NAME and any(map(self._keeps_a_value, pairs))
            return alike > 0 or is_lone_row or is_retitled
        if all(self._hints.minted[pair.row].seed.isdigit() for pair in pairs):
            return 2 * alike >= shared
        # An identifier with letters or dots in it is less likely to come again by chance.
        return alike > 0 or shared == 1

    def _keeps_a_value(self, pair: RowPair) -> bool:
        """Whether a row has one of its record's values, or a title that a file once gave that."""
        stored, row = self._stored(pair.record), self._row(pair.row)
        if stored and not row.values.isdisjoint(stored.fingerprint.values):
            return True
        return row.has_real_title and pair.record in self._keys.find(key_of(f"title {row.title}"))

    def _unkeyed_pairs(self, file: _File, records: list[str]) -> Iterator[RowPair]:
        """Compares the rows that are left with the sheet's records that the file seems to lack."""
        rows = [term for term in file.rows if term not in self._matches]
        missing = [iri for iri in records if iri not in self._taken]
        compares_all = len(rows) * len(missing) <= _MOST_COMPARISONS
        groups: dict[str, list[StoredRow]] = defaultdict(list)
        for stored in filter(None, map(self._stored, missing if rows else ())):
            groups["" if compares_all else stored.fingerprint.title].append(stored)
        for term in rows:
            row = self._row(term)
            for stored in groups["" if compares_all else row.title][:2000]:
                if row.has_title_of(stored.fingerprint, 2):
                    pair = paired(term, row, stored, has_same_seed=False)
                    if pair and not pair.has_same_id:
                        yield pair

    def _assign_best(self, pairs: list[RowPair]) -> None:
        for pair in sorted(pairs, key=lambda p: (-p.likeness, plain(p.row) != p.record, p)):
            if pair.row not in self._matches and pair.record not in self._taken:
                self._assign(pair.row, pair.record)
                self._announce(pair)
                self._compare_identifiers(pair)

    def _assign(self, term: str, iri: str) -> None:
        self._matches[term] = iri
        self._taken.add(iri)

    def _announce(self, pair: RowPair) -> None:
        """Says so when a row takes the place of a record with another title."""
        stored, row = self._stored(pair.record), self._row(pair.row)
        description = self._journal.stored(pair.record)
        if not (stored and description) or stored.fingerprint.title == row.title:
            return
        title = plain(label_in(description.statements, description.term) or description.term)
        reason = "has the same identifier" if pair.has_same_id else "says nearly the same"
        self._note(pair.row, f"It replaces the record '{title}', which {reason}.")

    def _compare_identifiers(self, pair: RowPair) -> None:
        """Names an identifier that has changed, and mends one that a spreadsheet has mangled."""
        stored, row = self._stored(pair.record), self._row(pair.row)
        old_ids = stored.fingerprint.identifiers if stored else frozenset()
        gone = sorted(old_ids - row.identifiers)
        for new in sorted(row.identifiers - old_ids) if gone else ():
            if old := next((each for each in gone if is_mangling(new, each)), None):
                self._staging.replace_text(pair.row, IDENTIFIERS, new, old)
                outcome = "A spreadsheet may have rewritten that, so the stored one is kept."
            else:
                old, outcome = ", ".join(gone), "The record takes the new identifier."
            self._note(
                pair.row, f"Its identifier is '{new}', but it is the record '{old}'. {outcome}"
            )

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
