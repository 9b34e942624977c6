import pytest

from tests.support.editing import Curator


@pytest.fixture
def editor(catalogue, folder):
    return Curator(catalogue, folder)
