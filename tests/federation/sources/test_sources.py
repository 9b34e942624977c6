import json
import re
import shutil

import pyoxigraph
import pytest

from tests.support.processes import answering, eventually, serving
from tests.support.rdf import BASE, exported, graph, messages, sparql, titles, turtle
from triplecat import Catalogue, TriplecatError, bundled
from triplecat.model.sources import guessed_kind, without_credentials

SAMPLES = bundled.MAPPINGS / "samples"


def publishing(versions):
    """Serves the last of `versions`, with its number as the ETag."""

    def answer(request):
        tag = f'"{len(versions)}"'
        return (
            (304, {}, "")
            if request.headers["If-None-Match"] == tag
            else (200, {"ETag": tag}, versions[-1])
        )

    return answering(answer)


def feed(*names):
    items = "".join(
        f"<item><title>{n}</title><link>http://x.example/{n}</link><pubDate>2020-01-01</pubDate></item>"
        for n in names
    )
    return f'<rss version="2.0"><channel><title>Gazette</title>{items}</channel></rss>'


def test_an_rdf_file_is_followed_with_conditional_requests(catalogue):
    versions = [
        turtle(':a dc:title "A" . <b> dc:title "B" . :c a skos:Concept ; skos:prefLabel "Old" .')
    ]
    with publishing(versions) as (url, _):
        catalogue.add_source("s", url + "data.ttl")
        catalogue.run_source("s")
        assert catalogue.export(url + "b")
        catalogue.run_source("s")
        versions.append(turtle(':a dc:title "A2" . :c a skos:Concept ; skos:prefLabel "New" .'))
        catalogue.run_source("s")
        assert exported(catalogue) == graph(versions[-1])
        for broken in (b"", b"<html>Oops</html>", turtle(':x dc:title "cut')):
            versions.append(broken)
            try:
                catalogue.run_source("s")
            except TriplecatError:
                assert catalogue.sources()[0].runs[0].outcome == "failed"
    assert titles(catalogue) == ["A2"]
    assert [run.summary for run in catalogue.sources()[0].runs[3:]] == [
        "done: 1 replaced, 1 deleted",
        "unchanged",
        "done: 2 added",
    ]


def test_a_source_changes_neither_anothers_records_nor_the_catalogues(catalogue):
    catalogue.load(turtle(':own dc:title "Own" .'))
    grabbing = [turtle(':a dc:title "Taken" . :own dc:creator "Intruder" . :b dc:title "B" .')]
    with publishing([turtle(':a dc:title "A" .')]) as (one, _), publishing(grabbing) as (other, _):
        for name, url in (("one", one), ("other", other)):
            catalogue.add_source(name, url)
            report = catalogue.run_source(name)
        grabbing.append(turtle(':c dc:title "C" .'))
        catalogue.run_source("other", replace=True)
    assert sum("was left as it is" in message for message in messages(report)) == 2
    assert exported(catalogue) == graph(
        turtle(':own dc:title "Own" . :a dc:title "A" . :c dc:title "C" .')
    )


def test_items_that_drop_off_a_feed_stay(catalogue):
    with publishing(versions := [feed("A", "B")]) as (url, _):
        catalogue.add_source("s", url)
        catalogue.run_source("s")
        versions.append(feed("C", "B"))
        catalogue.run_source("s")
    assert titles(catalogue) == ["A", "B", "C"]


@pytest.mark.parametrize(
    "query", [None, sparql("CONSTRUCT { ?s dc:title ?t } WHERE { ?s dc:title ?t }")]
)
def test_a_sparql_endpoint_is_read_in_pages(server, tmp_path, query):
    data = "".join(
        f':r{n} dc:title "T{n}" ; dc:creator [ rdfs:label "C{n}" ; :p [ :q {n} ] ] .'
        for n in range(1100)
    )
    server.load(turtle(data))
    with Catalogue.init(tmp_path / "copy") as copy:
        copy.add_source("s", f"{server.url}sparql", query=query)
        assert copy.run_source("s").added == 1100
        if not query:
            assert copy.export(format="nt") == server.anonymous.get("/data?format=nt").text
        server.owner.post("/api/delete", json={"iris": [BASE + "r7"]})
        assert copy.run_source("s").deleted == 1


def test_a_mapped_page_file_and_database(catalogue, tmp_path):
    library = shutil.copy(SAMPLES / "pep-library.xml", tmp_path)
    with publishing([(SAMPLES / "pep-link-directory.html").read_bytes()]) as (url, _):
        places = {
            "pep-link-directory": url,
            "pep-library": library,
            "pep-oral-history": SAMPLES / "pep-oral-history.sql",
        }
        for name, place in places.items():
            catalogue.add_source(name, place, mapping=name)
        assert [catalogue.run_source(name).added for name in places] == [3, 2, 3]
        assert [catalogue.run_source(name).read for name in places] == [0, 0, 3]


