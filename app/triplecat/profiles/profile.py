"""One application profile: named shapes that can validate a batch of descriptions."""

from collections.abc import Iterable
from functools import cached_property

from triplecat.formats.rdf.turtle import statements_of
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import DCTERMS, OWL, RDF, RDFS, SH, TC, abbreviate, local_name
from triplecat.model.options import ShaclEngine
from triplecat.model.profile_summary import ProfileSummary
from triplecat.model.statements import Statements, line_of
from triplecat.model.terms import is_iri, plain
from triplecat.profiles.engines import Validator, compile_shapes
from triplecat.profiles.engines.finding import Finding
from triplecat.profiles.fields import fields_of, rules_of
from triplecat.profiles.paths import leading_predicates, parse
from triplecat.profiles.reach import Reach
from triplecat.profiles.shapes import CLASS_TYPES, TARGETS, Shapes

_BATCH = "<urn:triplecat:batch>"


class Profile:
    """An application profile: a name, and the SHACL shapes that its records must meet."""

    def __init__(self, name: str, turtle: str, *, shipped: bool = False) -> None:
        self.name = name
        self.turtle = turtle
        self.shipped = shipped
        self._validators: dict[ShaclEngine | None, Validator] = {}

    @cached_property
    def statements(self) -> Statements:
        return statements_of(self.turtle)

    @cached_property
    def shapes(self) -> Shapes:
        return Shapes(self.statements)

    @cached_property
    def record_shapes(self) -> list[str]:
        """The shapes for a record that has this profile although no target selects it."""
        if declared := self.annotation(TC.recordShape):
            return declared
        shapes = self.shapes
        used = {child for shape in shapes.all for child in shapes.children(shape) if child != shape}
        tops = [
            s for s in shapes.all if s not in used and not shapes.path(s) and shapes.is_active(s)
        ]
        return tops if len(tops) == 1 else []

    @cached_property
    def is_fallback(self) -> bool:
        """Whether it takes only what no other profile targets."""
        return self.shapes.is_true(self._header, TC.isFallback)

    @cached_property
    def is_for_vocabulary(self) -> bool:
        return self.shapes.is_true(self._header, TC.isForVocabulary)

    def annotation(self, predicate: str) -> list[str]:
        """Lists what the profile says of itself with a `tc:` property."""
        return [value for _, value in self.shapes.graph.pairs(predicate)]

    @cached_property
    def staff_only(self) -> frozenset[str]:
        """The properties that it keeps for staff, with `tc:staffOnly` on itself or on a field."""
        graph = self.shapes.graph
        marked = graph.pairs(TC.staffOnly)
        named = {value for _, value in marked if is_iri(value)}
        fields = (shape for shape, value in marked if plain(value) in ("true", "1"))
        paths = (path for shape in fields for path in graph.objects(shape, SH.path))
        return frozenset(named.union(*(leading_predicates(parse(graph, p)) for p in paths)))

    @cached_property
    def predicates(self) -> frozenset[str]:
        """The properties that it has rules for."""
        found = filter(None, map(self.shapes.path, self.shapes.all))
        return frozenset(p for path in found for p in leading_predicates(path)) - {RDF.type}

    @cached_property
    def reach(self) -> Reach:
        return Reach(self.shapes, list(self._markers))

    def validate(
        self, focus: Iterable[tuple[str, str]], data: Iterable[str], engine: ShaclEngine | None
    ) -> list[Finding]:
        """Checks each (shape, node) of `focus`, and nothing else, in the N-Triples of `data`."""
        if engine not in self._validators:
            self._validators[engine] = compile_shapes(self._retargeted(), engine)
        markers = self._markers
        marks = (f"{line_of((_BATCH, markers[shape], node))}\n" for shape, node in focus)
        return self._validators[engine]("".join([*data, *marks]))

    def self_test(self, engine: ShaclEngine | None) -> None:
        """Raises unless the engine accepts the shapes and each can be applied to a node."""
        if not self.shapes.all:
            raise UsageError("It holds no SHACL shapes.")
        for shape in self.shapes.all:
            self.shapes.path(shape)
        self.validate([(shape, _BATCH) for shape in self._markers], [], engine)

    @cached_property
    def title(self) -> str:
        nodes = [self._header, *self.record_shapes]
        titles = (self.shapes.text(node, DCTERMS.title, RDFS.label) for node in nodes)
        return next(filter(None, titles), self.name)

    @cached_property
    def summary(self) -> ProfileSummary:
        shapes = self.shapes
        main = self.record_shapes
        parts = (p for _, p in shapes.graph.pairs(SH.node) if shapes.graph.value(p, SH.property))
        labelled = [part for part in parts if shapes.text(part, RDFS.label)]
        others = [shape for shape in dict.fromkeys(shapes.targeted + labelled) if shape not in main]
        headed = [self._header, *main]
        texts = (shapes.text(node, DCTERMS.description, RDFS.comment) for node in headed)
        targets = (target for shape in self.shapes.targeted for target in shapes.targets(shape))
        return ProfileSummary(
            name=self.name,
            title=self.title,
            description=next(filter(None, texts), ""),
            shipped=self.shipped,
            targets=sorted({_target_in_words(*target) for target in targets}),
            fields=fields_of(shapes, main, others),
            rules=rules_of(shapes, main + others),
            turtle=self.turtle,
        )

    @cached_property
    def _header(self) -> str:
        """The resource by which the file describes itself."""
        typed = self.shapes.graph.pairs(RDF.type)
        headers = (s for kind in (TC.Profile, OWL.Ontology) for s, found in typed if found == kind)
        return next(headers, _BATCH)

    @cached_property
    def _markers(self) -> dict[str, str]:
        entries = dict.fromkeys([*self.record_shapes, *self.shapes.targeted])
        return {shape: f"<urn:triplecat:focus:{n}>" for n, shape in enumerate(entries)}

    def _retargeted(self) -> Statements:
        """The shapes, aimed at marked nodes alone, so that context is read but not validated.

        The marks point to the nodes, not from them, which leaves closed shapes undisturbed.
        """
        undefined = self.shapes.undefined_properties
        kept = [
            (subject, predicate, value)
            for subject, predicate, value in self.shapes.graph
            if predicate not in (*TARGETS, SH.target)
            and not (predicate == SH.property and value in undefined)
            and not (predicate == RDF.type and value in CLASS_TYPES and subject in self._markers)
        ]
        aimed = [(shape, SH.targetObjectsOf, marker) for shape, marker in self._markers.items()]
        return Statements.of(kept + aimed)


def _target_in_words(kind: str, target: str) -> str:
    wording = {
        "targetClass": "resources of the type {}",
        "targetSubjectsOf": "resources with {}",
        "targetObjectsOf": "values of {}",
        "targetNode": "{}",
    }
    return wording[local_name(plain(kind))].format(abbreviate(plain(target)))
