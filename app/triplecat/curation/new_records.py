"""How a record or a concept begins: blank, or as a copy."""

import secrets

from triplecat.catalogue.write.edits import Edit
from triplecat.model.description import Access, Description, Status
from triplecat.model.namespaces import RDF, RDFS, SH, SKOS, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import is_iri, node
from triplecat.profiles.ontology import ontology
from triplecat.profiles.profile import Profile
from triplecat.profiles.registry import ProfileRegistry


def fresh_iri(base: str, kind: str = "record") -> str:
    """Mints a random IRI under the base."""
    return f"{base}{kind}/{secrets.token_hex(8)}"


def kinds_of(profile: Profile) -> list[str]:
    """The classes that a record of the profile may have, the most general first.

    Where no shape is marked as the records', the one with the most fields is likely to be.
    """
    shapes = profile.shapes
    own = profile.record_shapes or sorted(
        shapes.targeted, key=lambda shape: -len(shapes.graph.objects(shape, SH.property))
    )
    aims = (aim for shape in own for aim in shapes.targets(shape) if aim[1] not in SKOS)
    kinds = list(
        dict.fromkeys(target for how, target in aims if how == SH.targetClass and is_iri(target))
    )
    return sorted(
        kinds, key=lambda k: any(p in kinds for p in ontology().objects(k, RDFS.subClassOf))
    )


def for_collections(profiles: ProfileRegistry) -> Profile:
    """The profile that describes collections."""
    return next(p for p in profiles if p.shipped and TC.Collection in kinds_of(p))


def for_records(profiles: ProfileRegistry) -> list[Profile]:
    """The profiles that a curator may choose for a record, the fallback first."""
    of_collections = for_collections(profiles)
    others = (p for p in profiles if not p.is_for_vocabulary and p is not of_collections)
    return sorted(others, key=lambda profile: not profile.is_fallback)


def blank(iri: str, profile: Profile, collection: str | None) -> Edit:
    """The edit that creates an empty record, private until a curator publishes it."""
    statements = Statements.of((node(iri), RDF.type, kind) for kind in kinds_of(profile)[:1])
    return Edit(
        iri, statements, 0, Access.PRIVATE, Status.EDITING_IN_PROGRESS, collection, profile.name
    )


def copy_of(record: Description, base: str) -> Edit:
    """The edit that creates a private copy of a record, under a new IRI."""
    iri = fresh_iri(base)

    def moved(term: str) -> str:
        is_own = term == record.term or term.startswith(f"<{record.iri}#")
        return f"<{iri}{term[len(record.iri) + 1 :]}" if is_own else term

    statements = Statements.of((moved(s), p, moved(v)) for s, p, v in record.statements)
    profile = record.profiles[0] if record.imposed else None
    return Edit(
        iri,
        statements,
        0,
        Access.PRIVATE,
        Status.EDITING_IN_PROGRESS,
        record.collection,
        profile,
        staff_only=record.staff_only,
    )
