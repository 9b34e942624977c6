import gzip
import json
import re
import subprocess
import threading
from email.utils import formatdate
from itertools import count

import pytest
from lxml import etree

from tests.support import schemas
from tests.support.processes import COMMAND, answering, eventually, serving
from tests.support.rdf import BASE, column, messages, sparql, titles, turtle
from triplecat import Catalogue, RefusedError, TriplecatError, fetcher
from triplecat.fetcher import Fetcher, is_public, resolved
from triplecat.model.errors import FetchError

TIME = "2001-02-03T04:05:06Z"


def response(body):
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>{TIME}</responseDate>{body}</OAI-PMH>'


def page(*entries, token=None):
    """An entry is "id=Title", or "id" alone for a deleted record."""

    def record(entry):
        name, is_live, title = entry.partition("=")
        status = "" if is_live else ' status="deleted"'
        metadata = f'<metadata><dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{title}</dc:title><dc:type>Text</dc:type></dc></metadata>'
        return f"<record><header{status}><identifier>oai:x:{name}</identifier><datestamp>2000-01-01</datestamp></header>{metadata * len(is_live)}</record>\n"

    ending = "" if token is None else f"<resumptionToken>{token}</resumptionToken>"
    return response(f"<ListRecords>{''.join(map(record, entries))}{ending}</ListRecords>")


def error(code):
    return response(f'<error code="{code}"/>')


def in_turn(*replies):
    """Identify is answered apart, with days for granularity."""
    waiting = list(replies)

    def answer(request):
        if request.arguments.get("verb") == "Identify":
            return response("<Identify><granularity>YYYY-MM-DD</granularity></Identify>")
        reply = waiting.pop(0) if waiting[1:] else waiting[0]
        return reply(request) if callable(reply) else reply

    return answering(answer)


FIRST, LAST = page("1=A", "2=B", token="a%3D1&amp;b +"), page("3=C", token="")


def stall(_):
    threading.Event().wait(1.5)
    return LAST


FAULTS = {
    "429": [FIRST, (429, {"Retry-After": "0"}, ""), LAST],
    "retry after a date": [FIRST, (503, {"Retry-After": formatdate(0, usegmt=True)}, ""), LAST],
    "500s": [(500, {}, ""), FIRST, (502, {}, ""), (504, {}, ""), LAST],
    "timeout": [FIRST, stall, LAST],
    "html": [FIRST, "<!DOCTYPE html><html><title>OAI-PMH is down</title>", LAST],
    "cut short": [FIRST, LAST[:-60], LAST[:-12], (200, {"Content-Length": 9999}, LAST), LAST],
    "expired token": [FIRST, error("badResumptionToken"), FIRST, LAST],
    "error with a status": [FIRST, (422, {}, error("badResumptionToken")), FIRST, LAST],
    "no list": [FIRST, response(""), LAST],
    "one token throughout": [page("1=A", token="t"), page("2=B", token="t"), LAST],
    "repeating token": [FIRST, page("3=C", token="loop")],
    "token to nothing": [FIRST, page("3=C", token="more"), error("noRecordsMatch")],
    "gzip": [
        (200, {"Content-Encoding": "gzip"}, gzip.compress(FIRST.encode())),
        gzip.compress(LAST.encode()),
    ],
    "redirect": [lambda r: (302, {"Location": f"/moved{r.path}"}, ""), FIRST, LAST],
    "forbidden character": [FIRST.replace(">A<", ">A\x0b<"), LAST],
    "edited meanwhile": [page("1=Old", "2=B", "4=D", token="t"), page("3=C", "1=A", "4")],
}


@pytest.mark.parametrize("fault", FAULTS)
def test_it_copes(monkeypatch, folder, fault):
    monkeypatch.setenv("TRIPLECAT_SOURCE_TIMEOUT", "1" if fault == "timeout" else "60")
    catalogue = Catalogue.init(folder, base=BASE)
    with in_turn(*FAULTS[fault]) as (url, requests):
        assert catalogue.harvest(url).added == 3
    assert titles(catalogue) == ["A", "B", "C"]
    if FAULTS[fault][0] is FIRST:
        assert requests[1].arguments == {"verb": "ListRecords", "resumptionToken": "a%3D1&b +"}


