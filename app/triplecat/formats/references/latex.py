"""Turns the LaTeX in a BibTeX value into plain text."""

import logging
import re
from functools import cache

from pylatexenc import latex2text, latexwalker, macrospec

# It logs each fault that it reads past.
logging.getLogger("pylatexenc").setLevel(logging.CRITICAL)

_MARKUP = re.compile(r"[\\{}$~]|--|``|''")
_COMMAND = re.compile(r"\\([a-zA-Z]+)(\s*\{(?!\}))?|\\.")
# Commands that the converter lacks: those that take an argument, and those that take none.
_WITH_TEXT = {"enquote": "“%(2)s”", "mkbibquote": "“%(2)s”", "noopsort": ""}
_WORDS = {"TeX": "TeX", "LaTeX": "LaTeX", "LaTeXe": "LaTeX2e", "BibTeX": "BibTeX", "slash": "/"}
_WORDS |= {"hyphen": "-", "textquotesingle": "'", "textunderscore": "_", "textbar": "|"}
_WORDS |= {"textless": "<", "textgreater": ">"}
_STYLES = frozenset(
    ("em", "it", "bf", "rm", "sc", "sf", "sl", "tt", "relax", "protect", "itshape", "bfseries")
)


def text_of(latex: str) -> str:
    """The text with its accents and symbols, and without braces and styles."""
    if not _MARKUP.search(latex):
        return latex
    # Exports leave these bare. To LaTeX they would begin a comment, a column or a formula.
    latex = re.sub(r"(?<!\\)([%&#])", r"\\\1", latex)
    dollars = re.findall(r"(?<!\\)\$(\d?)", latex)
    if len(dollars) % 2 or all(dollars):
        latex = re.sub(r"(?<!\\)\$", r"\\$", latex)
    latex = re.sub(r"\\(?:url|href)\{([^{}]*)\}(\{)?", _address, latex)
    latex = re.sub(r"(?<=[\s(/])~", r"{\\textasciitilde}", latex)
    parsing, converter = _converter()
    try:
        text = converter.latex_to_text(_COMMAND.sub(_known, latex), latex_context=parsing)
    except (latexwalker.LatexWalkerError, RecursionError, LookupError, TypeError, AttributeError):
        # The converter fails in these ways on a command that lacks its arguments.
        return re.sub("[{}]", "", latex)
    return str(text)


def _address(found: re.Match[str]) -> str:
    address = re.sub(r"-(?=-)", "-{}", found[1]).replace("~", r"{\textasciitilde}")
    return f"{address} {{" if found[2] else address


def _known(command: re.Match[str]) -> str:
    """An unknown command gives way to its argument. With none, its name is kept as a word."""
    name = command[1]
    if not name or name in _STYLES or _converter()[1].latex_context.get_macro_spec(name):
        return command[0]
    return "{" if command[2] else f"{{}}{name}"


@cache
def _converter() -> tuple[macrospec.LatexContextDb, latex2text.LatexNodes2Text]:
    parsing = latexwalker.get_default_latex_context_db()
    arguments = [macrospec.MacroSpec(name, "*{") for name in _WITH_TEXT]
    parsing.add_context_category("bibtex", macros=arguments, prepend=True)
    writing = latex2text.get_default_latex_context_db()
    texts = [latex2text.MacroTextSpec(*entry) for entry in (_WITH_TEXT | _WORDS).items()]
    writing.add_context_category("bibtex", macros=texts, prepend=True)
    return parsing, latex2text.LatexNodes2Text(writing)
