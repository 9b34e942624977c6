"""The size beyond which the graph's parser could not read a stored value back."""

from triplecat.model.errors import UsageError
from triplecat.model.namespaces import abbreviate
from triplecat.model.statements import split_lines, triple_of
from triplecat.model.terms import plain

# Of one triple, as N-Triples in UTF-8. The parser's buffer holds 16 MiB.
MAX_TRIPLE_BYTES = 16_000_000
# No character takes more than four bytes.
_SURELY_FITS = MAX_TRIPLE_BYTES // 4


def oversized(n_triples: str) -> tuple[int, str] | None:
    """The index of the first triple that is too large, and a sentence that says so."""
    if len(n_triples) <= _SURELY_FITS:
        return None
    for index, line in enumerate(split_lines(n_triples)):
        size = len(line.encode(errors="replace"))
        if size > MAX_TRIPLE_BYTES:
            name = abbreviate(plain(triple_of(line)[1]))[:200]
            return index, (
                f"A value of {name} takes {size / 1e6:.1f} MB as N-Triples, and the limit for one "
                f"value is {MAX_TRIPLE_BYTES // 10**6} MB. Shorten it, or attach it as a file."
            )
    return None


def require_readable(n_triples: str, iri: str) -> None:
    if fault := oversized(n_triples):
        raise UsageError(f"{iri[:200]} was not stored. {fault[1]}")