@pytest.mark.parametrize(
    ("asked", "waits"),
    [
        ({"Retry-After": "7"}, [7, 7, 7]),
        (
            {"Retry-After": formatdate(1030, usegmt=True), "Date": formatdate(1000, usegmt=True)},
            [30, 30, 30],
        ),
        ({}, [1, 2, 4]),
        ({"Retry-After": "86400"}, []),
    ],
)
def test_waits_are_as_asked_or_else_double(monkeypatch, tmp_path, asked, waits):
    taken = []
    monkeypatch.setattr(fetcher, "pause", lambda seconds, _: taken.append(seconds))
    with (
        in_turn((503, asked, "")) as (url, _),
        (tmp_path / "b").open("w+b") as body,
        pytest.raises(FetchError, match="503"),
    ):
        Fetcher(max_bytes=10, timeout=60, tries=4).fetch(url, body)
    assert taken == waits


@pytest.mark.parametrize(
    ("granularity", "since"), [("YYYY-MM-DD", TIME[:10]), ("YYYY-MM-DDThh:mm:ssZ", TIME)]
)
def test_it_goes_on_from_the_providers_clock(catalogue, granularity, since):
    def answer(request):
        if request.arguments["verb"] == "Identify":
            return response(f"<Identify><granularity>{granularity}</granularity></Identify>")
        return (
            page("1", "2=New", "9")
            if request.arguments.get("from") == since
            else page("1=A", "2=B")
        )

    with answering(answer) as (url, requests):
        catalogue.harvest(f"{url}?verb=ListRecords&metadataPrefix=qdc", set_spec="maps")
        report = catalogue.harvest(url, prefix="qdc", set_spec="maps")
    assert (report.replaced, report.deleted, titles(catalogue)) == (1, 1, ["New"])
    assert requests[-1].arguments == {
        "verb": "ListRecords",
        "metadataPrefix": "qdc",
        "set": "maps",
        "from": since,
    }


def test_a_failed_run_changes_nothing_and_the_next_resumes(catalogue):
    later = page("1", "4=D", token="t").replace("2001", "2002")
    with in_turn(page("1=A"), later, (404, {}, ""), page("5=E"), error("noRecordsMatch")) as (
        url,
        requests,
    ):
        catalogue.harvest(url)
        with pytest.raises(TriplecatError, match="404"):
            catalogue.harvest(url)
        assert titles(catalogue) == ["A"]
        catalogue.harvest(url)
        assert (titles(catalogue), requests[-1].arguments.get("resumptionToken")) == (
            ["D", "E"],
            "t",
        )
        catalogue.harvest(url)
    assert [r.arguments["from"] for r in requests if "from" in r.arguments] == [
        "2001-02-03",
        "2002-02-03",
    ]


@pytest.mark.parametrize(
    "bad", [page("1", "2=", "3=C"), page("1", "3=C", "2=R & D"), page("1", "3=C", token="loop")]
)
def test_a_refused_or_doubtful_run_deletes_nothing_and_keeps_the_mark(catalogue, bad):
    with in_turn(page("1=A"), bad.replace("2001", "2002")) as (url, requests):
        catalogue.harvest(url)
        for _ in range(2):
            try:
                catalogue.harvest(url)
            except RefusedError as refusal:
                assert refusal.report.rejected == 1
    assert "A" in titles(catalogue)
    assert {r.arguments["from"] for r in requests if "from" in r.arguments} == {"2001-02-03"}


def test_the_options_of_load(cli):
    with in_turn(page("1=A", "2=")) as (url, requests):
        dry = cli("harvest", url, "--dry-run", status=1)
        assert "oai:x:2" in dry.stderr and not (cli.cwd / "catalogue").exists()
        done = cli(
            "harvest",
            url,
            "--set",
            "maps",
            "--set",
            "language=de",
            "--collection",
            "c",
            "--skip-invalid",
            "--json",
            status=1,
        )
    assert (json.loads(done.stdout)["added"], requests[-1].arguments["set"]) == (1, "maps")
    assert '"de"' in cli("export", "--collection", "c").stdout
    assert (cli.cwd / "harvest.rejected.ttl").exists()


