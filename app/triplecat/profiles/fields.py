"""The fields and rules of a profile, as its shapes name, group and order them."""

from collections import defaultdict
from dataclasses import dataclass
from math import inf

from triplecat.model.namespaces import RDFS, SH, words_of
from triplecat.model.problem import Severity
from triplecat.model.profile_summary import FieldSummary, RuleSummary
from triplecat.model.terms import plain
from triplecat.profiles import paths
from triplecat.profiles.messages import field_name, severity_of
from triplecat.profiles.shapes import Shapes


@dataclass
class FieldShapes:
    """One field of a profile: the property shapes that concern one path."""

    shapes: Shapes
    path: paths.Path
    rules: list[str]

    def having(self, predicate: str) -> str:
        """Picks the rule that has `predicate`, or else the first."""
        return next((r for r in self.rules if self.shapes.graph.value(r, predicate)), self.rules[0])

    def value(self, predicate: str) -> str | None:
        return self.shapes.graph.value(self.having(predicate), predicate)

    def place(self) -> tuple[float, float, str]:
        """Gives the key to sort fields by: the group's order, the field's own, and its name."""
        nodes = (self.value(SH.group) or SH.group, self.having(SH.order))
        group, order = (self.shapes.number(node, SH.order) for node in nodes)
        return inf if group is None else group, inf if order is None else order, self.field().name

    def field(self, heading: str = "") -> FieldSummary:
        """Summarises the field for people. A `heading` replaces the name of its group."""
        shapes = self.shapes
        counts = (SH.minCount, SH.qualifiedMinCount)
        needed = {
            severity_of(shapes.graph.value(rule, SH.severity))
            for rule in self.rules
            if any(shapes.number(rule, count) for count in counts)
        }
        required = Severity.VIOLATION in needed
        return FieldSummary(
            name=field_name(shapes, self.having(SH.name), self.path),
            path=paths.written(self.path),
            obligation="required" if required else "expected" if needed else "optional",
            repeatable=all(shapes.number(rule, SH.maxCount) not in (0, 1) for rule in self.rules),
            description=shapes.text(self.having(SH.description), SH.description) or "",
            group=heading or shapes.text(self.value(SH.group) or SH.group, RDFS.label) or "",
        )


def field_shapes(shapes: Shapes, node_shapes: list[str]) -> list[FieldShapes]:
    """Lists, in order, the fields of node shapes that apply together."""
    rules: dict[paths.Path, list[str]] = defaultdict(list)
    for rule in _rules_of(shapes, node_shapes):
        if path := shapes.path(rule):
            rules[path].append(rule)
    fields = [FieldShapes(shapes, path, group) for path, group in rules.items()]
    named = [field for field in fields if field.value(SH.name)]
    for field in [field for field in fields if not field.value(SH.name)]:
        # A nameless rule that touches named fields is a rule on them, and no field itself.
        predicates = set(paths.leading_predicates(field.path))
        touched = [
            other for other in named if predicates & set(paths.leading_predicates(other.path))
        ]
        if touched or (field.value(SH.message) and shapes.graph.pairs(SH.group)):
            fields.remove(field)
        if len(touched) == 1:
            touched[0].rules += field.rules
    return sorted(fields, key=FieldShapes.place)


def fields_of(shapes: Shapes, record_shapes: list[str], others: list[str]) -> list[FieldSummary]:
    """Summarises the record's fields, then those of each of `others` under its own heading."""
    fields = [field.field() for field in field_shapes(shapes, record_shapes)]
    for shape in others:
        about = next((target for _, target in shapes.targets(shape)), shape)
        heading = shapes.text(shape, RDFS.label, SH.name) or words_of(plain(about))
        fields += [field.field(heading) for field in field_shapes(shapes, [shape])]
    return fields


def rules_of(shapes: Shapes, node_shapes: list[str]) -> list[RuleSummary]:
    """Lists the rules that have a message, violations first."""
    rules = {
        RuleSummary(severity_of(shapes.graph.value(rule, SH.severity)).value, message)
        for rule in _rules_of(shapes, node_shapes)
        if (message := shapes.text(rule, SH.message))
    }
    return sorted(
        rules, key=lambda rule: (list(Severity).index(Severity(rule.severity)), rule.message)
    )


def _rules_of(shapes: Shapes, node_shapes: list[str]) -> list[str]:
    rules = (r for shape in node_shapes for r in [shape, *shapes.graph.objects(shape, SH.property)])
    return [rule for rule in dict.fromkeys(rules) if shapes.is_active(rule)]
