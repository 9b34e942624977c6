"""The fields of a form, from any profile's shapes."""

from dataclasses import dataclass, replace
from functools import lru_cache

from triplecat.model.blank_nodes import digest
from triplecat.model.labels import LABEL_PROPERTIES
from triplecat.model.namespaces import DC, DCTERMS, EDM, RDF, RDFS, SH, SKOS, TC, XSD
from triplecat.model.terms import is_iri, literal
from triplecat.profiles import paths
from triplecat.profiles.fields import FieldShapes, field_shapes
from triplecat.profiles.ontology import element_of, schemes_of
from triplecat.profiles.profile import Profile
from triplecat.profiles.shapes import Shapes
from triplecat.profiles.vocabularies import members_of, short_code

_MAX_DEPTH = 2
_MAX_CHOICES = 80
_WORDED = (DC.title, DC.description, DC.subject)
_LABELS = (SKOS.prefLabel, SKOS.altLabel, SKOS.definition)
_LONG = (SKOS.definition, TC.body, DCTERMS.provenance)
_NEVER_TAGGED = (DC.date, DC.identifier, DC.language, DC.format)
_TO_CONCEPTS = (SKOS.broader, SKOS.narrower, SKOS.related, SKOS.inScheme)
# Their best practice is a code, and that of other controlled values an IRI.
CODED = (DC.language, DC.format, DC.type, DC.coverage)


@dataclass(frozen=True, kw_only=True)
class FormField:
    """One field of a form: the properties it edits, and how values are entered."""

    # A new value gets the first.
    predicates: tuple[str, ...]
    name: str
    help: str = ""
    help_language: str = "en"
    group: str = ""
    obligation: str = "optional"
    is_repeatable: bool = True
    is_long: bool = False
    # Whether a value may have a language, and whether it usually has.
    takes_language: bool = False
    is_worded: bool = False
    is_link: bool = False
    datatypes: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    # Where its values are looked up as they are typed. With `takes_concepts`, any scheme will do.
    schemes: tuple[str, ...] = ()
    takes_concepts: bool = False
    # Whether other fields are filled from it.
    fills_others: bool = False
    parts: tuple["FormField", ...] = ()
    part_class: str | None = None
    default: str | None = None
    is_staff_only: bool = False

    @property
    def key(self) -> str:
        return digest(*self.predicates)[:8]


NAME = FormField(predicates=(RDFS.label,), name="Name", is_repeatable=False)


@lru_cache(256)
def layout_of(
    profile: Profile, node_shapes: tuple[str, ...], depth: int = 0
) -> tuple[FormField, ...]:
    """The form fields of some node shapes of a profile, or of all its targeted ones."""
    shapes = profile.shapes
    sources = (paths.parse(shapes.graph, path) for _, path in shapes.graph.pairs(TC.fillFrom))
    triggers = {predicate for path in sources for predicate in paths.leading_predicates(path)}
    return tuple(
        replace(field, fills_others=not triggers.isdisjoint(field.predicates))
        for each in field_shapes(shapes, list(node_shapes or shapes.targeted))
        if (field := _field(profile, each, depth))
    )


