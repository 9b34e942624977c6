"""What the module of an export format provides, and what it is given to work on."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module

from triplecat.catalogue.view import CatalogueView
from triplecat.exports.context import ExportContext, UnfitError
from triplecat.model.description import Description, Revision
from triplecat.model.export_formats import ExportFormat
from triplecat.model.problem import Problem, Severity

# Text of the document, or a record that is left out of it.
Piece = str | Problem
# Raises `UnfitError` for a record that the format cannot hold.
WriteRecord = Callable[[Description, ExportContext], str]


class ExportJob:
    """One export: the descriptions that were asked for, and ways to write them in turn."""

    def __init__(
        self,
        reader: CatalogueView,
        base: str,
        format: ExportFormat,
        iris: Sequence[str],
        collection: str | None,
    ) -> None:
        """Raises at once if a description or a collection that is named does not exist."""
        self.base = base
        self.context = ExportContext(reader)
        self.is_single = len(iris) == 1 and collection is None
        self._format = format
        self._iris = iris
        self._collection = collection
        # It can be read once.
        self.revisions = self.read_again()

    def read_again(self) -> Iterable[Revision]:
        """Selects the revisions anew, for a format that needs several passes."""
        return self.context.reader.selected(self._iris, self._collection)

    def records(self, write: WriteRecord) -> Iterator[tuple[Revision, str] | Problem]:
        """Each record with its text, or the problem that keeps it out."""
        for revision in self.revisions:
            description = revision.description
            try:
                if description.is_record:
                    yield revision, write(description, self.context)
                elif description.iri in self._iris:
                    raise UnfitError("it is not a record")
            except UnfitError as fault:
                message = f"It cannot be written as {self._format.label}: {fault}."
                yield Problem(record=description.iri, message=message, severity=Severity.VIOLATION)

    def between(self, opening: str, write: WriteRecord, closing: str) -> Iterator[Piece]:
        """A document of the records, one after another, between `opening` and `closing`."""
        yield opening
        for each in self.records(write):
            yield each if isinstance(each, Problem) else each[1]
        yield closing


@dataclass(frozen=True)
class ExportWriter:
    """How a format is written. The format's module has one, named `WRITER`."""

    document: Callable[[ExportJob], Iterator[Piece]]
    # Writes one record. A record's page offers the format unless this refuses the record.
    record: WriteRecord | None = None
    # For OAI-PMH, where `record` must give an element that declares its own namespaces.
    namespace: str = ""
    schema: str = ""
    # A property that every record that fits has, if not all fit. OAI-PMH passes over the others.
    required_property: str = ""


def writer_of(format: ExportFormat) -> ExportWriter:
    """Imports the writer that a format's declaration names."""
    writer: ExportWriter = import_module(f"triplecat.exports.{format.module}").WRITER
    return writer
