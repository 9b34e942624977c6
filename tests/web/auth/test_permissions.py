"""Every route with every role, and how users come and go."""

import re

import httpx
import pytest

from tests.support.backend import flask_app
from tests.support.rdf import BASE, turtle
from tests.support.workbench import PASSWORD, Visitor, bearing, new_user, operation, signed_in
from triplecat.web.auth.permissions import RULES

ROLES = ["anyone", "member", "guest", "curator", "administrator"]
# Written apart from the product's table, and by route, so that a new route must be thought about twice.
NEEDS = {
    "anyone": """
        GET / /<path> /doc/ /doc/<path> /resource /data /media/<name> /health /ontology /.well-known/void
        /profiles /profiles/<name> /profiles/<name>/template /vocabularies/<name> /static/<filename>
        /static/leaflet/<name> /search /search/branch /search/opensearch.xml /api/search /api/suggest
        /sitemap.xml /robots.txt /changes /channels/<name>.rdf /channels/<name>.atom /oai /sparql /sparql/
        /curate/sign-in POST /oai /sparql /sparql/ /curate/sign-in""",
    "member": """
        GET /curate /curate/ /curate/account /curate/saved
        POST /curate/account /curate/account/tokens /curate/saved /curate/sign-out""",
    "guest": """
        GET /metrics /api/log /curate/records /curate/deleted /curate/concepts /curate/edit /curate/complete
        /curate/history /curate/export /curate/quality /curate/sources /curate/changes
        /curate/concepts/hidden /curate/help POST /api/export /api/validate""",
    "curator": """
        GET /curate/new /curate/upload /curate/import /curate/jobs/<id>
        POST /data /api/load /api/delete /api/check /curate/records /curate/concepts /curate/edit /curate/lease
        /curate/history /curate/upload /curate/import /curate/jobs/<id> /curate/sources/<name>/run
        /curate/changes /curate/history/redact PUT /doc/<path> /resource DELETE /doc/<path> /resource""",
    "administrator": """
        GET /curate/users /curate/users/<name>
        POST /api/profiles /api/operations/<name> /curate/profiles /curate/sources /curate/sources/<name>/remove
        /curate/users /curate/users/<name> /curate/help""",
}


@pytest.fixture
def app(folder):
    with flask_app(folder) as made:
        yield made


def needs():
    found = {}
    for role, text in NEEDS.items():
        for word in text.split():
            if word.isupper():
                method = word
            else:
                found[method, word] = role
    return found


def is_denied(response):
    return response.status_code in (401, 403) or "sign-in" in response.headers.get("Location", "")


def test_every_route_has_a_rule(app):
    rules = list(app.url_map.iter_rules())
    routes = {
        (m, r.rule.replace("<path:", "<")) for r in rules for m in r.methods - {"HEAD", "OPTIONS"}
    }
    assert routes == needs().keys()
    assert {rule.endpoint for rule in rules} == RULES.keys()


def test_a_route_without_a_rule_is_closed(app):
    app.get("/api/new")(lambda: "open")
    assert (
        app.test_client().get("/api/new", headers={"Authorization": "Bearer token"}).status_code
        == 403
    )


@pytest.mark.parametrize("role", ROLES)
def test_every_route_with_a_cookie_and_with_a_token(shared, role):
    visitor = Visitor(shared) if role == "anyone" else signed_in(shared, role)
    program = shared.anonymous if role == "anyone" else bearing(shared, visitor.name)
    form = {
        "csrf_token": visitor.open("/curate/sign-in").tree.xpath("//*[@name='csrf_token']/@value")[
            0
        ]
    }
    wrong = []
    for (method, route), needed in sorted(
        needs().items(), key=lambda entry: "sign-out" in entry[0][1]
    ):
        if (method, route) == ("POST", "/curate/sign-in"):
            continue
        path, is_allowed = re.sub("<.*?>", "x", route), ROLES.index(role) >= ROLES.index(needed)
        takes_cookies = method == "GET" or needed == "anyone" or route.startswith("/curate")
        by_token = program.request(method, path)
        by_cookie = visitor.client.request(
            method, path, data=None if method == "GET" else form, follow_redirects=False
        )
        for response, expected in (
            (by_token, is_allowed),
            (by_cookie, is_allowed and takes_cookies),
        ):
            if is_denied(response) == expected or response.status_code >= 500:
                wrong.append((method, route, response.status_code))
    assert wrong == []


