"""The benchmark's records, profile and queries, at any size."""

from pathlib import Path

from tests.benchmarks import make_records

PROFILE = Path(make_records.__file__).with_name("profile.ttl")
_NAMES = ("lookup", "ident", "count", "facet", "subtree", "recent", "contains", "join")
QUERIES = {name: (PROFILE.with_name("queries") / f"{name}.rq").read_text() for name in _NAMES}


# As researchers write them, with no thought for the order of their patterns.
RESEARCH = {
    path.stem: path.read_text()
    for path in sorted(PROFILE.with_name("queries").glob("*.rq"))
    if path.stem not in _NAMES
}


# Rows that tie in the order may fall either side of the limit, and these columns would differ.
_TIED = {"recent": {"r"}, "cooccur": {"o"}, "optional": {"r", "d"}}


def as_turtle(statements):
    return (make_records.PREFIXES + "".join(statements)).encode()


def rows_of(response, name=""):
    """Comparable between engines."""
    rows = response.raise_for_status().json()["results"]["bindings"]
    return sorted(
        sorted(
            (v, t["value"], t.get("xml:lang", ""))
            for v, t in row.items()
            if v not in _TIED.get(name, ())
        )
        for row in rows
    )
