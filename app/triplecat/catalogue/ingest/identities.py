"""Keeps apart the records of one load that their source calls by the same name."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from triplecat.catalogue.write.record_iris import identifiers_among, minted_iri
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.catalogue.write.staging import Staging
from triplecat.formats.document import SubjectBlock
from triplecat.model.blank_nodes import digest
from triplecat.model.problem import Problem
from triplecat.model.terms import node, plain


class Identities:
    def __init__(self, claims: SourceHints, base: str, notes: list[Problem]) -> None:
        self._claims, self._base, self._notes = claims, base, notes
        # For each seed that several records have: the subjects that they are staged under.
        self._rivals: dict[tuple[str, str], list[str]] = {}

    def claimed(self, passages: Iterable[SubjectBlock], file: str) -> Iterator[SubjectBlock]:
        claims = self._claims
        for passage in passages:
            if claim := passage.claim:
                if claim.is_record and passage.subject in claims.records:
                    passage = self._apart(passage, claim.seed, file)
                claims.add(passage.subject, claim)
            yield passage

    def _apart(self, passage: SubjectBlock, seed: str | None, file: str) -> SubjectBlock:
        if seed is None:
            message = "An earlier record has the same IRI. They were merged."
            record = plain(passage.subject)
            self._notes.append(
                Problem(record=record, message=message, file=file, line=passage.start)
            )
            return passage
        rivals = self._rivals.setdefault((passage.subject, seed), [passage.subject])
        rivals.append(subject := f"{passage.subject[:-1]}-{len(rivals)}>")
        text = ("\n" + passage.text).replace(f"\n{passage.subject} ", f"\n{subject} ")[1:]
        return passage._replace(subject=subject, text=text)

    def settle(self, staging: Staging, forget: Callable[[str], None]) -> None:
        """None keeps the IRI that they competed for, which a later load would give to any one."""
        for (_, seed), rivals in self._rivals.items():
            marks = [_marks(staging, subject) for subject in rivals]
            holders, uses = Counter(identifiers for identifiers, _ in marks), Counter[str]()
            for subject, (identifiers, content) in zip(rivals, marks, strict=True):
                mark = identifiers if identifiers and holders[identifiers] == 1 else content
                uses[mark] += 1
                iri = minted_iri(
                    self._base, self._claims.scope + digest(seed, mark, str(uses[mark]))
                )
                file, line, _ = staging.place(subject)
                what = "has the same identifier" if seed else "says just the same"
                message = f"Another record {what}. They were kept apart."
                self._notes.append(
                    Problem(record=iri, value=seed or None, message=message, file=file, line=line)
                )
                forget(plain(subject))
                staging.rename(subject, node(iri))
                self._claims.rename(subject, node(iri))


def _marks(staging: Staging, subject: str) -> tuple[str, str]:
    pairs = [(predicate, value) for _, predicate, value in staging.about(subject)]
    return identifiers_among(pairs), digest(*map(" ".join, pairs))
