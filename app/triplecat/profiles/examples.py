"""Makes up a record that meets some shapes, for a profile that brings no example of its own."""

import random
import re
from itertools import count

from rstr.xeger import Xeger

from triplecat.model.namespaces import RDF, SH, SKOS, XSD
from triplecat.model.terms import Triple, is_absolute_iri, is_blank, literal, node, plain
from triplecat.profiles import paths
from triplecat.profiles.fields import FieldShapes, field_shapes
from triplecat.profiles.shapes import Shapes

_MAX_DEPTH = 4
_SAMPLES = {
    XSD.anyURI: "https://example.org/",
    XSD.boolean: "true",
    XSD.date: "1970-04-30",
    XSD.dateTime: "1970-04-30T12:00:00Z",
    XSD.duration: "PT1H",
    XSD.gYear: "1970",
    XSD.gYearMonth: "1970-04",
    XSD.hexBinary: "0F",
    XSD.time: "12:00:00",
    XSD.string: "Sample text",
    RDF.langString: "Sample text",
}
_NOT_LITERAL = (SH.IRI, SH.BlankNode, SH.BlankNodeOrIRI)


class Example:
    """A made-up record, in `triples`, with a value for each field that some shapes require."""

    def __init__(self, shapes: Shapes, root: str, node_shapes: list[str]) -> None:
        self._shapes = shapes
        self._graph = shapes.graph
        self._numbers = count(1)
        self.triples: list[Triple] = []
        self._describe(root, node_shapes, 0)
        # Where nothing is required, a record still needs one statement.
        if not self.triples and (fields := field_shapes(shapes, node_shapes)):
            predicate = paths.leading_predicates(fields[0].path)[0]
            self.triples.append((root, predicate, self._value(fields[0].rules, 0, 0)))

    def _expanded(self, start: list[str]) -> list[str]:
        """Adds to `start` the shapes that must hold too, taking the first of any choice."""
        found = list(start)
        for shape in found:
            more = self._graph.objects(shape, SH.node)
            more += self._graph.objects(shape, SH.qualifiedValueShape)
            for predicate, taken in ((SH["and"], None), (SH["or"], 1), (SH.xone, 1)):
                for head in self._graph.objects(shape, predicate):
                    more += self._graph.items(head)[:taken]
            found += [other for other in more if other not in found]
        return found

    def _values(self, rules: list[str], predicate: str) -> list[str]:
        return [value for rule in rules for value in self._graph.objects(rule, predicate)]

    def _describe(self, subject: str, node_shapes: list[str], depth: int) -> None:
        shapes = self._shapes
        targets = [target for shape in node_shapes for target in shapes.targets(shape)]
        classes = [target for kind, target in targets if kind == SH.targetClass][:1]
        self.triples += [(subject, RDF.type, kind) for kind in classes]
        if depth < _MAX_DEPTH:
            for field in field_shapes(shapes, self._expanded(node_shapes)):
                self._fill(subject, field, depth)

    def _fill(self, subject: str, field: FieldShapes, depth: int) -> None:
        counts = self._values(field.rules, SH.minCount) + self._values(
            field.rules, SH.qualifiedMinCount
        )
        fixed = self._values(field.rules, SH.hasValue)
        needed = min(max([len(fixed), *(int(plain(n)) for n in counts)]), 20)
        predicate = paths.leading_predicates(field.path)[0]
        given = [triple for triple in self.triples if triple[:2] == (subject, predicate)]
        self.triples += [(subject, predicate, value) for value in fixed]
        for index in range(max(len(fixed), len(given)), needed):
            self.triples.append((subject, predicate, self._value(field.rules, index, depth)))

    def _value(self, own_rules: list[str], index: int, depth: int) -> str:
        rules = self._expanded(own_rules)
        listed = [
            item for head in self._values(rules, SH["in"]) for item in self._graph.items(head)
        ]
        offered = [v for v in self._values(rules, SKOS.example) + listed if not is_blank(v)]
        offered += self._values(rules, SH.hasValue)
        if offered:
            return offered[index % len(offered)]
        kinds, classes = self._values(rules, SH.nodeKind), self._values(rules, SH["class"])
        inner = [r for r in rules if r not in own_rules and self._graph.value(r, SH.property)]
        if not (classes or inner or any(kind in _NOT_LITERAL for kind in kinds)):
            return self._literal(rules, index)
        number = next(self._numbers)
        text = self._matching(rules, f"https://example.org/{number}")
        is_described = bool(classes or inner) and SH.IRI not in kinds
        is_iri = is_absolute_iri(text) and not is_described and SH.BlankNode not in kinds
        value = node(text) if is_iri else f"_:example{number}"
        self.triples += [(value, RDF.type, kind) for kind in classes]
        targeted = [s for s in self._shapes.all for _, t in self._shapes.targets(s) if t in classes]
        self._describe(value, inner + targeted, depth + 1)
        return value

    def _literal(self, rules: list[str], index: int) -> str:
        tags = [
            tag for head in self._values(rules, SH.languageIn) for tag in self._graph.items(head)
        ]
        bounds = self._values(rules, SH.minInclusive) + self._values(rules, SH.maxInclusive)
        if bounds:
            return bounds[0]
        above = self._values(rules, SH.minExclusive)
        default = RDF.langString if tags else XSD.integer if above else XSD.string
        datatype = next(iter(self._values(rules, SH.datatype)), default)
        floor = int(plain(above[0])) if above and plain(above[0]).isdecimal() else 0
        text = _SAMPLES.get(datatype, str(floor + index + 1))
        if datatype in (XSD.string, RDF.langString):
            shortest = max(map(int, map(plain, self._values(rules, SH.minLength))), default=0)
            longest = min(map(int, map(plain, self._values(rules, SH.maxLength))), default=None)
            text = (f"{index + 1}. {text}" if index else text).ljust(shortest, ".")[:longest]
        text = self._matching(rules, text)
        if datatype == RDF.langString:
            return literal(text, plain(tags[index % len(tags)]) if tags else "en")
        return literal(text, datatype=datatype)

    def _matching(self, rules: list[str], preferred: str) -> str:
        """Gives `preferred` if the patterns allow it, or else some text that they do."""
        patterns = [plain(pattern) for pattern in self._values(rules, SH.pattern)]
        try:
            generator = Xeger(random.Random(0))
            made = [generator.xeger(pattern) for pattern in patterns for _ in range(30)]
            readable = sorted(filter(str.isprintable, filter(str.strip, made)), key=len)
            candidates = [preferred, "en", "text/plain", "1970-04-30", *readable]
            return next(
                (c for c in candidates if all(re.search(p, c) for p in patterns)), preferred
            )
        except (re.error, KeyError):
            return preferred