def _field(profile: Profile, each: FieldShapes, depth: int) -> FormField | None:
    """The form field for a property's shapes, or None if a form cannot edit its path."""
    path = each.path
    shapes = profile.shapes
    graph = profile.shapes.graph
    is_choice = not isinstance(path, str) and path.operator is paths.Operator.ALTERNATIVE
    steps = path.parts if is_choice and not isinstance(path, str) else (path,)
    predicates = tuple(step for step in steps if isinstance(step, str))
    if len(predicates) < len(steps) or RDF.type in predicates:
        return None
    heads = (head for rule in each.rules for head in graph.objects(rule, SH["or"]))
    loose = [*each.rules, *(choice for head in heads for choice in graph.items(head))]
    datatypes = [kind for rule in loose for kind in graph.objects(rule, SH.datatype)]
    nodes = [
        n
        for rule in each.rules
        for p in (SH.node, SH.qualifiedValueShape)
        for n in graph.objects(rule, p)
    ]
    stated = [
        scheme for holder in (*each.rules, *nodes) for scheme in graph.objects(holder, TC.scheme)
    ]
    first = predicates[0]
    element = element_of(predicates[0])
    summary = each.field()
    parts, part_class = _parts(profile, each, nodes, depth)
    choices = _choices(shapes, each, stated, element)
    kinds = {graph.value(rule, SH.nodeKind) for rule in each.rules}
    is_link = first in _TO_CONCEPTS or bool(
        each.value(SH["class"]) or kinds & {SH.IRI, SH.BlankNodeOrIRI}
    )
    typed = () if XSD.string in datatypes else tuple(d for d in datatypes if d != RDF.langString)
    is_plain = is_link or bool(choices) or (bool(datatypes) and RDF.langString not in datatypes)
    is_tagged = (
        RDF.langString in datatypes or each.value(SH.languageIn) or each.value(SH.uniqueLang)
    )
    is_technical = element in _NEVER_TAGGED or first in EDM or (first in TC and first != TC.body)
    return FormField(
        predicates=predicates,
        name=summary.name,
        help=summary.description,
        group=summary.group,
        obligation=summary.obligation,
        is_repeatable=summary.repeatable,
        is_long=element == DC.description or first in _LONG,
        takes_language=not (is_plain or is_technical),
        is_worded=not is_plain and bool(is_tagged or element in _WORDED or first in _LABELS),
        is_link=is_link,
        datatypes=typed,
        choices=choices,
        schemes=_schemes(first, stated),
        takes_concepts=element == DC.subject
        or first in _TO_CONCEPTS
        or each.value(SH["class"]) == SKOS.Concept,
        parts=parts,
        part_class=part_class,
        default=each.value(SH.defaultValue),
    )


def _schemes(predicate: str, stated: list[str]) -> tuple[str, ...]:
    """Where a field's values are looked up: in the shape's schemes, or the property's usual."""
    if predicate == SKOS.inScheme:
        return (SKOS.ConceptScheme,)
    if not stated and (predicate in DC or predicate == DCTERMS.spatial):
        return tuple(dict.fromkeys(schemes_of(predicate)))
    return tuple(dict.fromkeys(stated))


def _choices(
    shapes: Shapes, each: FieldShapes, schemes: list[str], element: str | None
) -> tuple[str, ...]:
    """The entries of a field's pick list, or none if it is to be typed in."""
    if head := each.value(SH["in"]):
        return tuple(shapes.graph.items(head))
    lists = [members_of(scheme) for scheme in dict.fromkeys(schemes)]
    members = [member for found in lists for member in found]
    if element == DC.subject or not all(lists) or len(members) > _MAX_CHOICES:
        return ()
    return tuple(literal(short_code(member)) if element in CODED else member for member in members)


def _parts(
    profile: Profile, each: FieldShapes, nodes: list[str], depth: int
) -> tuple[tuple[FormField, ...], str | None]:
    """The fields of a value that is described in place, and its class."""
    shapes = profile.shapes
    kind = each.value(SH["class"])
    if depth == _MAX_DEPTH or each.value(SH.nodeKind) == SH.IRI or kind == SKOS.Concept:
        return (), None
    aims = {
        (SH.targetClass, kind),
        *((SH.targetObjectsOf, p) for p in paths.leading_predicates(each.path)),
    }
    own = [shape for shape in shapes.targeted if not aims.isdisjoint(shapes.targets(shape))]
    own += [node for node in nodes if shapes.graph.value(node, SH.property)]
    fields = layout_of(profile, tuple(dict.fromkeys(own)), depth + 1) if own else ()
    is_named = any(p in LABEL_PROPERTIES for field in fields for p in field.predicates)
    if fields and not is_named:
        fields = (NAME, *fields)
    return fields, kind if kind and is_iri(kind) else None