def test_no_form_is_taken_without_its_csrf_token(shared):
    client, stranger = signed_in(shared, "administrator").client, Visitor(shared)
    foreign = stranger.open("/curate/sign-in").tree.xpath("//*[@name='csrf_token']/@value")[0]
    paths = [
        re.sub("<.*?>", "x", r)
        for method, r in needs()
        if method == "POST" and r.startswith("/curate")
    ]
    answers = [
        client.post(path, data=data) for path in paths for data in ({}, {"csrf_token": foreign})
    ]
    assert {(answer.status_code, "current page" in answer.text) for answer in answers} == {
        (403, True)
    }


@pytest.mark.parametrize(("role", "sees"), [("member", False), ("guest", True)])
def test_only_staff_see_private_records(shared, role, sees):
    shared.load(turtle(":hidden dc:title 'Hidden' ."), access="private")
    client = signed_in(shared, role).client
    page = client.get("/doc/hidden")
    answer = client.get(
        "/sparql", params={"query": "ASK { ?s ?p 'Hidden' }", "all": "true", "format": "json"}
    )
    assert (page.is_success, answer.is_success and answer.json()["boolean"]) == (sees, sees)
    assert page.headers["Cache-Control"] == "private, no-store"


def test_signing_in_leads_back_but_never_away(shared):
    name = new_user(shared)
    form = {"name": name.upper(), "password": PASSWORD}
    assert (
        Visitor(shared)
        .open("/curate/quality?offset=0")
        .press("Sign in", form)
        .response.url.raw_path
        == b"/curate/quality?offset=0"
    )
    for away in ("//elsewhere.invalid/", "/\\elsewhere.invalid", "https://elsewhere.invalid/"):
        visitor = Visitor(shared)
        page = visitor.open("/curate/sign-in", next=away)
        sent = dict(page.tree.forms[0].form_values()) | form
        answer = visitor.client.post(page.response.url, data=sent, follow_redirects=False)
        assert answer.headers["Location"].rstrip("/") == "/curate"
    assert {"HttpOnly", "SameSite=Lax"} <= set(answer.headers["Set-Cookie"].split("; "))
    behind_tls = httpx.get(
        shared.url + "curate/sign-in", headers={"X-Forwarded-Proto": "https"}, trust_env=False
    )
    assert "; Secure" in behind_tls.headers["Set-Cookie"]
    assert "Set-Cookie" not in shared.anonymous.get("/", headers={"Accept": "text/html"}).headers


def test_guessing_is_throttled(shared):
    name, visitor = new_user(shared), Visitor(shared)
    assert [visitor.sign_in(name, "a wrong guess").status for _ in range(6)] == [403] * 5 + [429]
    refused = visitor.sign_in(name)
    assert refused.status == 429 and int(refused.response.headers["Retry-After"]) > 200
    assert Visitor(shared).sign_in(new_user(shared)).status == 200


