"""Finds the IRIs in Turtle's text, outside its strings and comments, and has them mended."""

import re
from collections.abc import Iterator

from triplecat.formats.document import Document
from triplecat.formats.rdf.iris import PLAINLY_VALID, IriMender, is_valid

# With a quotation mark or another < inside, it is more likely that its > is missing.
_IRI = r'(?P<iri>[^<>"\n]*+)>'
_SUSPECT = re.compile(rf"<(?!{PLAINLY_VALID}>){_IRI}")
_TOKEN = re.compile(
    r'(?P<long>"""|\'\'\')(?:[^"\'\\]++|\\.|(?!(?P=long))["\'])*+(?P<long_end>(?P=long))?'
    r"|(?P<short>[\"'])(?:[^\"'\\\n]++|\\.|(?!(?P=short))[\"'])*+(?P<short_end>(?P=short))?"
    rf"|#[^\n]*|\\.|<<(?!<?\w+:/)|<{_IRI}",
    re.S,
)
_ESCAPE = re.compile(r"\\u([0-9A-Fa-f]{4})|\\U(000[0-9A-Fa-f]{5})")


def mended_blocks(document: Document) -> Iterator[str]:
    """The document's text, with valid IRIs in the place of malformed ones."""
    mender, line = IriMender(document), 1
    # The quotation marks of a string that the last block left open.
    opening = ""
    for block in document.blocks():
        may_stay_open = opening or '"""' in block or "'''" in block or not block.endswith("\n")
        if may_stay_open or not all(is_valid(iri) for iri in _SUSPECT.findall(block)):
            text, still_open = _mended(opening + block, line, mender)
            yield text[len(opening) :]
            opening = still_open
        else:
            yield block
        line += block.count("\n")


def _mended(text: str, line: int, mender: IriMender) -> tuple[str, str]:
    """The mended text, and what opens the string in which it ends, if it ends in one."""
    pieces, done, opening = [], 0, ""
    for token in _TOKEN.finditer(text):
        if token["iri"] is None:
            is_open = token.end() >= len(text) - 1 and not (token["long_end"] or token["short_end"])
            marks = token["long"] or token["short"]
            # The space keeps them apart from any that the next block starts with.
            opening = f"{marks} " if marks and is_open else ""
            continue
        iri = _ESCAPE.sub(lambda code: chr(int(code[1] or code[2], 16)), token["iri"])
        if not is_valid(iri):
            line += text.count("\n", done, token.start())
            pieces += [text[done : token.start()], f"<{mender.mended(iri, line)}>"]
            done = token.end()
    return "".join([*pieces, text[done:]]), opening
