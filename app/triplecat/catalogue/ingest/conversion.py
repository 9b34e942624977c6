"""Turns a source's records into triples, under the IRIs that they are to have."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from triplecat.catalogue.ingest.values import Normaliser, ValueForm
from triplecat.catalogue.write.record_iris import identifiers_among, minted_iri
from triplecat.formats.background import Read
from triplecat.formats.declarations import ReadOptions, ReadRecords
from triplecat.formats.document import Document, SourceHint, SubjectBlock
from triplecat.formats.mapping.rules import Mapping
from triplecat.formats.privacy.marks import obey
from triplecat.formats.source_record import Fidelity, SourceRecord
from triplecat.formats.tabular.column_headings import field_named, key_of
from triplecat.model.blank_nodes import digest
from triplecat.model.namespaces import RDF, RDFS, SH, SKOS, XSD, local_name
from triplecat.model.statements import split_lines, triple_of
from triplecat.model.terms import language_of, node, plain
from triplecat.profiles.fields import field_shapes
from triplecat.profiles.ontology import ontology
from triplecat.profiles.paths import leading_predicates
from triplecat.profiles.profile import Profile


@dataclass(frozen=True)
class Conversion:
    """The importer of one load. It is plain data, to be sent to the process that reads."""

    options: ReadOptions
    forms: dict[str, ValueForm] = field(default_factory=dict)
    # The classes that the imposed profile targets, and the one that covers the others.
    classes: frozenset[str] | None = None
    main_class: str | None = None
    scope: str = ""
    # Of the IRIs that are minted.
    base: str = ""

    @classmethod
    def of(
        cls, profile: Profile | None, mapping: Mapping | None, known: Iterable[Profile] = ()
    ) -> "Conversion":
        """The conversion for a load with this imposed profile and this mapping."""
        claims = frozenset(target for each in known for _, target in _targets(each))
        if not profile:
            return cls(ReadOptions({}, mapping, claims))
        shapes = profile.shapes
        classes = frozenset(target for kind, target in _targets(profile) if kind == SH.targetClass)
        own = (t for shape in profile.record_shapes for t in shapes.targets(shape))
        main = {target for kind, target in own if kind == SH.targetClass} or classes
        tops = [c for c in main if main.isdisjoint(ontology().objects(c, RDFS.subClassOf))]
        options = ReadOptions(field_names(profile), mapping, claims)
        return cls(options, _forms(profile), classes, tops[0] if len(tops) == 1 else None)

    @property
    def staff_only(self) -> frozenset[str]:
        """The properties that the mapping keeps for staff."""
        rules = self.options.mapping.rules if self.options.mapping else ()
        names = (name for rule in rules if rule.staff_only for name in rule.fields)
        fields = (field_named(name, self.options.own_names) for name in names)
        return frozenset(each.predicate for each in fields if each)

    def as_triples(self, read: ReadRecords) -> Read:
        """Makes a reader of triples of a reader of records."""
        return partial(self._blocks, read)

    def _blocks(self, read: ReadRecords, document: Document) -> Iterator[SubjectBlock]:
        normaliser = Normaliser(document.base, self.forms, document.tally)
        for record in read(document, self.options):
            obey(record, document)
            yield from self._converted(record, normaliser, document)
        document.close_tallies()

    def _minted(self, seed: str) -> str:
        return node(minted_iri(self.base, self.scope + seed))

    def _converted(
        self, record: SourceRecord, normaliser: Normaliser, document: Document
    ) -> Iterator[SubjectBlock]:
        """The triples of one record, with normalised values, a class and an IRI."""
        pairs = {(v.predicate, normaliser.term(v, record.fidelity)): v.line for v in record.values}
        pairs |= {(link.predicate, self._minted(link.text)): link.line for link in record.key_links}
        if record.fidelity is Fidelity.FAITHFUL and not record.is_record:
            _demote_second_labels(pairs, document)
        kind = record.usual_class
        if self.classes is not None and kind not in self.classes:
            kind = self.main_class
        if kind and record.is_record and not record.has(RDF.type):
            pairs[RDF.type, kind] = record.line
        seed = None if record.iri else record.key or identifiers_among(pairs)
        if record.iri:
            subject = normaliser.link(record.iri)
        else:
            content = (f"{predicate} {term}" for predicate, term in sorted(pairs))
            subject = self._minted(seed or digest(*content))
        if not subject or not (pairs or record.n_triples):
            reason = "It has no values" if subject else f"'{record.iri}' is not an IRI"
            document.damaged(reason, record.line)
            return
        hint = SourceHint(
            record.is_record,
            seed,
            record.state,
            record.key,
            is_lossy=record.fidelity is Fidelity.FAITHFUL,
            is_exact=record.fidelity is Fidelity.EXACT,
        )
        if record.key_links:
            keys = tuple((self._minted(link.text), link.text) for link in record.key_links)
            hint = hint._replace(linked_keys=keys)
        statements = [f"{subject} {predicate} {term} .\n" for predicate, term in pairs]
        if statements:
            predicates = frozenset(predicate for predicate, _ in pairs)
            yield SubjectBlock(
                subject, "".join(statements), record.line, list(pairs.values()), predicates, hint
            )
        for other, group in groupby(split_lines(record.n_triples), lambda line: triple_of(line)[0]):
            lines = [f"{line}\n" for line in group]
            predicates = frozenset(triple_of(line)[1] for line in lines)
            own = hint if other == subject and not statements else None
            yield SubjectBlock(
                other, "".join(lines), record.line, [record.line] * len(lines), predicates, own
            )


def _targets(profile: Profile) -> list[tuple[str, str]]:
    shapes = profile.shapes
    return [target for shape in shapes.targeted for target in shapes.targets(shape)]


def _demote_second_labels(pairs: dict[tuple[str, str], int], document: Document) -> None:
    """Makes a second preferred label in a language an alternative one.

    Europeana's own enrichments break this rule of SKOS.
    """
    first: dict[str | None, str] = {}
    for predicate, term in list(pairs):
        if predicate == SKOS.prefLabel and first.setdefault(language_of(term), term) != term:
            line = pairs.pop((predicate, term))
            pairs[SKOS.altLabel, term] = line
            document.tally("A second preferred label in a language became skos:altLabel", line)


def field_names(profile: Profile) -> dict[str, str]:
    """A profile's properties by the `key_of` their fields' names, and of their own."""
    shapes = profile.shapes
    by_name, by_property = dict[str, str](), dict[str, str]()
    for each in field_shapes(shapes, profile.record_shapes or shapes.targeted):
        for predicate in leading_predicates(each.path)[:1]:
            by_name.setdefault(key_of(each.field().name), predicate)
            by_property.setdefault(key_of(local_name(plain(predicate))), predicate)
    return by_property | by_name


def _forms(profile: Profile) -> dict[str, ValueForm]:
    """The datatypes and links that a profile asks for, by property."""
    shapes = profile.shapes
    graph = shapes.graph
    forms: dict[str, ValueForm] = {}
    for each in field_shapes(shapes, profile.record_shapes or shapes.targeted):
        heads = (head for rule in each.rules for head in graph.objects(rule, SH["or"]))
        rules = [*each.rules, *(choice for head in heads for choice in graph.items(head))]
        datatypes = [kind for rule in rules for kind in graph.objects(rule, SH.datatype)]
        is_link = any(
            graph.value(rule, SH["class"]) or graph.value(rule, SH.nodeKind) == SH.IRI
            for rule in rules
        )
        typed = () if XSD.string in datatypes else (d for d in datatypes if d != RDF.langString)
        if (form := ValueForm(tuple(typed), is_link)) != ValueForm():
            forms |= dict.fromkeys(leading_predicates(each.path), form)
    return forms