def test_an_administrator_manages_users(shared):
    administrator = signed_in(shared, "administrator")
    details = {
        "name": "Sample.User",
        "password": "short",
        "role": "member",
        "groups": "friends, scholars",
    }
    page = administrator.open("/curate/users").press("Add", details)
    assert page.status == 400 and "at least 10" in page.text
    assert (
        "sample.user Member · friends · scholars Never"
        in page.press("Add", {"password": PASSWORD}).text
    )
    user, program = Visitor(shared), bearing(shared, "sample.user")
    user.sign_in("sample.user")
    assert re.search(r"scholars \d{4}-", administrator.open("/curate/users").text)

    administrator.open("/curate/users/sample.user").press("Save", {"is_active": None})
    assert program.get("/curate/saved").status_code == 401
    assert Visitor(shared).sign_in("sample.user").status == 403
    administrator.open("/curate/users/sample.user").press("Save", {"is_active": "on"})
    assert user.open("/curate/saved").response.url.path == "/curate/sign-in"

    assert (
        "sample.user"
        not in administrator.open("/curate/users/sample.user")
        .press("Delete the user")
        .press("Delete the user")
        .text
    )
    assert (
        administrator.open(f"/curate/users/{administrator.name}").press("Delete the user").status
        == 400
    )


def test_a_new_password_ends_other_sessions_and_signing_out_ends_this_one(shared):
    here, there = signed_in(shared, "member"), Visitor(shared)
    there.sign_in(here.name)
    change = {"password": "another sample", "current": "not the password", "full_name": "Sample"}
    assert here.open("/curate/account").press("Save", change).status == 403
    assert (
        "Saved." in here.open("/curate/account").press("Save", change | {"current": PASSWORD}).text
    )
    assert there.open("/curate/account").response.url.path == "/curate/sign-in"
    there.client.cookies = copied = httpx.Cookies(here.client.cookies)
    form = dict(there.open("/curate/account").tree.forms[0].form_values())
    here.client.post("/curate/sign-out", data=form)
    there.client.cookies = copied
    assert there.open("/curate/account").response.url.path == "/curate/sign-in"


def test_users_and_tokens_on_the_command_line(cli, folder):
    cli(
        "user",
        "add",
        "sample",
        "--role",
        "curator",
        "--password-stdin",
        stdin=PASSWORD.encode() + b"\n",
    )
    token = cli("token", "create", "sample", "--label", "Nightly").stdout.strip()
    listed = cli("token", "list").stdout
    assert "Nightly" in listed and token not in listed and "curator" in cli("user", "list").stdout
    stored = b"".join(file.read_bytes() for file in folder.glob("journal*"))
    assert b"scrypt:" in stored and token.encode() not in stored and PASSWORD.encode() not in stored
    cli("token", "revoke", re.search(r"\b[0-9a-f]{12}\b", listed)[0])
    assert "Nightly" not in cli("token", "list").stdout
    assert "no user 'nobody'" in cli("user", "deactivate", "nobody", status=2).stderr


def test_a_token_acts_in_its_users_name_until_it_is_revoked(shared, curator):
    page = curator.open("/curate/account").press("Make a token", {"label": "Script"})
    headers = {"Authorization": f"Bearer {page.tree.get_element_by_id('secret').text}"}
    shared.anonymous.post("/api/load", content=turtle(":signed dc:title 'A' ."), headers=headers)
    assert (
        shared.owner.get("/api/log", params={"uri": BASE + "signed"}).json()[0]["actor"]
        == curator.name
    )
    id = next(t["id"] for t in operation(shared, "list_tokens") if t["label"] == "Script")
    other = signed_in(shared).open("/curate/account")
    assert other.press("Make a token", {"revoke": id}).status == 404
    page.press("Revoke")
    assert shared.anonymous.post("/api/load", content=b"", headers=headers).status_code == 401


def test_a_member_keeps_searches_and_lists(shared):
    shared.load(turtle(":liked dc:title 'A liked lantern' ."))
    member = signed_in(shared, "member")
    assert "Saved." in member.open("/search", q="lantern").press("Save this search").text
    member.open("/doc/liked").press("Add to the list", {"name": "Lamps"})
    kept = member.open("/curate")
    assert "Lamps A liked lantern" in kept.text and "A liked lantern" in kept.follow("lantern").text
    shared.load(turtle(":liked dc:title 'A liked lantern' ."), access="private")
    kept = member.open("/curate")
    assert "A liked lantern" not in kept.text
    assert "Lamps" not in kept.press("Remove").press("Remove").text
