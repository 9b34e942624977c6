"""LCASE and UCASE, for the letters whose case DuckDB can be made to change as Oxigraph does."""

from triplecat.sparql.columnar.operands import GIVE_UP, Operand
from triplecat.sparql.columnar.terms import TEXTS

# Outside these scripts, or for a few letters in them, the engines change case differently.
_NOT_PLAINLY_LOWERED = r"[^\x00-\x{24f}\x{370}-\x{52f}\x{1e00}-\x{1fff}\P{L}\p{Ll}\p{Lo}\p{Lm}]"
_NOT_PLAINLY_RAISED = (
    r"[^\x00-\x{148}\x{14a}-\x{17f}\x{3ac}-\x{3af}\x{3b1}-\x{3ce}\x{400}-\x{45f}\P{L}\p{Lu}\p{Lo}]"
)
# Letters that are no letters to Unicode, and still have a case.
_CASED_SIGNS = r"[\x{345}\x{2160}-\x{217f}\x{24b6}-\x{24e9}]"

# By Unicode's rule, a sigma is final after a cased letter and before none. Some marks are skipped.
_CASED = r"A-Za-z\x{386}\x{388}-\x{38a}\x{38c}\x{38e}-\x{3a1}\x{3a3}-\x{3ce}"
_MARKS = r".:\x27\x{b7}\x{2019}\x{300}-\x{344}"
_UNCASED = r"\t\n\r -&(-\-/-9;-@\[\]_\x{a0}\x{ab}\x{bb}\x{2013}\x{2014}\x{201c}\x{201d}"
_UNKNOWN = f"[^{_CASED}{_MARKS}{_UNCASED}]"
_FINAL_SIGMA = f"([{_CASED}][{_MARKS}]*)Σ([{_MARKS}]*(?:[{_UNCASED}]|$))"
_DOUBTFUL_SIGMA = f"{_UNKNOWN}[{_MARKS}]*Σ|Σ[{_MARKS}]*{_UNKNOWN}"


def lower_case(a: Operand) -> Operand:
    text = a.text(TEXTS)
    dotted = f"replace({text}, 'İ', 'i\u0307')"
    lowered = rf"lower(regexp_replace({dotted}, '{_FINAL_SIGMA}', '\1ς\2', 'g'))"
    return _recased(a, "lower", lowered, f"{_NOT_PLAINLY_LOWERED}|{_DOUBTFUL_SIGMA}")


def upper_case(a: Operand) -> Operand:
    raised = f"upper(replace({a.text(TEXTS)}, 'ß', 'SS'))"
    return _recased(a, "upper", raised, _NOT_PLAINLY_RAISED)


def _recased(a: Operand, function: str, recased: str, unlike: str) -> Operand:
    """Most texts have none of the letters that need care, and cost only one search."""
    text = a.text(TEXTS)
    value = (
        f"CASE WHEN NOT regexp_matches({text}, '[^\\x00-\\x{{de}}\\x{{e0}}-\\x{{12f}}]') "
        f"THEN {function}({text}) "
        f"WHEN regexp_matches({text}, '{unlike}|{_CASED_SIGNS}') THEN {GIVE_UP} ELSE {recased} END"
    )
    return Operand.of(a.kinds & TEXTS, a.tag, value)
