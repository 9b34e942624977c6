"""The W3C SPARQL 1.0 and 1.1 query evaluation tests, under both engines."""

import tarfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pyoxigraph
import pytest
from pyoxigraph import BlankNode, Dataset, Literal, NamedNode, Quad, QueryResultsFormat, RdfFormat

from tests.support.columnar import Engines
from tools.generate import ROOT
from triplecat.sparql.columnar.algebra import UnsupportedError

CASES = """
PREFIX mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#>
PREFIX qt: <http://www.w3.org/2001/sw/DataAccess/tests/test-query#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
SELECT ?test ?query ?result (GROUP_CONCAT(STR(?file)) AS ?data) (COUNT(?graph) AS ?graphs) {
  ?manifest mf:entries/rdf:rest*/rdf:first ?test .
  ?test a mf:QueryEvaluationTest ; mf:action ?action ; mf:result ?result .
  ?action qt:query ?query
  OPTIONAL { ?action qt:data ?data_file } BIND (COALESCE(?data_file, "") AS ?file)
  OPTIONAL { ?action qt:graphData ?graph }
} GROUP BY ?test ?query ?result
"""
RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
ROWS = f"""PREFIX rs: <{RS}> SELECT ?row ?index ?name ?value {{
  ?set rs:solution ?row OPTIONAL {{ ?row rs:index ?index }}
  OPTIONAL {{ ?row rs:binding [ rs:variable ?name ; rs:value ?value ] }} }}"""

# Where Oxigraph departs from the suite, and so the catalogue does. Each must still fail.
DEPARTURES = {
    "Numbers are stored in canonical form, so 01 and 1 are one term": """
        distinct/distinct-1 distinct/distinct-9 expr-builtin/dawg-str-1 expr-builtin/dawg-str-2
        expr-builtin/sameTerm-eq expr-builtin/sameTerm-not-eq expr-builtin/sameTerm-simple
        expr-equals/eq-graph-1 expr-equals/eq-graph-2 open-world/open-eq-01
    """,
    "REDUCED removes more duplicates than the expected result, which SPARQL allows": "reduced/reduced-1 reduced/reduced-2",
    "TRUE in capitals is a syntax error": "expr-builtin/case-insensitive-booleans",
    "A date without a time zone is unequal to the same day with one, and not an error": "open-world/date-2",
    "GROUP_CONCAT keeps a language that all its values have": "aggregates/agg-groupconcat-04 aggregates/agg-groupconcat-06",
    "BNODE gives one node for one text in the whole query": "functions/bnode01",
    "There is no path of length zero from a term that is not in the graph": """
        property-path/zero_or_more_set_end property-path/zero_or_more_set_start
        property-path/zero_or_one_set_end property-path/zero_or_one_set_start
    """,
}


def path_of(iri):
    return Path(unquote(urlsplit(iri).path))


def store_of(*iris):
    store = pyoxigraph.Store()
    for iri in iris:
        path = path_of(iri)
        store.load(path=path, format=RdfFormat.from_extension(path.suffix[1:]), base_iri=iri)
    return store


def as_graph(rows, is_ordered):
    """Solutions as a graph with canonical blank nodes, and with literals in their stored form."""
    store, node = pyoxigraph.Store(), NamedNode("urn:x")
    for number, row in enumerate(rows):
        subject = BlankNode()
        store.add(Quad(subject, node, Literal(number if is_ordered else 0)))
        store.extend(Quad(subject, NamedNode(f"urn:x:{name}"), term) for name, term in row.items())
    return canonical(store)


def canonical(quads):
    dataset = Dataset(quads)
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def outcome(result, is_ordered):
    if isinstance(result, pyoxigraph.QueryBoolean):
        return bool(result)
    if isinstance(result, pyoxigraph.QueryTriples):
        return canonical(Quad(*triple) for triple in result)
    names = [variable.value for variable in result.variables]
    return as_graph(
        ({n: row[n] for n in names if row[n] is not None} for row in result), is_ordered
    )


def expected(iri, is_ordered):
    path = path_of(iri)
    if path.suffix in (".srx", ".srj"):
        format = QueryResultsFormat.from_extension(path.suffix[1:])
        return outcome(pyoxigraph.parse_query_results(path=path, format=format), is_ordered)
    store = store_of(iri)
    if not store.query(f"ASK {{ ?s a <{RS}ResultSet> }}"):
        return canonical(store)
    for row in store.query(f"SELECT ?b {{ ?s <{RS}boolean> ?b }}"):
        return row[0].value == "true"
    rows = {}
    for row, index, name, value in store.query(ROWS):
        bindings = rows.setdefault((int(index.value) if index else 0, row.value), {})
        bindings.update({name.value: value} if name else {})
    return as_graph((rows[key] for key in sorted(rows)), is_ordered)


@pytest.fixture(scope="module")
def verdicts(corpus, tmp_path_factory):
    """For each test, whether each engine passes it. DuckDB's verdict is None if it declines."""
    folder = tmp_path_factory.mktemp("w3c")
    with tarfile.open(corpus / "w3c" / "sparql-query-tests.tar.gz") as archive:
        archive.extractall(folder, filter="data")
    found, copies = {}, {}
    for manifest in sorted(folder.rglob("manifest.ttl")):
        for test, query, result, data, graphs in store_of(manifest.as_uri()).query(CASES):
            name = f"{manifest.parent.name}/{test.value.rpartition('#')[2]}"
            if int(graphs.value):
                found[name] = None
                continue
            if data.value not in copies:
                copies[data.value] = Engines(
                    tmp_path_factory.mktemp("copy"), store_of(*data.value.split()), base=query.value
                )
            engines, text = copies[data.value], path_of(query.value).read_text("utf-8")
            is_ordered = "ORDER BY" in text.upper().rpartition("}")[2]
            right = expected(result.value, is_ordered)
            try:
                slow = outcome(engines.store.query(text, base_iri=query.value), is_ordered)
                fast = outcome(engines.engine.solve(engines.store, engines.state, text), is_ordered)
            except SyntaxError:
                slow = fast = None
            except UnsupportedError:
                fast = None
            found[name] = (
                slow == right,
                None if fast is None else fast == right,
                fast in (None, slow),
            )
    for engines in copies.values():
        engines.engine.close()
    return found


def test_oxigraph_passes_all_but_its_known_departures(verdicts):
    failed = {name for name, verdict in verdicts.items() if verdict and not verdict[0]}
    assert failed == {name for names in DEPARTURES.values() for name in names.split()}


def test_duckdb_passes_what_it_takes_or_else_agrees_with_oxigraph(verdicts):
    assert [name for name, v in verdicts.items() if v and not (v[1] or v[2])] == []


def test_the_manual_has_the_counts(verdicts):
    run = [verdict for verdict in verdicts.values() if verdict]
    passed, taken = sum(v[0] for v in run), sum(v[1] is not None for v in run)
    manual = " ".join((ROOT / "docs" / "development.md").read_text("utf-8").split())
    assert (
        f"| {passed} of {len(verdicts)}, and DuckDB answers {taken} | {len(verdicts) - len(run)} need"
        in manual
    )
