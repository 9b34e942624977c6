"""RDF terms as two columns: a tag that says what kind of term it is, and its text.

A literal has the tag of a datatype only if its text is in the plain canonical form that the
compiler can compare exactly. Any other has the tag `OTHER` and its datatype's IRI.
"""

import re
from datetime import datetime
from typing import NamedTuple

from triplecat.model.namespaces import XSD
from triplecat.model.terms import datatype_of, is_blank, is_iri, language_of, plain

BLANK, IRI, STRING, LANGUAGE, OTHER = "B", "I", "S", "L", "O"
INTEGER, DECIMAL, BOOLEAN, DATE, YEAR, INSTANT = "Z", "Q", "F", "D", "Y", "T"

# A kind is the first letter of a tag. A language or a datatype follows it in the tag.
Kinds = frozenset[str]
RESOURCES = frozenset((BLANK, IRI))
TEXTS = frozenset((STRING, LANGUAGE))
NUMBERS = frozenset((INTEGER, DECIMAL))
DATES = frozenset((DATE, YEAR, INSTANT))
LITERALS = TEXTS | NUMBERS | DATES | {BOOLEAN, OTHER}

_DAY = r"[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}"
# Each tag's datatype, and the pattern of its canonical form in both Python and DuckDB.
PLAIN_FORMS = {
    INTEGER: (plain(XSD.integer), r"0|-?[1-9][0-9]{0,17}"),
    DECIMAL: (plain(XSD.decimal), r"-?(0|[1-9][0-9]{0,17})(\.[0-9]{0,17}[1-9])?"),
    BOOLEAN: (plain(XSD.boolean), "true|false"),
    DATE: (plain(XSD.date), _DAY),
    YEAR: (plain(XSD.gYear), "[1-9][0-9]{3}"),
    INSTANT: (plain(XSD.dateTime), _DAY + r"T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]Z"),
}
_TAGS = {datatype: (tag, re.compile(form)) for tag, (datatype, form) in PLAIN_FORMS.items()}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})

# The SQL for the tag and the value of the N-Triples in the column `term`.
_SUFFIX = """regexp_extract(term, '"([^"]*)$', 1)"""
_QUOTED = f"term[:length(term) - length({_SUFFIX})]"
VALUE_SQL = f"""CASE
    WHEN term[1] = '<' THEN term[2:-2]
    WHEN term[1] = '_' THEN term[3:]
    WHEN contains(term, '\\') THEN json_extract_string({_QUOTED}, '$')
    ELSE {_QUOTED}[2:-2]
END"""
_PLAIN_CASES = "\n".join(
    f"""WHEN suffix(term, '"^^<{datatype}>') AND regexp_full_match(value, '{form}')"""
    + (" AND try_cast(value[:10] AS DATE) IS NOT NULL" if tag in (DATE, INSTANT) else "")
    + f" THEN '{tag}'"
    for tag, (datatype, form) in PLAIN_FORMS.items()
)
TAG_SQL = f"""CASE
    WHEN term[1] = '<' THEN '{IRI}'
    WHEN term[1] = '_' THEN '{BLANK}'
    WHEN suffix(term, '"') THEN '{STRING}'
    WHEN NOT suffix(term, '>') THEN '{LANGUAGE}' || {_SUFFIX}[2:]
    {_PLAIN_CASES}
    ELSE '{OTHER}' || {_SUFFIX}[4:-2]
END"""


class TaggedTerm(NamedTuple):
    """A term of a query or of a result."""

    tag: str
    value: str

    @classmethod
    def of(cls, term: str) -> "TaggedTerm":
        """Reads a term in N-Triples, which must be in the form that Oxigraph stores."""
        value = plain(term)
        if is_iri(term):
            return cls(IRI, value)
        if is_blank(term):
            return cls(BLANK, value[2:])
        if language := language_of(term):
            return cls(LANGUAGE + language, value)
        datatype = plain(datatype_of(term) or XSD.string)
        if datatype == plain(XSD.string):
            return cls(STRING, value)
        tag, form = _TAGS.get(datatype, (OTHER, None))
        is_plain = form and form.fullmatch(value) and (tag not in (DATE, INSTANT) or _is_day(value))
        return cls(tag if is_plain else OTHER + datatype, value)


def written(tag: str | None, value: str) -> str:
    """A term as a cell of a TSV result, which is empty for an unbound variable."""
    if tag is None:
        return ""
    if tag == IRI:
        return f"<{value}>"
    if tag == BLANK:
        return f"_:{value}"
    quoted = f'"{value.translate(_ESCAPES)}"'
    if tag == STRING:
        return quoted
    if tag[0] == LANGUAGE:
        return f"{quoted}@{tag[1:]}"
    return f"{quoted}^^<{tag[1:] or PLAIN_FORMS[tag][0]}>"


def _is_day(value: str) -> bool:
    try:
        datetime.fromisoformat(value[:10])
    except ValueError:
        return False
    return True