def test_providers_keep_to_their_own_records(catalogue):
    with in_turn(page("1=A")) as (one, _), in_turn(page("1=B"), page("1")) as (other, _):
        catalogue.harvest(one)
        catalogue.harvest(other)
        assert titles(catalogue) == ["A", "B"]
        catalogue.harvest(other)
    assert titles(catalogue) == ["A"]


def test_records_with_one_identifier_are_all_kept(catalogue):
    with in_turn(page("1=A", "1=B", token="t"), page("1=C")) as (url, _):
        assert "kept apart" in " ".join(messages(catalogue.harvest(url)))
    assert titles(catalogue) == ["A", "B", "C"]


def test_a_curators_edit_is_kept_and_announced(catalogue):
    with in_turn(page("1=A", "2=B", "3=C"), page("1=A2", "2", "3=C2")) as (url, _):
        catalogue.harvest(url)
        a, b, c = (column(catalogue, f'SELECT ?r {{ ?r dc:title "{t}" }}')[0] for t in "ABC")
        catalogue.load(turtle(f'<{a}> dc:title "Mine" . <{b}> dc:title "Mine too" .'))
        catalogue.delete(c)
        assert sorted(p.record for p in catalogue.harvest(url).problems) == sorted([a, b, c])
        assert titles(catalogue) == ["Mine", "Mine too"]
        assert len(catalogue.harvest(url, full=True, replace=True).problems) == 3
    assert titles(catalogue) == ["A2", "C2"]


def test_a_full_harvest_deletes_what_is_no_longer_listed(catalogue):
    with in_turn(page("1=A", "2=B"), page("2=B")) as (url, _):
        catalogue.harvest(url)
        assert (catalogue.harvest(url).deleted, catalogue.harvest(url, full=True).deleted) == (0, 1)


def test_credentials_go_to_their_own_host_and_are_never_shown(cli):
    with (
        in_turn(page("1=A")) as (far, forwarded),
        in_turn(lambda r: (302, {"Location": far + r.path[1:]}, ""), (403, {}, "")) as (
            near,
            asked,
        ),
    ):
        url = near.replace("://", "://me:hunter2@") + "oai?apikey=hunter2"
        outputs = [
            cli("source", "add", "s", url),
            cli("source", "run", "s"),
            cli("source", "run", status=2),
        ]
    assert (asked[0].headers["Authorization"], forwarded[0].headers["Authorization"]) == (
        "Basic bWU6aHVudGVyMg==",
        None,
    )
    outputs += [cli("source", "list"), cli("source", "list", "--json")]
    with serving(cli.cwd / "catalogue") as server:
        record = server.anonymous.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").text
    assert f"<baseURL>{near}oai</baseURL>" in record
    assert "hunter2" not in record + "".join(done.stdout + done.stderr for done in outputs)


def test_a_redirect_to_another_scheme_is_refused(catalogue, tmp_path):
    with (
        in_turn((302, {"Location": (tmp_path / "x").as_uri()}, "")) as (url, _),
        pytest.raises(TriplecatError, match="another scheme"),
    ):
        catalogue.harvest(url)


def test_a_redirect_from_a_public_address_to_a_private_one_is_refused(monkeypatch, catalogue):
    """The first mock stands for a public host."""
    looks = count()
    with (
        in_turn(page("1=A")) as (inner, reached),
        in_turn((302, {"Location": inner}, "")) as (outer, _),
    ):
        monkeypatch.setattr("triplecat.fetcher.is_public", lambda _: next(looks) == 0)
        with pytest.raises(TriplecatError, match="private, loopback or link-local"):
            catalogue.harvest(outer)
    assert reached == []


def test_which_addresses_are_public():
    private = [
        "127.0.0.1",
        "10.1.2.3",
        "169.254.1.1",
        "100.64.0.1",
        "0.0.0.0",
        "::1",
        "fe80::1%lo",
        "fd00::1",
        "::ffff:10.0.0.1",
        "64:ff9b::a00:1",
        "2002:a00:1::",
    ]
    assert [address for address in [*private, "93.184.216.34"] if is_public(address)] == [
        "93.184.216.34"
    ]
    with pytest.raises(FetchError, match="loopback"):
        resolved("localhost", may_be_private=False)


