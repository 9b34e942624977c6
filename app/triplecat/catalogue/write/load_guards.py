"""Keeps a load from publishing by a slip: a heading read anew, or a collection misspelt."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import unquote

from triplecat.catalogue.write.holders import Holders
from triplecat.catalogue.write.staging import Staging
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import Access, Description, collection_iri
from triplecat.model.namespaces import abbreviate
from triplecat.model.problem import Problem
from triplecat.model.staff_values import StaffValues
from triplecat.model.statements import Statements
from triplecat.model.terms import plain


def guard_load(workspace: Workspace, staging: Staging, access: Access | None) -> Iterator[Problem]:
    """Amends the proposals of a load that asks for `access`, and says what it has kept hidden."""
    if not workspace.journal.position:
        return
    if access is not Access.PUBLIC:
        yield from _keep_staff_values(workspace, staging)
    yield from _check_collections(workspace, may_hide=access is None)


def _keep_staff_values(workspace: Workspace, staging: Staging) -> Iterator[Problem]:
    changeset = workspace.changeset
    for proposal in changeset.accepted("is_change AND staff_only != '' AND statements != ''"):
        values = StaffValues(workspace.journal.last_stored(proposal.iri) or proposal)
        shown = values.shown_by(proposal)
        if shown:
            changeset.amend(values.kept_for_staff(proposal))
        for (_, predicate, _), value in shown.items():
            name = abbreviate(plain(value.predicate))
            message = (
                f"A value here is staff-only in the stored record, and stays under {name}. "
                f"To publish it, load with --access public, or add {name} to public_fields."
            )
            yield replace(staging.problem(proposal.iri, message), property=plain(predicate))


def _check_collections(workspace: Workspace, *, may_hide: bool) -> Iterator[Problem]:
    """Warns of a collection that is named nearly as another, and hides its records if that is."""
    changeset, journal = workspace.changeset, workspace.journal
    asked = changeset.collections()
    if not asked:
        return
    prefix = collection_iri(workspace.repository.settings.base, "")
    known = set(journal.collections())
    # A private collection may have no record yet.
    hidden = (revision.description.iri for revision in journal.hidden())
    spellings: dict[str, list[str]] = defaultdict(list)
    for iri in sorted(known.union(iri for iri in hidden if iri.startswith(prefix))):
        spellings[_folded(iri)].append(iri)
    holders = Holders(workspace)

    def is_hidden(collection: str) -> bool:
        return holders.hide(Description("", Statements(), collection=collection))

    for collection in asked:
        twins = [iri for iri in spellings[_folded(collection)] if iri != collection]
        if not twins:
            continue
        twin = max(twins, key=is_hidden)
        own, other = (unquote(iri.removeprefix(prefix)) for iri in (collection, twin))
        message = f"The collection '{own}' differs from '{other}' only in case, accents or spacing."
        is_slip = may_hide and is_hidden(twin) and not is_hidden(collection)
        if is_slip and _hide_newcomers(workspace, collection):
            advice = "Correct the name, or load with --access public."
            yield Problem(message=f"{message} That is hidden, so these are kept private. {advice}")
        elif collection not in known:
            yield Problem(message=f"{message} They are two collections.")


def _hide_newcomers(workspace: Workspace, collection: str) -> bool:
    """Makes private the records that join a collection, and says whether there are any."""
    has_any = False
    for record in workspace.changeset.accepted("is_incoming AND is_change AND collection NOT NULL"):
        stored = workspace.journal.stored(record.iri)
        if record.collection == collection and not (stored and stored.collection == collection):
            workspace.changeset.amend(replace(record, access=Access.PRIVATE))
            has_any = True
    return has_any


def _folded(iri: str) -> str:
    letters = unicodedata.normalize("NFKD", unquote(iri).casefold())
    return "".join(each for each in letters if not (each.isspace() or unicodedata.combining(each)))
