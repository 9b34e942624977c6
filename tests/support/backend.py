"""A catalogue's inside, for tests that look at its journal, graph or routes."""

from contextlib import closing, contextmanager

from tests.support.rdf import BASE
from triplecat import Catalogue
from triplecat.api.connection import open_local
from triplecat.model.progress import silent
from triplecat.storage.folder import Folder
from triplecat.web.application import create_flask


def open_backend(folder):
    """For a `with` block: the folder's `LocalBackend`, whose `repository` is open.

    A folder has one owner at a time, so close a `Catalogue` on it first. It reopens by itself.
    """
    return closing(open_local(Folder(folder), silent))


@contextmanager
def flask_app(folder):
    """The Flask application over a new, empty catalogue. The owner's token is "token"."""
    Catalogue.init(folder, base=BASE)
    with open_backend(folder) as backend:
        yield create_flask(backend, "token")
