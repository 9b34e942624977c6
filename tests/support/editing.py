"""A curator's edits, made on a folder as the workbench and SPARQL Update make them."""

from tests.support.backend import open_backend
from tests.support.rdf import BASE, turtle
from triplecat.catalogue.save import save
from triplecat.catalogue.write.edits import Edit
from triplecat.formats.rdf.turtle import statements_of
from triplecat.model.description import Access, Change
from triplecat.model.statements import Statements


class Curator:
    """Edits the folder of a `Catalogue`, which lets go of it meanwhile."""

    def __init__(self, catalogue, folder):
        self.catalogue, self.folder = catalogue, folder

    def edit(self, iri, *, add="", remove=(), access=None, **state):
        """Adds the Turtle `add`, in which @ is the IRI, having removed the properties `remove`."""
        iri = iri if ":" in iri else BASE + iri
        self.catalogue.close()
        with open_backend(self.folder) as backend:
            stored = backend.repository.journal.stored(iri)
            kept = Statements.of(
                t for t in (stored.statements if stored else ()) if t[1] not in remove
            )
            text = turtle(f"BASE <{BASE}> " + add.replace("@ ", f"<{iri}> ")).decode()
            statements = (kept | statements_of(text)).without_orphans()
            edit = Edit(iri, statements, access=access and Access(access), **state)
            return save(
                backend.repository, lambda: [edit], Change("edit", "sample"), drafts=True
            ).report
