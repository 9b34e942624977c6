from contextlib import closing

import pytest

from tests.support.rdf import BASE, turtle
from triplecat import Catalogue
from triplecat.catalogue.redact import erase
from triplecat.catalogue.repository import Repository
from triplecat.curation.inventory import Inventory
from triplecat.curation.staff_index import StaffIndex
from triplecat.model.progress import silent
from triplecat.storage.folder import Folder


@pytest.fixture
def repository(folder):
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(turtle(":cape dc:title 'Cape' ; dc:description 'zqsecret' ."))
        catalogue.load(turtle(":cape dc:title 'Cape' ; dc:description 'Of wool' ."))
    with closing(Repository(Folder(folder), Folder(folder).try_lock())) as opened:
        yield opened


def test_the_index_is_made_at_the_first_search_and_again_after_an_erasure(repository):
    inventory = Inventory(repository)
    path = StaffIndex.path_in(repository.folder)
    assert len(inventory.found("", None, [])) == 1
    assert not path.exists()
    assert len(inventory.found("wool", None, [])) == 1
    assert path.exists()
    assert erase(repository, BASE + "cape", silent) == 1
    assert not path.exists()
    assert len(inventory.found("wool", None, [])) == 1
    assert not list(repository.derived(StaffIndex).compare(silent))
