"""The years and points that the graph adds, and how an older graph comes to have them."""

from contextlib import closing

import pyoxigraph
import pytest

from tests.support.backend import open_backend
from tests.support.rdf import BASE, column, sparql, turtle
from triplecat import Catalogue
from triplecat.catalogue.repository import Repository
from triplecat.model.errors import UsageError
from triplecat.storage.folder import Folder
from triplecat.storage.key_value import KeyValueStore, StoreName

YEARS = "SELECT ?y { ?s tc:startYear ?y }"
LATITUDES = "SELECT ?n { ?s tc:latitude ?n }"
RECORD = ":a dc:title 'A' ; dc:date '1850' ; dc:coverage 'east=1; north=0.00001' ."


def repository_in(path):
    return Repository(Folder(path), Folder(path).try_lock())


def test_they_follow_the_record_and_no_load_sets_them(catalogue):
    catalogue.load(turtle(f"{RECORD} :a tc:startYear 7 ; tc:latitude 8.0 ."))
    assert (column(catalogue, YEARS), column(catalogue, LATITUDES)) == (["1850"], ["0.00001"])
    assert "triplecat/ns" not in catalogue.export(format="nt")
    area = "northlimit=2; southlimit=1; westlimit=1; eastlimit=2"
    catalogue.load(turtle(f":a dc:title 'A' ; dc:date '1901' ; dc:coverage '{area}' ."))
    assert (column(catalogue, YEARS), column(catalogue, LATITUDES)) == (["1901"], [])
    assert catalogue.check().violations == []


def test_an_update_may_copy_them_but_not_set_them(catalogue, folder):
    catalogue.load(turtle(RECORD))
    catalogue.close()
    setting = sparql("INSERT DATA { :a tc:startYear 7 ; dc:creator 'C' }")
    kept = "?p NOT IN (tc:profile, tc:collection, tc:modified)"
    copying = sparql(f"INSERT {{ :b ?p ?o }} WHERE {{ :a ?p ?o FILTER ({kept}) }}")
    with open_backend(folder) as backend:
        with pytest.raises(UsageError, match="tc:startYear"):
            backend.components.writer.update(setting, "sample", None, dry_run=False)
        backend.components.writer.update(copying, "sample", None, dry_run=False)
    assert column(catalogue, YEARS) == ["1850", "1850"]
    assert "triplecat/ns" not in catalogue.export(format="nt")


def test_a_staff_only_date_or_place_gives_nothing(catalogue):
    shapes = """:Find a rdfs:Class, sh:NodeShape ; sh:property
        [ sh:path dc:date ; tc:staffOnly true ], [ sh:path dc:coverage ; tc:staffOnly true ] ."""
    catalogue.add_profile(turtle(shapes), name="finds")
    catalogue.load(turtle(f"{RECORD} :a a :Find ."))
    assert column(catalogue, "SELECT ?t { :a dc:title ?t }") == ["A"]
    assert column(catalogue, YEARS) == column(catalogue, LATITUDES) == []


def test_a_graph_of_another_version_is_remade_once_with_its_copies(folder):
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(turtle(RECORD))
    with closing(repository_in(folder)) as repository:
        KeyValueStore(repository.journal, StoreName.MIRROR_STATES).put("mirror", {"position": 1})
    (folder / "columns").mkdir()
    store = pyoxigraph.Store(folder / "graph")
    store.update(sparql("DELETE WHERE { GRAPH ?g { ?s tc:version ?v } }"))
    store.update(sparql("INSERT DATA { :a tc:startYear 1849 }"))
    del store
    with closing(repository_in(folder)) as repository:
        assert KeyValueStore(repository.journal, StoreName.MIRROR_STATES).all() == {}
    assert not (folder / "columns").exists()
    (folder / "columns").mkdir()
    with Catalogue(folder) as catalogue:
        assert column(catalogue, YEARS) == ["1850"]
    assert (folder / "columns").exists()
