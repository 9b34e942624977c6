"""Writes simple Dublin Core as OAI-PMH defines it, which every record can be."""

from collections.abc import Iterator

from triplecat.catalogue.simple_dc import simple_values
from triplecat.exports import oai_envelope
from triplecat.exports.context import ExportContext, intake_dates
from triplecat.exports.writer import ExportJob, ExportWriter, Piece
from triplecat.formats.xml.markup import DECLARATION, XSI, element
from triplecat.model.description import Description
from triplecat.model.namespaces import DC
from triplecat.model.problem import Problem
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import language_of, plain

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"

_OPENING = (
    f'<oai_dc:dc xmlns:oai_dc="{NAMESPACE}" xmlns:dc="{DC.iri}" {XSI}'
    f' xsi:schemaLocation="{NAMESPACE} {SCHEMA}">'
)


def write_record(record: Description, context: ExportContext) -> str:
    statements = record.published
    if left_out := intake_dates(record):
        kept = (line for line in statements.lines if triple_of(line)[1] not in left_out)
        statements = Statements.of_lines(kept)
    values = dict.fromkeys(simple_values(record.term, statements, context.label))
    start = len(DC.iri) + 1
    lines = (element(f"dc:{name[start:-1]}", plain(v), language_of(v)) for name, v in values)
    return "\n".join([_OPENING, *lines, "</oai_dc:dc>\n"])


def _document(job: ExportJob) -> Iterator[Piece]:
    """One record stands alone. The format has no list of its own, so several go in OAI-PMH's."""
    return job.between(DECLARATION, write_record, "") if job.is_single else _list_records(job)


def _list_records(job: ExportJob) -> Iterator[Piece]:
    yield oai_envelope.opening(job.base, {"verb": "ListRecords", "metadataPrefix": "oai_dc"})
    is_empty = True
    for entry in job.records(write_record):
        if isinstance(entry, Problem):
            yield entry
            continue
        if is_empty:
            yield "<ListRecords>\n"
            is_empty = False
        revision, metadata = entry
        header = oai_envelope.header(revision.description.iri, revision.time)
        yield f"<record>{header}<metadata>\n{metadata}</metadata></record>\n"
    yield '<error code="noRecordsMatch"/>\n' if is_empty else "</ListRecords>\n"
    yield oai_envelope.CLOSING


WRITER = ExportWriter(_document, write_record, NAMESPACE, SCHEMA)
