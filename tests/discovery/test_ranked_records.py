"""The hits that text search in SPARQL starts from."""

from contextlib import closing

import pytest

from tests.support.rdf import BASE, turtle
from triplecat import Catalogue
from triplecat.api.indexer import Indexer
from triplecat.catalogue.repository import Repository
from triplecat.discovery.ranked_records import ranked_records
from triplecat.model.errors import QueryLimitError
from triplecat.model.progress import silent
from triplecat.storage.folder import Folder


def test_only_a_limit_shortens_the_hits(folder):
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(turtle(":a dc:title 'Oak' . :b dc:title 'Oak' . :c dc:title 'Oak' ."))
    with closing(Repository(Folder(folder), Folder(folder).try_lock())) as repository:
        snapshot = Indexer(repository).indexed(silent)
        assert len(ranked_records(snapshot, BASE, "oak", None, most=3)) == 3
        assert len(ranked_records(snapshot, BASE, "oak", 10**30, most=3)) == 3
        assert len(ranked_records(snapshot, BASE, "oak", 2, most=2)) == 2
        for limit in (None, 3):
            with pytest.raises(QueryLimitError, match=r"finds 3 records .* can use 2"):
                ranked_records(snapshot, BASE, "oak", limit, most=2)