def test_the_server_refreshes_a_source_at_its_interval(cli, folder):
    with publishing(versions := [feed("A")]) as (url, _):
        cli("source", "add", "news", url + "feed", "--every", "1s", "--collection", "News")
        with serving(folder) as server:
            eventually(lambda: server.anonymous.get("/api/search?q=A").json()["total"])
            versions.append(feed("Bell"))
            eventually(
                lambda: server.anonymous.get("/api/search?q=Bell&collection=News").json()["total"]
            )
            assert len(json.loads(cli("source", "list", "--json").stdout)[0]["runs"]) > 1
            assert server.anonymous.post("/api/operations/list_sources").status_code == 401
            cli("source", "remove", "news")
            assert "news" not in cli("source", "list").stdout
    assert titles(Catalogue(folder)) == ["A", "Bell"]


@pytest.mark.parametrize(
    ("name", "location", "options", "reason"),
    [
        ("a/b", "http://127.0.0.1/", {}, "name has up to 64"),
        ("s", "http://127.0.0.1/", {"every": "often"}, "not an interval"),
        ("s", "file:///x", {"kind": "oai"}, "not an http"),
        ("s", "http://[bad/oai", {}, "not an http"),
        ("s", "http://127.0.0.1:99999/a.ttl", {}, "not an http"),
        ("s", "http://me:pa#ss@127.0.0.1/", {}, "where the address's password ends"),
        ("s", "postgresql://127.0.0.1/x", {}, "needs a mapping"),
        ("s", "http://127.0.0.1/sparql", {"query": "SELECT * {}"}, "is a CONSTRUCT"),
    ],
)
def test_a_wrong_definition_is_refused(catalogue, name, location, options, reason):
    with pytest.raises(TriplecatError, match=reason):
        catalogue.add_source(name, location, **options)


@pytest.mark.parametrize(
    ("location", "shown"),
    [
        ("postgresql://me:a?b#c/d@e@db.example/x", "postgresql://db.example/x"),
        (
            "postgresql://db.example:5432/x?password=a b@c",
            "postgresql://db.example:5432/x?password=***",
        ),
        ("mssql+pyodbc:///?odbc_connect=PWD%3Da", "mssql+pyodbc:///?odbc_connect=***"),
        ("me:secret@x.example/oai", "x.example/oai"),
        ("https://token@x.example/@news.rss", "https://x.example/@news.rss"),
        ("https://x.example:8443/@news.rss", "https://x.example:8443/@news.rss"),
    ],
)
def test_credentials_are_left_out_and_nothing_else(location, shown):
    assert without_credentials(location) == shown


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        ("anatomy.ttl", "rdf"),
        ("oai/dump.nt.gz", "rdf"),
        ("sparql?key=1", "sparql"),
        ("rss2", "feed"),
    ],
)
def test_the_kind_follows_from_the_address(path, kind):
    location = f"https://x.example/{path}"
    assert guessed_kind(location, has_mapping=False, has_query=False, is_listed=False) == kind


def test_a_removed_sources_records_stay_when_its_name_is_used_again(catalogue):
    for data in (':a dc:title "A" .', ':b dc:title "B" .'):
        with publishing([turtle(data)]) as (url, _):
            catalogue.add_source("s", url)
            catalogue.run_source("s")
            catalogue.remove_source("s")
    assert titles(catalogue) == ["A", "B"]


def test_an_etag_that_cannot_be_sent_back_does_not_fail_later_runs(catalogue):
    with answering(lambda _: (200, {"ETag": '"é"'}, turtle(':a dc:title "A" .'))) as (url, _):
        catalogue.add_source("s", url)
        assert [catalogue.run_source("s").read for _ in range(2)] == [1, 1]


def test_a_304_that_was_not_asked_for_is_not_the_end_of_an_endpoint(catalogue):
    replies = [turtle(':a dc:title "A" .'), (304, {}, "")]
    with answering(lambda _: replies.pop(0)) as (url, _):
        catalogue.add_source("s", url + "sparql")
        with pytest.raises(TriplecatError, match="304"):
            catalogue.run_source("s")


def first_lines(lines, _):
    return lines[:20]


def first_in_alphabet(lines, _):
    return sorted(lines)[:20]


def first_page_only(lines, query):
    return lines if re.search(r"OFFSET 0\b", query) else []


@pytest.mark.parametrize(
    ("query", "cap", "count"),
    [
        (None, first_lines, 30),
        (None, first_in_alphabet, 230),
        (None, first_page_only, 230),
        (sparql("CONSTRUCT WHERE { ?s dc:title ?t }"), first_in_alphabet, 30),
        (sparql("CONSTRUCT { ?s dc:title ?t } { ?s dc:title ?t } ORDER BY ?t"), first_lines, 30),
    ],
)
def test_an_endpoint_that_cuts_its_answers_short_deletes_nothing(catalogue, query, cap, count):
    store, caps = pyoxigraph.Store(), []
    data = turtle("".join(f':r{n} dc:title "T{n}" .' for n in range(count)))
    store.load(data, pyoxigraph.RdfFormat.TURTLE)

    def answer(request):
        asked = request.arguments["query"]
        lines = [f"{triple} .\n" for triple in store.query(asked)]
        return "".join(caps[0](lines, asked) if caps else lines)

    with answering(answer) as (url, _):
        catalogue.add_source("s", url + "sparql", query=query)
        assert not any("cuts" in message for message in messages(catalogue.run_source("s")))
        caps.append(cap)
        report = catalogue.run_source("s")
    assert any("cuts its answers short" in message for message in messages(report))
    assert (report.deleted, len(titles(catalogue))) == (0, count)
