import gzip
from urllib.parse import quote

import pytest
import rdflib
import SPARQLWrapper

from tests.support.processes import serving
from tests.support.rdf import exported, graph
from triplecat import Catalogue, InputError

RECORDS = {
    "adlib-demo-dc.ttl": 438,
    "uw-agents.ttl": 1,
    "uw-childrens-literature.rdf": 15,
    "uw-source-resources.ttl.gz": 1426,
}
PLACES = {"adlib-demo-dc.rdf": (124, 14), "opencontext.ttl": (1896, 5)}
DCAT_SHAPES = ["2.1.1_shacl_shapes", "2.1.1_shacl_shapes_recommended", "2.1.1_shacl_range"]
DCAT_SHAPES += ["3.0.0_shapes", "3.0.1_generated"]
DCAT_DATA = ["data-alessandria.rdf", "data-british-library.ttl", "data-official-example.ttl"]


def test_every_file_is_accounted_for(corpus):
    assert {path.name for path in (corpus / "turtle-dc").iterdir()} == {*RECORDS, *PLACES}


@pytest.mark.parametrize("name", RECORDS)
def test_a_file_comes_back_whole_and_loads_again_unchanged(corpus, catalogue, name):
    path = corpus / "turtle-dc" / name
    content = gzip.decompress(path.read_bytes()) if name.endswith(".gz") else path.read_bytes()
    assert catalogue.load(path).added == RECORDS[name]
    assert exported(catalogue) == graph(content, name.split(".")[1])
    for again in (catalogue.load(path), catalogue.load(catalogue.export(format="rdfxml").encode())):
        assert (again.unchanged, again.others_changed) == (RECORDS[name], 0)


@pytest.mark.parametrize("name", PLACES)
def test_a_broken_file_is_refused_with_the_place(corpus, catalogue, name):
    with pytest.raises(InputError) as caught:
        catalogue.load(corpus / "turtle-dc" / name)
    assert (caught.value.line, caught.value.column) == PLACES[name]


def test_washington_can_be_queried_and_dereferenced(corpus, folder):
    Catalogue(folder).load(corpus / "turtle-dc" / "uw-source-resources.ttl.gz")
    with serving(folder) as server:
        client = SPARQLWrapper.SPARQLWrapper(server.url + "sparql", returnFormat="json")
        client.setQuery("SELECT DISTINCT ?r { ?r <http://purl.org/dc/terms/title> ?t } ORDER BY ?r")
        records = [row["r"]["value"] for row in client.queryAndConvert()["results"]["bindings"]]
        assert len(records) == 1426
        found = rdflib.Graph().parse(f"{server.url}resource?uri={quote(records[1], safe='')}")
        assert "Simonds" in found.value(rdflib.URIRef(records[1]), rdflib.DCTERMS.title)
        assert len(set(found.objects(None, rdflib.DCTERMS.subject))) == 5


@pytest.mark.parametrize("shapes", DCAT_SHAPES)
def test_dcat_ap_works_as_a_profile_and_both_engines_agree(corpus, catalogue, shapes):
    files = corpus / "profiles" / "dcat-ap"
    path = files / f"dcat-ap_{shapes}.ttl"
    catalogue.add_profile(path, name="dcat-ap")
    findings = 0
    for data in DCAT_DATA:
        for options in ({"shapes": path}, {}):
            fast, reference = (
                catalogue.validate(files / data, engine=engine, **options).to_json()
                for engine in (None, "pyshacl")
            )
            assert fast == reference
            findings += len(fast["problems"])
    assert findings
