import pytest

from tests.support.processes import serving
from tests.support.rdf import BASE
from tests.support.workbench import signed_in
from triplecat import Catalogue


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """One server for a module, whose tests each write records of their own."""
    folder = tmp_path_factory.mktemp("shared") / "catalogue"
    Catalogue.init(folder, base=BASE)
    with serving(folder) as server:
        yield server


@pytest.fixture(scope="module")
def curator(shared):
    return signed_in(shared)
