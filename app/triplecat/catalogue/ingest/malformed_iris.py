"""Rejects the descriptions that hold an IRI which the reader could not mend."""

from collections.abc import Iterable, Iterator

from triplecat.catalogue.write.changeset import Changeset
from triplecat.formats.document import SubjectBlock
from triplecat.formats.rdf.iris import MALFORMED_PREFIX, malformed_in
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import split_lines

_MESSAGE = "It has a malformed IRI, and what was meant is not certain. Correct the IRI."


class MalformedIris:
    """Where a load's malformed IRIs stand, by the terms that stand in for them."""

    def __init__(self) -> None:
        self._places: dict[str, tuple[str, int | None]] = {}

    def observe(self, blocks: Iterable[SubjectBlock], file: str) -> Iterator[SubjectBlock]:
        for block in blocks:
            if MALFORMED_PREFIX in block.text:
                for triple, line in zip(split_lines(block.text), block.lines, strict=True):
                    for term in malformed_in(triple):
                        self._places.setdefault(term, (file, line or None))
            yield block

    def reject(self, changeset: Changeset) -> list[Problem]:
        """Rejects each proposal that holds one, and says why."""
        problems = []
        for description in changeset.accepted() if self._places else ():
            for term, written in malformed_in(description.statements.text).items():
                file, line = self._places.get(term, (None, None))
                changeset.reject(description.iri)
                problem = Problem(
                    record=description.iri,
                    value=written,
                    severity=Severity.VIOLATION,
                    message=_MESSAGE,
                    file=file,
                    line=line,
                )
                problems.append(problem)
        return problems
