"""Says in SKOS what an ontology says of its classes and their instances."""

import re
from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import unquote

from triplecat.formats.names import key_of
from triplecat.model.namespaces import DC, DCTERMS, OWL, RDF, RDFS, SKOS, XSD, Namespace, words_of
from triplecat.model.terms import (
    Triple,
    is_blank,
    is_iri,
    is_literal,
    language_of,
    literal,
    plain,
    primary_language,
)

_OBO = Namespace("http://www.geneontology.org/formats/oboInOwl#")
_CLASS_TYPES = (OWL.Class, RDFS.Class)
_DEFINITIONS = ("<http://purl.obolibrary.org/obo/IAO_0000115>", RDFS.comment)
_SYNONYMS = (_OBO.hasExactSynonym, _OBO.hasRelatedSynonym)
_TITLES = (DC.title, DCTERMS.title)
# An ontology often declares the classes of the languages that it is written in.
_BUILT_IN = (OWL, RDF, RDFS, SKOS, XSD)

# The properties that the thesaurus is made from.
PREDICATES = frozenset(
    (
        *(RDF.type, RDF.first, RDF.rest, RDFS.label, RDFS.subClassOf),
        *(OWL.equivalentClass, OWL.intersectionOf, OWL.deprecated),
        *(SKOS.prefLabel, SKOS.definition, *_DEFINITIONS, *_SYNONYMS, *_TITLES),
    )
)


class OwlThesaurus:
    """The triples of one or more ontologies, and the concepts that are made of them."""

    def __init__(self) -> None:
        self._values: dict[str, dict[str, list[str]]] = defaultdict(dict)
        self._files: dict[str, int] = {}

    def add(self, triple: Triple, file: int) -> None:
        subject, predicate, value = triple
        self._values[subject].setdefault(predicate, []).append(value)
        if predicate in (RDF.type, RDFS.subClassOf):
            self._files.setdefault(subject, file)

    def descriptions(self) -> Iterator[tuple[str, int, list[tuple[str, str]]]]:
        """Each scheme and concept, with its file and the properties and values that it gains."""
        named = [term for term in self._files if is_iri(term) and self._is_current(term)]
        classes = {term for term in named if self._is_class(term)}
        concepts = classes | {term for term in named if self._is_instance(term, classes)}
        ontologies = [term for term in named if OWL.Ontology in self._of(term, RDF.type)]
        by_file = {self._files[term]: term for term in reversed(ontologies)}
        schemes: dict[str, int] = {}
        for term in sorted(concepts):
            file = self._files[term]
            scheme = by_file.get(file) or _namespace_of(term)
            schemes.setdefault(scheme, file)
            broader = sorted(concepts.intersection(self._parents(term)) - {term})
            pairs = [(RDF.type, SKOS.Concept), (SKOS.inScheme, scheme), *self._texts(term)]
            links = [(SKOS.broader, parent) for parent in broader]
            if term != scheme:
                yield term, file, pairs + (links or [(SKOS.topConceptOf, scheme)])
        for scheme, file in schemes.items():
            yield scheme, file, [(RDF.type, SKOS.ConceptScheme), *self._labels(scheme)]

    def _of(self, term: str, *predicates: str) -> list[str]:
        values = self._values.get(term, {})
        return [value for predicate in predicates for value in values.get(predicate, ())]

    def _is_current(self, term: str) -> bool:
        is_deprecated = any(plain(flag) in ("true", "1") for flag in self._of(term, OWL.deprecated))
        return not is_deprecated and not any(term in namespace for namespace in _BUILT_IN)

    def _is_class(self, term: str) -> bool:
        is_declared = any(kind in _CLASS_TYPES for kind in self._of(term, RDF.type))
        return is_declared or bool(self._of(term, RDFS.subClassOf))

    def _is_instance(self, term: str, classes: set[str]) -> bool:
        """Whether it is an individual. One with a title is a record, and stays so."""
        types = self._of(term, RDF.type)
        is_individual = OWL.NamedIndividual in types or not classes.isdisjoint(types)
        return is_individual and not self._of(term, *_TITLES)

    def _parents(self, term: str) -> set[str]:
        """Its types and superclasses, also those in "a cheese pizza is a pizza that has cheese"."""
        parents = self._of(term, RDF.type, RDFS.subClassOf, OWL.intersectionOf)
        parents += filter(is_blank, self._of(term, OWL.equivalentClass))
        seen = set(parents)
        for parent in parents:
            if is_blank(parent):
                members = set(self._of(parent, OWL.intersectionOf, RDF.first, RDF.rest)) - seen
                seen |= members
                parents.extend(members)
        return seen

    def _texts(self, term: str) -> Iterator[tuple[str, str]]:
        labels = list(self._labels(term))
        yield from labels
        taken = {label for _, label in labels}.union(self._of(term, SKOS.prefLabel))
        synonyms = filter(is_literal, self._of(term, *_SYNONYMS))
        yield from ((SKOS.altLabel, text) for text in synonyms if text not in taken)
        if not self._of(term, SKOS.definition):
            texts = self._of(term, _DEFINITIONS[0]) or self._of(term, _DEFINITIONS[1])
            yield from ((SKOS.definition, text) for text in texts if is_literal(text))

    def _labels(self, term: str) -> Iterator[tuple[str, str]]:
        """One preferred label in each language. The end of its IRI serves where labels lack."""
        preferred = self._of(term, SKOS.prefLabel)
        given = self._of(term, RDFS.label) or self._of(term, *_TITLES)
        labels = [label for label in dict.fromkeys(given) if is_literal(label) and plain(label)]
        languages = set(map(language_of, preferred))
        for label in labels:
            if label not in preferred:
                yield SKOS.altLabel if language_of(label) in languages else SKOS.prefLabel, label
                languages.add(language_of(label))
        name = unquote(words_of(plain(term)))
        # Some ontologies are named in English, and labelled only in other languages.
        has_english = any(primary_language(tag or "en") == "en" for tag in languages)
        is_new = key_of(name) not in {key_of(plain(label)) for label in labels + preferred}
        if not languages or (is_new and not has_english and key_of(name).isalpha()):
            yield SKOS.prefLabel, literal(name)


def _namespace_of(term: str) -> str:
    return re.sub(r"#[^#]*>$|(?<=[/:])[^/:]*>$", ">", term)