def test_an_answer_past_the_size_limit_is_refused(monkeypatch, folder):
    monkeypatch.setenv("TRIPLECAT_SOURCE_SIZE_MB", "1")
    bomb = (200, {"Content-Encoding": "gzip"}, gzip.compress(b" " * 2**22))
    with in_turn(bomb) as (url, _), pytest.raises(TriplecatError, match="over 1 MB"):
        Catalogue(folder).harvest(url)


REPLAYS = {
    "hacettepe": 103,
    "calpoly": 208,
    "spdataverse": 4,
    "rcaap": 103,
    "asu": 78,
    "mla": 19,
    "pcurio": 5,
}
REPLAYS |= {"mit": 50, "caltech": 88, "lshtm": 97, "cyberleninka": 54, "ghent": 135}


def test_a_replay_of_real_providers(corpus, catalogue):
    found = {}
    for name in REPLAYS:
        pages = [file.read_bytes() for file in sorted((corpus / "oai").glob(f"{name}-p*.xml"))]
        tokens = [
            re.search(rb"<resumptionToken[^>]*>([^<]+)", data)[1].decode() for data in pages[:-1]
        ]
        by_token = dict(zip([None, *tokens], pages, strict=True))
        with answering(
            lambda r, by_token=by_token: by_token[r.arguments.get("resumptionToken")]
        ) as (url, _):
            found[name] = catalogue.harvest(url + name).added
    assert found == REPLAYS


def test_two_catalogues_agree(server, tmp_path):
    mirror = Catalogue.init(tmp_path / "mirror")

    def put(*names, **options):
        server.load(turtle("".join(f':{n[0]} dc:title "{n}" .' for n in names)), **options)

    def agreed():
        there = server.ask(sparql("SELECT ?t { ?r dc:title ?t }")).json()["results"]["bindings"]
        return titles(mirror) == sorted(row["t"]["value"] for row in there)

    put(*"abcdefghij")
    held = threading.Event()

    def relay(request):
        if len(requests) == 3:
            held.wait(60)
        return server.anonymous.get(f"/oai{request.path[1:]}").content

    with answering(relay) as (url, requests):
        harvester = subprocess.Popen([*COMMAND, "-C", tmp_path / "mirror", "harvest", url])
        eventually(lambda: len(requests) == 3)
        harvester.kill()
        harvester.wait()
        held.set()
        put("a edited during the harvest")
        assert titles(mirror) == []
        mirror.harvest(url)
        assert requests[3].arguments == requests[2].arguments
        assert agreed()
        put("b edited", "k added")
        put("c", access="private")
        server.owner.post("/api/delete", json={"iris": [BASE + "d"]})
        assert not agreed()
        assert (mirror.harvest(url).deleted, agreed()) == (2, True)
    with serving(tmp_path / "mirror") as second:
        body = second.anonymous.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").content
    assert etree.fromstring(body).findtext(".//{*}originDescription/{*}identifier").startswith(BASE)


def test_a_harvested_record_is_valid_with_its_provenance(corpus, cli, server):
    with in_turn(page("1=A")) as (url, _):
        cli("harvest", url)
    body = server.anonymous.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").text
    assert "<identifier>oai:x:1</identifier><datestamp>2000-01-01</datestamp>" in body
    schemas.assert_valid(corpus, body, *schemas.OAI)


def test_a_record_that_leaves_one_set_stays_while_another_has_it(catalogue):
    both, one = page("1=A", "2=B"), page("2=B")
    with in_turn(both, both, one) as (url, _):
        deleted = [catalogue.harvest(url, set_spec=spec, full=True).deleted for spec in "xyyx"]
    assert deleted == [0, 0, 0, 1]


def test_a_withdrawn_record_stays_so_when_the_source_deletes_and_restores_it(catalogue):
    with in_turn(page("1=A"), page("1=A"), page("1"), page("1=A")) as (url, _):
        catalogue.harvest(url)
        catalogue.load(catalogue.export().encode(), access="private")
        told = ["edited here" in " ".join(messages(catalogue.harvest(url))) for _ in range(3)]
    assert (told, catalogue.export(format="nt")) == ([False, True, False], "")


