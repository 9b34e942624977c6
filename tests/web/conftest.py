from contextlib import closing

import pytest

from tests.support.processes import serving
from tests.support.rdf import BASE
from tests.support.workbench import signed_in
from triplecat import Catalogue
from triplecat.api.connecting import lock_of
from triplecat.api.startup import open_backend
from triplecat.model.progress import silent
from triplecat.storage.folder import Folder
from triplecat.web.application import create_flask


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """One server for a module, whose tests each write records of their own."""
    folder = tmp_path_factory.mktemp("shared") / "catalogue"
    Catalogue.init(folder, base=BASE)
    with serving(folder) as server:
        yield server


@pytest.fixture(scope="session")
def rules(tmp_path_factory):
    """Every URL rule of the application."""
    path = tmp_path_factory.mktemp("rules") / "catalogue"
    Catalogue.init(path, base=BASE).close()
    folder = Folder(path)
    with closing(open_backend(folder, lock_of(folder, silent))) as backend:
        return list(create_flask(backend, "token").url_map.iter_rules())


@pytest.fixture(scope="module")
def curator(shared):
    return signed_in(shared)
