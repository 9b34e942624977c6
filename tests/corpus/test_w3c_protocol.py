"""The query half of the W3C SPARQL 1.1 Protocol suite, against a listening server."""

import rdflib
from rdflib.collection import Collection

MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = rdflib.Namespace("http://www.w3.org/2011/http#")
CNT = rdflib.Namespace("http://www.w3.org/2011/content#")
MEDIA_TYPES = {
    "boolean": ("application/sparql-results+json", "application/sparql-results+xml"),
    "tabular": ("application/sparql-results+json", "application/sparql-results+xml", "text/csv"),
    "RDF": ("text/turtle", "application/rdf+xml", "application/n-triples"),
}

_NO_NAMED_GRAPHS = "It needs data kept under graph names, and a load merges named graphs."
# Each must still fail, or it comes off the list.
SKIPPED = dict.fromkeys(
    [
        "query_dataset_default_graphs_get",
        "query_dataset_default_graphs_post",
        "query_dataset_named_graphs_get",
        "query_dataset_named_graphs_post",
        "query_dataset_full",
        "query_multiple_dataset",
    ],
    _NO_NAMED_GRAPHS,
)


def passes(client, manifest, request):
    value = manifest.value
    headers = {
        str(value(header, HT.fieldName)): str(value(header, HT.fieldValue))
        for head in manifest.objects(request, HT.headers)
        for header in Collection(manifest, head)
    }
    body = value(request, HT.body)
    content = body and str(value(body, CNT.chars)).encode(value(body, CNT.characterEncoding))
    path = value(request, HT.absolutePath).replace("/sparql/", "/sparql")
    response = client.request(
        str(value(request, HT.methodName)), path, headers=headers, content=content
    )

    expected = value(request, HT.resp)
    statuses = [status[-3] for status in manifest.objects(expected, MF.expectedStatus)]
    form, boolean = value(expected, MF.expectedFormat), value(expected, MF.expectedBoolean)
    return (
        str(response.status_code)[0] in statuses
        and (not form or response.headers["Content-Type"].startswith(MEDIA_TYPES[str(form)]))
        and (boolean is None or response.json()["boolean"] is boolean.value)
    )


def test_the_query_tests(corpus, server):
    suite = corpus / "w3c" / "sparql11" / "protocol"
    for data in suite.glob("*.nt"):
        server.load(data.read_bytes())
    manifest = rdflib.Graph().parse(suite / "manifest.ttl")
    verdicts = {}
    for case in Collection(manifest, next(manifest.objects(None, MF.entries))):
        if "quer" in (name := case.partition("#")[2]):
            head = manifest.value(manifest.value(case, MF.action), HT.requests)
            requests = Collection(manifest, head)
            verdicts[name] = all(passes(server.owner, manifest, request) for request in requests)
    assert len(verdicts) == 20
    assert {name for name, passed in verdicts.items() if not passed} == set(SKIPPED)