def test_a_record_is_not_lost_to_a_rejected_version_with_a_new_iri(catalogue):
    def described(name, title):
        rdf = f"""<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dc="http://purl.org/dc/elements/1.1/"
          xmlns="http://www.europeana.eu/schemas/edm/"><ProvidedCHO r:about="{BASE}{name}"><dc:title>{title}</dc:title>
          <dc:subject>x</dc:subject><type>SOUND</type><provider>P</provider><dataProvider>D</dataProvider>
          <rights r:resource="http://creativecommons.org/licenses/by/4.0/"/><isShownBy r:resource="http://x.example/1"/>
          </ProvidedCHO></r:RDF>"""
        return re.sub("<dc .*</dc>", rdf, page("1=A"))

    with in_turn(described("a", "A"), described("b", ""), described("b", "B")) as (url, _):
        catalogue.harvest(url)
        report = catalogue.harvest(url, skip_invalid=True)
        assert (report.deleted, titles(catalogue)) == (0, ["A"])
        assert (catalogue.harvest(url).deleted, titles(catalogue)) == (1, ["B"])


def test_odd_headers_still_give_valid_provenance(corpus, cli, server):
    with in_turn(page("100%[a]#b#c=A").replace("2000-01-01", "0000-00-00")) as (url, _):
        cli("harvest", url)
    body = server.anonymous.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").text
    assert "<identifier>oai:x:100%25%5Ba%5D%23b%23c</identifier>" in body
    schemas.assert_valid(corpus, body, *schemas.OAI)


@pytest.mark.parametrize("refusal", [(404, {}, ""), error("badArgument"), error("noRecordsMatch")])
def test_a_stale_token_starts_the_list_again(catalogue, refusal):
    with in_turn(FIRST, (404, {}, ""), refusal, FIRST, LAST) as (url, _):
        with pytest.raises(TriplecatError, match="404"):
            catalogue.harvest(url)
        assert catalogue.harvest(url).added == 3


def test_a_list_that_is_shorter_than_announced_deletes_nothing(catalogue):
    first = FIRST.replace("<resumptionToken", '<resumptionToken completeListSize="3"')
    with in_turn(first, LAST, first, error("noRecordsMatch")) as (url, _):
        assert catalogue.harvest(url).problems == []
        report = catalogue.harvest(url, full=True)
    assert "announced 3 records and sent 2" in messages(report)[0]
    assert titles(catalogue) == ["A", "B", "C"]


def test_an_answer_that_is_compressed_twice_is_refused(catalogue):
    twice = (200, {"Content-Encoding": "gzip, gzip"}, gzip.compress(gzip.compress(LAST.encode())))
    with in_turn(twice) as (url, _), pytest.raises(TriplecatError, match="more than once"):
        catalogue.harvest(url)


@pytest.mark.parametrize(
    "ending",
    [
        [error("noRecordsMatch")],
        [page()],
        [error("badResumptionToken"), error("noRecordsMatch")],
        [
            page("2=B", token="").replace(
                "<resumptionToken", '<resumptionToken completeListSize="9"'
            )
        ],
    ],
)
def test_an_incomplete_list_warns_deletes_nothing_and_is_asked_for_again(catalogue, ending):
    first = page("1=A", "3", token="t").replace("2001", "2002")
    with in_turn(FIRST, LAST, first, *ending, page("1=A")) as (url, requests):
        catalogue.harvest(url)
        report = catalogue.harvest(url, full=True)
        catalogue.harvest(url)
    assert "may not be whole" in messages(report)[0]
    assert (report.deleted, titles(catalogue)) == (0, ["A", "B", "C"])
    assert requests[-1].arguments["from"] == TIME[:10]


def test_an_empty_token_on_an_empty_page_completes_a_list(catalogue):
    with in_turn(FIRST, LAST, FIRST, page(token="")) as (url, _):
        catalogue.harvest(url)
        report = catalogue.harvest(url, full=True)
    assert (report.problems, titles(catalogue)) == ([], ["A", "B"])
