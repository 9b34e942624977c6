"""Writes simple Dublin Core as OAI-PMH defines it, which every record can be."""

from triplecat.catalogue.simple_dc import simple_values
from triplecat.exports.context import ExportContext
from triplecat.formats.xml.markup import element
from triplecat.model.description import Description
from triplecat.model.namespaces import DC
from triplecat.model.terms import language_of, plain

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'

_OPENING = (
    f'<oai_dc:dc xmlns:oai_dc="{NAMESPACE}" xmlns:dc="{DC.iri}" {XSI}'
    f' xsi:schemaLocation="{NAMESPACE} {SCHEMA}">'
)


def written(record: Description, context: ExportContext) -> str:
    values = dict.fromkeys(simple_values(record.term, record.published, context.label))
    start = len(DC.iri) + 1
    lines = (element(f"dc:{name[start:-1]}", plain(v), language_of(v)) for name, v in values)
    return "\n".join([_OPENING, *lines, "</oai_dc:dc>\n"])
