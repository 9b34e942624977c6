"""A commented Turtle record to start from."""

import re
import textwrap

from triplecat.formats.rdf.writer import turtle_prefixes
from triplecat.model.namespaces import PREFIXES, RDF, SH, SKOS, abbreviate
from triplecat.model.statements import Statements
from triplecat.model.terms import datatype_of, is_blank, is_iri, plain
from triplecat.profiles import paths
from triplecat.profiles.examples import Example
from triplecat.profiles.fields import FieldShapes, field_shapes
from triplecat.profiles.messages import message_of
from triplecat.profiles.profile import Profile
from triplecat.profiles.targets import Targets

# Relative, so that a load puts it under the catalogue's base.
_SUBJECT = "<item/new>"
_ROOT = "<urn:triplecat:new>"


def template(profile: Profile) -> str:
    """Writes a sample record for a profile in Turtle, with a comment on each field."""
    shapes = profile.shapes
    node_shapes = profile.record_shapes or [_fullest_shape(profile)]
    record = _example(profile, node_shapes)
    fields = field_shapes(shapes, node_shapes)
    writer = _Writer(record)
    body = [f"{_SUBJECT}\n", *writer.lines(RDF.type)]
    group = None
    for field in fields:
        heading = field.field().group
        if heading and heading != group:
            body.append(f"\n  # --- {heading}\n")
        group = heading
        body += _entry(field, writer)
    body += writer.remaining()
    body.append("  .\n")
    body += writer.other_subjects()

    focus = Targets.of(shapes, []).focus_in_graph(record)
    is_targeted = any(node == _ROOT for _, node in focus)
    option = "" if is_targeted else f" --profile {profile.name}"
    head = _comment(
        f"A sample record for the profile {profile.name}. Change its IRI and its values, take "
        f"the # from the fields that you need, then run: triplecat load FILE{option}",
        "",
    )
    if not is_targeted:
        focus += [(shape, _ROOT) for shape in node_shapes]
    if not profile.shipped:
        for finding in profile.validate(focus, [record.text], None):
            head += _comment(f"Still to do: {message_of(shapes, finding)}", "")
    text = "".join(body)
    used = {prefix: iri for prefix, iri in PREFIXES.items() if re.search(rf"[ ^]{prefix}:", text)}
    return f"{head}{turtle_prefixes(used)}\n{text}"


def _fullest_shape(profile: Profile) -> str:
    graph = profile.shapes.graph
    candidates = profile.shapes.targeted or profile.shapes.all
    return max(candidates, key=lambda shape: len(graph.objects(shape, SH.property)))


def _example(profile: Profile, node_shapes: list[str]) -> Statements:
    graph = profile.shapes.graph
    for given in (found for shape in node_shapes for found in graph.objects(shape, SKOS.example)):
        if triples := graph.about([given]):
            return Statements.of((_ROOT if s == given else s, p, v) for s, p, v in triples)
    return Statements.of(Example(profile.shapes, _ROOT, node_shapes).triples)


def _entry(field: FieldShapes, writer: "_Writer") -> list[str]:
    predicates = paths.leading_predicates(field.path)
    if predicates == [RDF.type]:
        return []
    described = field.field()
    notes = described.obligation + ("" if described.repeatable else ", at most one")
    lines = [line for predicate in predicates for line in writer.lines(predicate)]
    on_values = (rule for rule in field.rules if field.shapes.graph.value(rule, SH.node))
    rules = " ".join(filter(None, (field.shapes.text(rule, SH.message) for rule in on_values)))
    advice = described.description if lines else f"{described.description} {rules}"
    comment = _comment(f"{described.name} ({notes}). {advice}", "  ")
    return [comment, *(lines or [f'  # {_name(predicates[0])} "" ;\n'])]


def _comment(text: str, indent: str) -> str:
    return "".join(f"{indent}# {line}\n" for line in textwrap.wrap(" ".join(text.split()), 94))


def _name(iri: str) -> str:
    short = abbreviate(plain(iri))
    return short if short != plain(iri) and re.fullmatch(r"\w+:\w[\w-]*", short) else iri


class _Writer:
    """Writes each property of the record once, with blank nodes in place."""

    def __init__(self, record: Statements) -> None:
        self._record = record
        self._unwritten = dict.fromkeys(p for s, p, _ in record if s == _ROOT)

    def lines(self, predicate: str) -> list[str]:
        if predicate not in self._unwritten:
            return []
        del self._unwritten[predicate]
        return [self._property(_ROOT, predicate, "  ")]

    def remaining(self) -> list[str]:
        return [line for predicate in list(self._unwritten) for line in self.lines(predicate)]

    def other_subjects(self) -> list[str]:
        others = (s for s in self._record.subjects() if is_iri(s) and s != _ROOT)
        return [f"\n{subject}\n{self._properties(subject, '  ')}  .\n" for subject in others]

    def _properties(self, subject: str, indent: str) -> str:
        predicates = dict.fromkeys(p for s, p, _ in self._record if s == subject)
        return "".join(self._property(subject, predicate, indent) for predicate in predicates)

    def _property(self, subject: str, predicate: str, indent: str) -> str:
        values = (self._value(value, indent) for value in self._record.objects(subject, predicate))
        return (
            f"{indent}{'a' if predicate == RDF.type else _name(predicate)} {' , '.join(values)} ;\n"
        )

    def _value(self, term: str, indent: str) -> str:
        if is_blank(term):
            return f"[\n{self._properties(term, indent + '  ')}{indent}]"
        if is_iri(term):
            return _name(term)
        datatype = datatype_of(term)
        return term.removesuffix(datatype) + _name(datatype) if datatype else term
