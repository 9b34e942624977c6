"""Keeps apart the records of one load that their source calls by the same name."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from triplecat.catalogue.ingest.fingerprint import is_issn
from triplecat.catalogue.write.record_iris import identifiers_among, minted_iri
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.catalogue.write.staging import Staging
from triplecat.formats.document import SubjectBlock
from triplecat.model.blank_nodes import digest
from triplecat.model.problem import Problem
from triplecat.model.terms import node, plain


class Identities:
    """Gives each record of a load an IRI of its own, though several have one identifier."""

    def __init__(self, hints: SourceHints, base: str, notes: list[Problem]) -> None:
        self._hints, self._base, self._notes = hints, base, notes
        # For each seed that several records have: the subjects that they are staged under.
        self._rivals: dict[tuple[str, str], list[str]] = {}

    def observe(self, blocks: Iterable[SubjectBlock], file: str) -> Iterator[SubjectBlock]:
        """Passes the blocks on, a record whose IRI is taken under a provisional one."""
        hints = self._hints
        for block in blocks:
            if hint := block.hint:
                if hint.is_record and block.subject in hints.records:
                    block = self._apart(block, hint.seed, file)
                hints.add(block.subject, hint, file)
            yield block

    def _apart(self, block: SubjectBlock, seed: str | None, file: str) -> SubjectBlock:
        if seed is None:
            message = "An earlier record has the same IRI. They were merged."
            record = plain(block.subject)
            self._notes.append(Problem(record=record, message=message, file=file, line=block.start))
            return block
        rivals = self._rivals.setdefault((block.subject, seed), [block.subject])
        rivals.append(subject := f"{block.subject[:-1]}-{len(rivals)}>")
        text = ("\n" + block.text).replace(f"\n{block.subject} ", f"\n{subject} ")[1:]
        return block._replace(subject=subject, text=text)

    def settle(self, staging: Staging, forget: Callable[[str], None]) -> None:
        """Gives rivals their IRIs. None keeps the shared one, which a later load might take."""
        for (_, seed), rivals in self._rivals.items():
            marks = [_marks(staging, subject) for subject in rivals]
            holders, uses = Counter(identifiers for identifiers, _ in marks), Counter[str]()
            for subject, (identifiers, content) in zip(rivals, marks, strict=True):
                mark = identifiers if identifiers and holders[identifiers] == 1 else content
                uses[mark] += 1
                iri = minted_iri(
                    self._base, self._hints.scope + digest(seed, mark, str(uses[mark]))
                )
                file, line, _ = staging.place(subject)
                what = "has the same identifier" if seed else "says just the same"
                message = f"Another record {what}. They were kept apart."
                # The articles of one journal all have its ISSN.
                if not is_issn(seed):
                    problem = Problem(record=iri, value=seed or None, message=message)
                    self._notes.append(replace(problem, file=file, line=line))
                forget(plain(subject))
                staging.rename(subject, node(iri))
                self._hints.rename({subject: node(iri)})


def _marks(staging: Staging, subject: str) -> tuple[str, str]:
    pairs = [(predicate, value) for _, predicate, value in staging.about(subject)]
    return identifiers_among(pairs), digest(*map(" ".join, pairs))
