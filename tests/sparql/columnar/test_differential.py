"""Generated queries on generated graphs with awkward literals: DuckDB must agree with Oxigraph."""

import os
import random
from collections import Counter

import pyoxigraph
import pytest

from tests.support.columnar import Engines, bag
from tests.support.rdf import BASE, sparql, turtle
from triplecat.sparql.columnar.algebra import UnsupportedError

GRAPHS = int(os.environ.get("DIFFERENTIAL_GRAPHS", 6))
FIRST = int(os.environ.get("DIFFERENTIAL_SEED", 0))
QUERIES = 100

NODES = [":a", ":b", ":c", ":d", ":p", "<é>"]
TEXTS = [
    *(
        '"a"',
        '"ab"',
        '"B"',
        '""',
        '"a"@en',
        '"ab"@en-GB',
        '"b"@fr',
        '"é"',
        '"1"',
        '"1900"',
        '"+07"',
    ),
    *(
        r'"a\"b\\"',
        r'"x\ny\tz"',
        '"İß"',
        '"ΟΔΟΣ"@el',
        '"😀b"',
        '"a\' OR 1=1 --"',
        '"%_"',
        '"Σ ΑΣ. ΑΣ.Α ΣΣ"',
        '"ς/a b#é_a"',
        '"b, a½"',
        '"$p0::"',
    ),
]
NUMBERS = [
    "1",
    "01",
    "2",
    "-3",
    "0",
    "1900",
    "1.0",
    "2.50",
    "-0.5",
    "-2.55",
    "-1.7",
    "-0.51",
    "999999999999999999",
    '"2"^^xsd:int',
]
DATES = [
    *('"1900"^^xsd:gYear', '"1899-12-31"^^xsd:date', '"1900-01-01"^^xsd:date'),
    *('"1900-01-01T00:00:00Z"^^xsd:dateTime', '"2000-02-29T23:59:59+00:00"^^xsd:dateTime'),
]
ODD = [
    *("1e0", '"NaN"^^xsd:double', '"x"^^xsd:integer', '"a"^^:type', "true", '"0"^^xsd:boolean'),
    *(
        '"1900-02-30"^^xsd:date',
        '"1900-01-01+02:00"^^xsd:date',
        '"-0500"^^xsd:gYear',
        '"P1D"^^xsd:duration',
    ),
    "99999999999999999999",
    *(
        '"1900-04"^^xsd:gYearMonth',
        '"1900-04-05:00"^^xsd:gYearMonth',
        '"1850-06-07-05:00"^^xsd:date',
    ),
    *('"1950-03-04T05:06:07.5"^^xsd:dateTime', '"1899-12-31T23:00:00-05:00"^^xsd:dateTime'),
]
VALUES = {
    ":p": [*NODES, "_:x"],
    ":q": [*NODES, "_:x", '"a"'],
    ":text": TEXTS,
    ":number": NUMBERS,
    ":count": NUMBERS[:6],
    ":date": DATES,
    ":when": DATES + ODD[6:9] + ODD[11:],
    ":any": NODES + TEXTS + NUMBERS + DATES + ODD,
}
CALLS = [
    *("!({})", "({} && {})", "({} || {})", "({} = {})", "({} != {})", "({} < {})", "({} <= {})"),
    *(
        "({} >= {})",
        "({} > {})",
        "({} + {})",
        "({} - {})",
        "({} * {})",
        "(-({}))",
        "FLOOR({} / 10)",
        "({} / {})",
        'REPLACE({}, "a.*", "x")',
        'REPLACE({}, "[0-9B]+$", "", "i")',
        r'REGEX({}, "^\\d+")',
    ),
    *("({} IN ({}, {}))", "({} NOT IN ({}, {}))", "sameTerm({}, {})", "isIRI({})", "isBlank({})"),
    *("isLiteral({})", "isNumeric({})", "STR({})", "LANG({})", "DATATYPE({})", "STRLEN({})"),
    *(
        'LANGMATCHES(LANG({}), "EN")',
        'LANGMATCHES({}, "*")',
        "CONTAINS({}, {})",
        "STRSTARTS({}, {})",
    ),
    *("STRENDS({}, {})", "STRBEFORE({}, {})", "STRAFTER({}, {})", "LCASE({})", "UCASE({})"),
    *(
        "SUBSTR({}, 2)",
        "SUBSTR({}, 1, 2)",
        "CONCAT({}, {})",
        'REGEX({}, "^a.?$")',
        'REGEX({}, "b|É", "i")',
    ),
    *(
        'REGEX({}, "x.y|[0-9]{{2}}")',
        "IF({}, {}, {})",
        "COALESCE({}, {})",
        "YEAR({})",
        "xsd:integer({})",
    ),
]
NUMERIC_CALLS = ["ROUND({})", "CEIL({})", "FLOOR({})", "ABS({})", "ROUND({} / 4)", "FLOOR(7 / {})"]
DATE_CALLS = [
    *("MONTH({})", "DAY({})", '({} < "1900-01-05"^^xsd:date)', '("1900"^^xsd:gYear >= {})'),
    '({} > "1920-01-01T00:00:00Z"^^xsd:dateTime)',
]
PATTERN_CALLS = [
    *(r'REGEX({}, "\\ba\\b")', r'REGEX({}, "\\b(b|ας)", "i")', r'REGEX({}, "^\\w+$")'),
    *(r'REPLACE({}, "\\s+", "-")', 'REPLACE({}, "^.*[/#]", "")'),
    r'REPLACE({}, "(\\w)(.*)", "$2 $1$0")',
]
CALLS += NUMERIC_CALLS + DATE_CALLS + PATTERN_CALLS
AGGREGATES = [
    "COUNT(DISTINCT *)",
    "COUNT(*)",
    "COUNT({})",
    "COUNT(DISTINCT {})",
    "SUM({})",
    "AVG({})",
    "AVG(DISTINCT {})",
    "LANG(GROUP_CONCAT({}))",
    "SUM(DISTINCT {})",
]
AGGREGATES += ["STR(MIN({}))", "STR(MAX({}))", "STRLEN(GROUP_CONCAT({}))"]
AGGREGATES += ['STRLEN(GROUP_CONCAT(DISTINCT STR({}); separator="--"))']
PATHS = [
    ":p*",
    ":p+",
    ":q?",
    "^:p",
    ":p/:q",
    "(:p|:q)",
    "(:p|^:q)*",
    ":p/:q*",
    "(:p/:q)+",
    "(:text|:any)",
    "(:p|:none)",
    "(:p/:q|:q)",
    "(:p+|:q)",
    "(:q|^:p*)",
    "(:p/:q?|:q+)",
]


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.assigned = 0

    def graph(self):
        predicates = self.random.choices(list(VALUES), k=75)
        lines = (f"{self.pick([*NODES, '_:x'])} {p} {self.pick(VALUES[p])} ." for p in predicates)
        store = pyoxigraph.Store()
        store.extend(
            pyoxigraph.parse(turtle("\n".join(lines)), pyoxigraph.RdfFormat.TURTLE, base_iri=BASE)
        )
        return store

    def chance(self, share):
        return self.random.random() < share

    def variable(self):
        return self.pick(["?s", "?s", "?o", "?v", "?v", "?w", f"?x{self.assigned}"])

    def constant(self):
        return self.pick(self.pick([NODES, TEXTS, NUMBERS, DATES, [*ODD, ":none"]]))

    def expression(self, depth=2):
        if not depth or self.chance(0.25):
            return self.variable() if self.chance(0.65) else self.constant()
        if self.chance(0.08):
            return self.exists(depth - 1)
        if self.chance(0.05):
            return f"BOUND({self.variable()})"
        return self.pick(CALLS).format(*(self.expression(depth - 1) for _ in range(3)))

    def exists(self, depth):
        shapes = [
            lambda: f"{{ {self.triples()} {self.filter(0.3, depth)} }}",
            lambda: f"{{ {self.group(0)} UNION {self.group(0)} }}",
            lambda: self.group(1),
        ]
        return f"{self.pick(['EXISTS', 'NOT EXISTS'])} {self.pick(shapes)()}"

    def filter(self, share, depth=2):
        return f"FILTER({self.expression(depth)})" if self.chance(share) else ""

    def triple(self):
        subject = self.pick(
            ["?s", "?s", "?s", "?o", self.pick(NODES), ":none"][: self.pick([4, 5, 6])]
        )
        if self.chance(0.2):
            return (
                f"{subject} {self.pick(PATHS)} {self.pick(['?o', '?o', '?s', self.pick(NODES)])} ."
            )
        predicate = self.pick(list(VALUES))
        value = self.pick(["?o", "?s"] if predicate in (":p", ":q") else ["?v", "?w"])
        value = self.pick(VALUES[predicate]).replace("_:x", "[]") if self.chance(0.12) else value
        return f"{subject} {self.pick(['?p', '?o']) if self.chance(0.08) else predicate} {value} ."

    def triples(self):
        return " ".join(self.triple() for _ in range(self.pick([1, 1, 2])))

    def bind(self):
        expression = self.expression()
        self.assigned += 1
        return f"BIND({expression} AS ?x{self.assigned})"

    def group(self, depth=2):
        parts = [
            lambda: f"OPTIONAL {self.group(depth - 1)}",
            lambda: f"MINUS {self.group(depth - 1)}",
            lambda: f"{self.group(depth - 1)} UNION {self.group(depth - 1)}",
            lambda: (
                f"VALUES (?s ?v) {{ ({self.pick(NODES)} {self.constant()}) ({self.pick([*NODES, ':none'])} UNDEF) }}"
            ),
            lambda: f"{{ SELECT {self.pick(['', 'DISTINCT'])} ?s ?w {self.group(depth - 1)} }}",
            lambda: (
                f"{{ SELECT ?s (COUNT(*) AS ?w) {self.group(depth - 1).replace('?w', '?u')} GROUP BY ?s }}"
            ),
            lambda: f"{{ SELECT ?s ?v {self.group(depth - 1)} ORDER BY ?s }}",
            lambda: f"FILTER {self.exists(1)}",
            self.bind,
            self.bind,
            self.triples,
        ]
        more = [self.pick(parts)() for _ in range(self.pick([0, 1, 1, 2]) if depth else 0)]
        return f"{{ {self.triples()} {' '.join(more)} {self.filter(0.3)} }}"

    def query(self):
        """A query, and whether the order of its rows is fixed."""
        where, form = self.group(self.pick([1, 1, 2])), self.random.random()
        if form < 0.05:
            return f"ASK {where}", False
        if form < 0.3:
            key = self.pick(["", "?s", "?v"])
            aggregate = self.pick(AGGREGATES).format(self.expression(self.pick([0, 0, 1])))
            grouping = f"GROUP BY {key} {self.pick(['', 'HAVING (COUNT(*) > 1)'])}" if key else ""
            return f"SELECT {key} ({aggregate} AS ?n) {where} {grouping}", False
        if form < 0.5:
            # Equal numbers of two datatypes are a tie, which either engine may break.
            key = self.pick(["?s", "?v", "DESC(?v)", "DESC(?o)"])
            name, bounds = key.strip("DESC()"), self.pick(["", "LIMIT 3", "OFFSET 2 LIMIT 2"])
            return (
                f"SELECT (COALESCE(STR({name}), isBlank({name})) AS ?k) {where} ORDER BY {key} {bounds}",
                True,
            )
        if form < 0.75:
            return f"SELECT ?s ?v ({self.expression()} AS ?e) {where}", False
        return f"SELECT {self.pick(['', 'DISTINCT'])} {self.pick(['*', '?s ?w'])} {where}", False


@pytest.mark.parametrize("seed", range(FIRST, FIRST + GRAPHS))
def test_both_engines_give_the_same_rows(seed, tmp_path):
    generator = Generator(seed)
    store = generator.graph()
    # Every other copy is out of date, and has to take in the difference.
    engines = Engines(tmp_path, store, generator.graph() if seed % 2 else None)
    outcomes, wrong = Counter(), []
    for _ in range(QUERIES):
        text, is_ordered = generator.query()
        try:
            expected = engines.oxigraph(sparql(text))
            found = engines.duckdb(sparql(text))
        except SyntaxError:
            continue
        except UnsupportedError as reason:
            outcomes[str(reason)[:90]] += 1
            continue
        outcomes["answered" if found else "empty"] += 1
        if found != expected if is_ordered else bag(found) != bag(expected):
            wrong.append((text, bag(expected) - bag(found), bag(found) - bag(expected)))
    assert not wrong, "\n".join(str(each)[:900] for each in sorted(wrong, key=lambda w: len(w[0])))
    assert outcomes["answered"] > QUERIES / 5, outcomes
    # A query falls back for a reason that is meant, never because its SQL is faulty.
    assert [r for r in outcomes if " Error" in r and "not covered" not in r] == []
