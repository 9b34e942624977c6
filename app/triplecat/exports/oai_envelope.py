"""The frame of an OAI-PMH response, which also holds a list of oai_dc records in a file."""

from collections.abc import Iterable
from datetime import UTC, datetime

from triplecat.formats.xml.markup import DECLARATION, XSI, attributes, element, escaped

NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
CLOSING = "</OAI-PMH>\n"


def opening(base: str, arguments: dict[str, str], time: str | None = None) -> str:
    """A response up to its `request` element, which repeats `arguments`."""
    return (
        f'{DECLARATION}<OAI-PMH xmlns="{NAMESPACE}" {XSI}'
        f' xsi:schemaLocation="{NAMESPACE} {NAMESPACE}OAI-PMH.xsd">\n'
        f"<responseDate>{time or f'{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}'}</responseDate>\n"
        f"<request{attributes(arguments)}>{escaped(base)}oai</request>\n"
    )


def header(iri: str, time: str, sets: Iterable[str] = (), *, is_deleted: bool = False) -> str:
    """The `header` element of a record."""
    status = ' status="deleted"' if is_deleted else ""
    specs = "".join(element("setSpec", spec) for spec in sets)
    return (
        f"<header{status}>{element('identifier', iri)}<datestamp>{time}</datestamp>{specs}</header>"
    )
