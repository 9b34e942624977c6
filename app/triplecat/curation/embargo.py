"""Publishes the records whose `tc:closedUntil` has passed."""

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.save import save
from triplecat.catalogue.write.access import is_embargoed
from triplecat.catalogue.write.edits import Edit
from triplecat.model.description import Access, Change
from triplecat.model.namespaces import TC
from triplecat.model.terms import is_iri, plain


def lift_expired_embargoes(repository: Repository) -> bool:
    """Publishes each record whose embargo has ended, and says whether there were any."""

    def due() -> list[Edit]:
        marked = repository.graph.triples(None, TC.closedUntil, None, private=True)
        records = filter(
            None, (repository.journal.stored(plain(s)) for s, _, _ in marked if is_iri(s))
        )
        closed = (record for record in records if record.access is Access.EMBARGOED)
        return [Edit(r.iri) for r in closed if not is_embargoed(r.term, r.statements)]

    # One that leans on private context is not valid in public, and becomes a draft.
    return bool(
        due() and save(repository, due, Change("opening", "catalogue"), drafts=True).changes
    )
