"""Makes concepts of the classes and instances in a load, if that was asked for."""

from collections.abc import Callable, Iterable, Iterator

from triplecat.catalogue.write.staging import Staging
from triplecat.formats.document import SubjectBlock
from triplecat.formats.rdf.owl_thesaurus import PREDICATES, OwlThesaurus
from triplecat.model.namespaces import OWL, SKOS
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import split_lines, triple_of
from triplecat.model.terms import plain

_ADVICE = (
    "It has OWL classes, which are not concepts. To make a thesaurus of the classes and their "
    "instances, load it with --profile skos."
)
_CONCEPT_TYPE = f"#type> {SKOS.Concept} ."
_CONCEPT_SUBCLASS = f"#subClassOf> {SKOS.Concept} ."


class OntologyConcepts:
    """The ontologies among a load's files. A file with SKOS concepts of its own is not one."""

    def __init__(self, notes: list[Problem], *, is_asked: bool) -> None:
        self._notes = notes
        self._is_asked = is_asked
        self._thesaurus = OwlThesaurus()

    def observe(
        self, blocks: Iterable[SubjectBlock], name: str, file: int
    ) -> Iterator[SubjectBlock]:
        has_classes = has_concepts = False
        texts = []
        for block in blocks:
            if not (has_concepts or block.hint):
                has_concepts = _CONCEPT_TYPE in block.text or _CONCEPT_SUBCLASS in block.text
                has_classes = has_classes or OWL.Class in block.text
                if self._is_asked:
                    texts.append(block.text)
            yield block
        if has_concepts:
            return
        if has_classes and not self._is_asked:
            self._notes.append(Problem(message=_ADVICE, file=name, severity=Severity.INFO))
        for triple in (triple_of(line) for text in texts for line in split_lines(text)):
            if triple[1] in PREDICATES:
                self._thesaurus.add(triple, file)

    def settle(self, staging: Staging, forget: Callable[[str], None]) -> None:
        """Stages the SKOS beside the ontologies' own triples."""
        for subject, file, pairs in self._thesaurus.descriptions():
            forget(plain(subject))
            line = staging.place(subject).line or 0
            text = "".join(f"{subject} {predicate} {value} .\n" for predicate, value in pairs)
            predicates = frozenset(predicate for predicate, _ in pairs)
            staging.insert(file, SubjectBlock(subject, text, line, [line] * len(pairs), predicates))
