"""Tells, without parsing, the queries that Oxigraph answers sooner than rdflib parses them.

A wrong guess costs only time, since both engines give the same answer.
"""

import re
from itertools import pairwise

_TOKEN = re.compile(
    r"""(?P<constant><[^<>\s]*>|"[^"\n]*"(?:@[\w-]+|\^\^\S*[\w>])?|'[^'\n]*'|[\w-]*:[\w%-]*(?:\.[\w%-]+)*)"""
    r"""|\#.*|(?P<variable>[?$]\w+)|(?P<word>\w+|\S)"""
)
# With any of these, Oxigraph may have to go through much of the graph.
_WHOLE_GRAPH = {"UNION", "MINUS", "EXISTS", "SELECT"}
_MODIFIERS = {"ORDER", "GROUP", "DISTINCT", "REDUCED", "("}
_LONGEST = 5000


def suits_oxigraph(text: str) -> bool:
    """Whether the query starts from one resource, or only lists the matches of one pattern."""
    found = [m for m in _TOKEN.finditer(text[:_LONGEST]) if m.lastgroup]
    tokens = [m["word"].upper() if m["word"] else m.lastgroup for m in found]
    if "{" not in tokens or "CONSTRUCT" in tokens or "DESCRIBE" in tokens:
        return True
    start = tokens.index("{")
    body = tokens[start + 1 :]
    if body[:1] == ["constant"]:
        return _WHOLE_GRAPH.isdisjoint(body) and not _turns_back(found[start + 1 :])
    is_one_pattern = body[3:4] == ["}"] or body[3:5] == [".", "}"]
    return is_one_pattern and _MODIFIERS.isdisjoint(tokens)


def _turns_back(body: list[re.Match[str]]) -> bool:
    """Whether a pattern has a new variable as its subject, as in asking what links to a value."""
    seen = set()
    for before, token in pairwise(body):
        if token["variable"] and token[0] not in seen and before[0] in (".", "{", "}"):
            return True
        seen.add(token[0])
    return False
