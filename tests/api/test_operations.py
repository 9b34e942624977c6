"""Operations: their arguments, their roles, and the same results in a folder and over HTTP."""

import msgspec
import pytest
from rdflib import URIRef

from tests.support.processes import serving
from tests.support.rdf import BASE, turtle
from tests.support.workbench import PASSWORD, bearing, new_user
from triplecat import Catalogue
from triplecat.api.operations.base import OPERATIONS

ROLES = ["member", "guest", "curator", "administrator"]
# Written apart from the declarations. Every other operation is for administrators.
LOWER_ROLES = {"log": "guest", "delete": "curator", "check": "curator"}
LOWER_ROLES |= {
    "changes": "guest",
    "undo": "curator",
    "redact": "curator",
    "export_warnings": "guest",
}
SOURCE = {"name": "sample", "kind": "rdf", "location": "/no/such/sample.ttl", "options": {}}
USER = {"name": "sample", "password": PASSWORD}
CHANNEL = {"name": "sample", "title": None, "parameters": [], "size": 5}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("operations") / "catalogue"
    Catalogue.init(folder, base=BASE)
    with serving(folder) as server:
        yield server


@pytest.mark.parametrize(
    ("path", "arguments", "cause"),
    [
        ("operations/remove_source", {}, "missing required field `name`"),
        ("operations/remove_source", {"name": 5}, "$.name"),
        ("operations/remove_source", ["sample"], "JSON object"),
        ("operations/list_users", {"all": True}, "unknown field 'all'"),
        ("operations/run_source", {"name": "sample", "full": "no"}, "$.full"),
        ("operations/add_user", USER | {"details": {"rôle": "guest"}}, "$.details"),
        ("operations/add_user", USER | {"details": {"groups": "staff"}}, "$.details.groups"),
        ("operations/add_user", USER | {"details": {"role": "king"}}, "not a known role"),
        ("operations/add_channel", CHANNEL | {"parameters": [["q"]]}, "$.parameters[0]"),
        ("operations/add_source", {"source": {"name": "sample"}}, "$.source"),
        ("operations/add_source", {"source": SOURCE | {"kind": "ftp"}}, "$.source.kind"),
        ("operations/add_source", {"source": SOURCE | {"options": {"acess": "private"}}}, "acess"),
        ("operations/add_source", {"source": SOURCE | {"options": {"access": "closed"}}}, "closed"),
        ("delete", {"iris": BASE}, "$.iris"),
        ("export", {"iri": [BASE]}, "unknown field 'iri'"),
        ("export", {"all": "yes"}, "$.all"),
    ],
)
def test_a_wrong_argument_is_a_400_that_names_it(shared, path, arguments, cause):
    answer = shared.owner.post(f"/api/{path}", json=arguments)
    assert answer.status_code == 400
    assert cause in answer.json()["detail"]


@pytest.mark.parametrize("body", [rb'{"\ud800": 1}', rb'{"engine": "\ud800"}', b"{"])
def test_broken_text_is_a_400(shared, body):
    assert shared.owner.post("/api/operations/check", content=body).status_code == 400


def test_an_unknown_operation_is_a_404(shared):
    assert shared.owner.post("/api/operations/fly").status_code == 404


@pytest.mark.parametrize("role", ROLES)
def test_each_operation_needs_its_role(shared, role):
    client = bearing(shared, new_user(shared, role))
    for name in OPERATIONS:
        is_allowed = ROLES.index(role) >= ROLES.index(LOWER_ROLES.get(name, "administrator"))
        # With a wrong argument, an operation that is allowed does nothing.
        answer = client.post(f"/api/operations/{name}", json={"unknown": 1})
        assert (name, answer.status_code) == (name, 400 if is_allowed else 403)


@pytest.mark.parametrize("name", OPERATIONS)
def test_arguments_and_result_can_travel_as_json(name):
    declared = OPERATIONS[name]
    for kind in (declared, declared.result_type):
        assert "CustomType" not in repr(msgspec.inspect.type_info(kind))


def test_a_server_gives_what_the_folder_gives(catalogue, folder):
    def results(of):
        return [
            of.users(),
            of.tokens(),
            of.sources(),
            of.channels(),
            of.mirrors(),
            of.profiles(),
            of.log(BASE + "lamp"),
            of.check(),
            of.search("lamp"),
            of.export(format="nt"),
        ]

    catalogue.load(turtle(":lamp dc:title 'A lamp' ; dc:date '1900' ."))
    catalogue.add_user("sample", PASSWORD, groups=["staff"])
    catalogue.create_token("sample")
    catalogue.add_channel("lamps", "lamp")
    in_folder = results(catalogue)
    catalogue.close()
    with serving(folder), Catalogue(folder) as served:
        assert results(served) == in_folder
        served.add_channel("maps", URIRef(BASE + "maps"))
        assert "maps" in served.channels()
        assert served.delete(BASE + "lamp") == 1
