"""Every rule of every shipped profile, under both engines."""

import re
from collections import defaultdict
from datetime import date, timedelta

import pyshacl
import pytest
import rdflib

from tests.profiles.shipped_rule_cases import BREAKING, PASSING
from tests.support.rdf import BASE
from tools import patterns
from triplecat import bundled
from triplecat.formats.rdf.writer import turtle_prefixes
from triplecat.model.namespaces import PREFIXES, TC
from triplecat.profiles.ontology import ontology
from triplecat.profiles.registry import ProfileRegistry

DECLARED = PREFIXES | {"": BASE, "species": "https://w3id.org/triplecat/vocabularies/species/"}
each_profile = pytest.mark.parametrize("name", [profile.name for profile in ProfileRegistry({})])
each_engine = pytest.mark.parametrize("engine", [None, "pyshacl"])


def edited(template, number, steps):
    subject = f"{BASE}{number}"
    graph = rdflib.Graph().parse(data=template.replace("<item/new>", f"<{subject}>"))
    for step in steps:
        if step.startswith("-"):
            for name in step[1:].split():
                prefix, _, local = ("rdf:type" if name == "a" else name).partition(":")
                graph.remove(
                    (rdflib.URIRef(subject), rdflib.URIRef(DECLARED[prefix] + local), None)
                )
        else:
            graph.parse(data=f"{turtle_prefixes(DECLARED)}<{subject}> {step} .")
    return graph.cbd(rdflib.URIRef(subject)).serialize(format="nt").encode()


def problems(catalogue, name, edits, engine):
    template = catalogue.template(name)
    files = [edited(template, number, steps) for number, steps in enumerate(edits)]
    found = defaultdict(list)
    for problem in catalogue.validate(*files, engine=engine, profile=name).problems:
        found[problem.record].append((problem.severity, problem.message))
    return [found.pop(f"{BASE}{number}", []) for number in range(len(edits))], found


@each_engine
@each_profile
def test_the_template_and_its_variants_pass(catalogue, name, engine):
    edits = [[], *PASSING[name]]
    assert problems(catalogue, name, edits, engine) == ([[]] * len(edits), {})


@each_engine
@each_profile
def test_each_rule_fails_with_its_message(catalogue, name, engine):
    cases = BREAKING[name]
    found, _ = problems(catalogue, name, [steps for steps, _, _ in cases], engine)
    exercised = set()
    for (steps, severity, said), raised in zip(cases, found, strict=True):
        matching = {entry for entry in raised if entry[0] == severity and said in entry[1]}
        assert matching, (steps, raised)
        assert severity == "violation" or {entry[0] for entry in raised} == {"warning"}, steps
        # A check puts the cause before its rule's message.
        exercised |= {
            (level, re.sub(r"^This value [^.]+\. ", "", text)) for level, text in matching
        }
    assert {(rule.severity, rule.message) for rule in catalogue.profile(name).rules} == exercised


@each_profile
def test_the_shapes_are_core_shacl_and_pass_shacl_shacl(name):
    turtle = ProfileRegistry({})[name].turtle
    shacl_shacl = rdflib.Graph().parse(pyshacl.__path__[0] + "/assets/shacl-shacl.ttl")
    conforms, _, text = pyshacl.validate(rdflib.Graph().parse(data=turtle), shacl_graph=shacl_shacl)
    assert conforms, text
    assert "sh:sparql" not in turtle


@each_profile
def test_every_field_is_named_explained_and_grouped(name):
    fields = ProfileRegistry({})[name].summary.fields
    assert fields
    assert [field.path for field in fields if not (field.description and field.group)] == []


def test_every_tc_term_in_use_is_defined():
    folders = (bundled.SHAPES, bundled.VOCABULARIES, bundled.SAMPLES, bundled.ONTOLOGY)
    texts = [file.read_text("utf-8") for folder in folders for file in folder.rglob("*.ttl")]
    used = {TC[name] for name in re.findall(r"\btc:(\w+)", "".join(texts))}
    assert len(used) > 20
    assert used - set(ontology().subjects()) == set()


def test_no_module_names_a_profile():
    names = [
        profile.name
        for profile in ProfileRegistry({})
        if profile.name not in ("dc", "skos", "collection")
    ]
    source = "".join(path.read_text("utf-8") for path in bundled.SHAPES.parent.glob("app/**/*.py"))
    assert "class Catalogue" in source
    assert [name for name in names if re.search(f"[\"']{name}[\"']", source)] == []


def test_the_date_pattern_is_the_calendar():
    days = {str(date(1896, 1, 1) + timedelta(n)) for n in range(40_000)}
    pattern = re.compile(patterns.W3CDTF)
    spelled = (
        f"{y}-{m:02}-{d:02}" for y in range(1896, 2005) for m in range(14) for d in range(33)
    )
    assert {text for text in spelled if pattern.fullmatch(text)} == {
        day for day in days if day < "2005"
    }
