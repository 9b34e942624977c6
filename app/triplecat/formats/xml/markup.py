"""XML as text, for documents that are streamed. What XML forbids becomes a space."""

import re

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'

# The characters that XML 1.0 forbids, even as references.
_CONTROLS = r"\x00-\x08\x0b\x0c\x0e-\x1f"
_FORBIDDEN = rf"{_CONTROLS}\ud800-\udfff\ufffe\uffff"
FORBIDDEN = re.compile(f"[{_FORBIDDEN}]")
# Valid UTF-8 has no surrogates.
FORBIDDEN_IN_UTF_8 = re.compile(rf"[{_CONTROLS}]|\xef\xbf[\xbe\xbf]".encode())

_SPECIAL = re.compile(rf'[&<>"\r{_FORBIDDEN}]')
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"}


def escaped(text: str) -> str:
    return _SPECIAL.sub(lambda found: _ESCAPES.get(found[0], " "), text)


def attributes(values: dict[str, str]) -> str:
    """The attributes of a tag, each with a space before it."""
    return "".join(f' {name}="{escaped(value)}"' for name, value in values.items())


def element(name: str, text: str, language: str | None = None) -> str:
    tagged = f' xml:lang="{escaped(language)}"' if language else ""
    return f"<{name}{tagged}>{escaped(text)}</{name}>"


def link(name: str, iri: str) -> str:
    """A property element of RDF/XML whose value is an IRI."""
    return f'<{name} rdf:resource="{escaped(iri)}"/>'


def comment(text: str) -> str:
    return f"<!-- {re.sub('-(?=-)', '- ', escaped(text))} -->\n"
