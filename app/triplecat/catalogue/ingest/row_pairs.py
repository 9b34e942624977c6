"""Compares one row of a file with one stored record."""

import re
from decimal import Decimal
from typing import NamedTuple

from triplecat.catalogue.ingest.fingerprint import Fingerprint, is_global

_NUMBER = re.compile(r"\+?\d{1,40}(?:[.,]\d{1,40})?(?:E\+\d\d)?")


class StoredSheet(NamedTuple):
    """An earlier file's records in one collection."""

    file: str
    collection: str | None


class StoredRow(NamedTuple):
    """A stored record, as the row that it was loaded from."""

    iri: str
    sheet: StoredSheet
    fingerprint: Fingerprint


class RowPair(NamedTuple):
    """A row, and a stored record that it may be."""

    row: str
    record: str
    has_same_id: bool
    # By itself, it is evidence that the file is a new version of the record's sheet.
    is_alike: bool
    # It holds only if other rows have shown that.
    is_doubtful: bool = False
    likeness: float = 0


def paired(term: str, row: Fingerprint, stored: StoredRow, has_same_seed: bool) -> RowPair | None:
    """The pair of a row and a record, unless they cannot be one."""
    other = stored.fingerprint
    own_ids, other_ids = row.identifiers, other.identifiers
    likeness = row.likeness(other)
    is_equal = own_ids == other_ids and (has_same_seed or bool(own_ids))
    if is_equal or (has_same_seed and not (own_ids and other_ids)):
        return RowPair(term, stored.iri, True, row.resembles(other), likeness=likeness + 2)
    if own_ids and other_ids:
        if own_ids.isdisjoint(other_ids):
            return None
        # A further column of identifiers. One that several share, such as a shelfmark, is no proof.
        if (own_ids < other_ids or own_ids > other_ids) and row.resembles(other):
            return RowPair(term, stored.iri, True, True, likeness=likeness)
    if row.differs_by_a_typo(other):
        return RowPair(term, stored.iri, False, True, likeness=likeness)
    agreement = row.agreement(other)
    has_same_title = row.title == other.title
    if has_same_title and (agreement or 0) >= 0.75:
        return RowPair(term, stored.iri, False, True, likeness=likeness)
    is_near = row.has_title_of(other, 2) and (agreement is None or agreement >= 0.5)
    if is_near or (has_same_title and row.has_real_title):
        return RowPair(term, stored.iri, False, False, is_doubtful=True, likeness=likeness)
    return None


def renumbered(
    term: str, row: Fingerprint, stored: StoredRow, has_same_seed: bool
) -> RowPair | None:
    """The pair of a row and a record that it is but for its identifier.

    It is alike if the two identifiers are one number, written in two ways.
    """
    other = stored.fingerprint
    own_ids, other_ids = row.identifiers - other.identifiers, other.identifiers - row.identifiers
    if not (own_ids and other_ids):
        return None
    is_same, likeness = row.says_the_same_as(other), row.likeness(other)
    if all(any(_is_one_number(own, old) for old in other_ids) for own in own_ids):
        is_corrected = row.differs_by_a_typo(other) or (has_same_seed and row.resembles(other))
        if is_same or is_corrected or (row.has_real_title and row.title == other.title):
            return RowPair(term, stored.iri, False, True, likeness=likeness + 2)
    if is_same and row.has_real_title and not any(map(is_global, own_ids | other_ids)):
        return RowPair(term, stored.iri, False, False, likeness=likeness)
    return None


def is_mangling(new: str, old: str) -> bool:
    """Whether `new` is what a spreadsheet makes of `old`, such as 1 of 001 or 1988,1 of 1988.10."""
    is_mended = "E" in old or ("," in old and "." in new)
    return _is_one_number(new, old) and not is_mended and ("E" in new or len(new) <= len(old))


def _is_one_number(one: str, two: str) -> bool:
    if not (_NUMBER.fullmatch(one) and _NUMBER.fullmatch(two)):
        return False
    first, second = (Decimal(text.replace(",", ".")) for text in (one, two))
    if "E" not in one + two:
        return first == second
    # A long number is shown with its first digits only, as 9.78019E+12.
    decimals = len((first if "E" in one else second).as_tuple().digits) - 1
    return f"{first:.{decimals}E}" == f"{second:.{decimals}E}"
