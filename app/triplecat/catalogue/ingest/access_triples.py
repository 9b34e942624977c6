"""Obeys `tc:access` in RDF, where it is a mark and never a value to store."""

from collections.abc import Callable, Iterable, Iterator

from triplecat.catalogue.write.proposer import Proposer
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.catalogue.write.staging import Staging
from triplecat.catalogue.write.submission import Workspace
from triplecat.formats.document import Document, RecordState, SubjectBlock
from triplecat.formats.privacy.marks import access_of
from triplecat.model.description import Access
from triplecat.model.errors import InputError
from triplecat.model.namespaces import TC
from triplecat.model.problem import Severity
from triplecat.model.statements import Statements, split_lines, triple_of
from triplecat.model.terms import is_iri, plain

_ON_A_PART = (
    "tc:access marks as private something that is no record here, such as a part of one. "
    "Mark the whole record, or keep the field for staff."
)


class AccessTriples:
    """Takes the `tc:access` triples out of a load, and asks for what they say."""

    def __init__(self, hints: SourceHints) -> None:
        self._hints = hints
        # The file and line of each private mark, by its subject.
        self._places: dict[str, tuple[str, int]] = {}
        # The marked blank nodes, by what they say.
        self._blanks: dict[frozenset[tuple[str, str]], list[str]] = {}

    def observe(
        self, blocks: Iterable[SubjectBlock], document: Document, forget: Callable[[str], None]
    ) -> Iterator[SubjectBlock]:
        """Passes the blocks on. `forget` takes back what was proposed before a mark was read."""
        marked_before = len(self._places)
        for block in blocks:
            if TC.access in block.predicates:
                self._note(block, document.name)
                forget(plain(block.subject))
                block = block.without([TC.access])
            if block.text:
                yield block
        if count := len(self._places) - marked_before:
            message = f"tc:access was obeyed: it marks {count:,} as private."
            document.note(message, severity=Severity.INFO)

    def _note(self, block: SubjectBlock, file: str) -> None:
        for text, line in zip(split_lines(block.text), block.lines, strict=True):
            _, predicate, value = triple_of(text)
            if predicate == TC.access and (access := access_of(plain(value))):
                state = self._hints.states.get(block.subject, RecordState())
                self._hints.set_state(block.subject, state._replace(access=access))
                if access is Access.PRIVATE:
                    self._places[block.subject] = (file, line)

    def remember_blanks(self, staging: Staging) -> None:
        """Notes what each marked blank node says, by which to know it once it has an IRI."""
        for term in self._places:
            if not is_iri(term):
                self._blanks.setdefault(_content(staging, term), []).append(term)

    def follow_blanks(self, staging: Staging, minted: Iterable[str]) -> None:
        """Moves the marks of blank nodes to the records that they have become."""
        followed = set[str]()
        for term in minted if self._blanks else ():
            if blanks := self._blanks.get(_content(staging, term)):
                self._hints.set_state(term, RecordState(Access.PRIVATE))
                followed.update(blanks)
        for blank in followed:
            del self._places[blank], self._hints.states[blank]

    def rename(self, new_terms: dict[str, str]) -> None:
        """Follows subjects to their new terms."""
        self._places = {new_terms.get(term, term): at for term, at in self._places.items()}

    def settle(self, workspace: Workspace, proposer: Proposer) -> None:
        """Hides what is stored and has nothing but a mark here. Raises if a mark cannot be kept."""
        for term, (file, line) in self._places.items():
            iri = plain(term)
            if workspace.changeset.is_incoming(iri):
                continue
            stored = workspace.journal.stored(iri) if is_iri(term) else None
            if not stored:
                raise InputError(_ON_A_PART, file, line or None)
            proposer.add_to(iri, stored, Statements())


def _content(staging: Staging, subject: str) -> frozenset[tuple[str, str]]:
    triples = map(triple_of, staging.about(subject).matching(subject))
    return frozenset((p, "" if value == subject else value) for _, p, value in triples)
