"""A reload as a three-way merge: of what the last load gave, what is stored, and what comes."""

import sqlite3
from collections.abc import Iterator
from dataclasses import replace

from triplecat.catalogue.write.planner import Planner
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.catalogue.write.staging import Staging
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.baseline import Baseline, Fields, fields_of
from triplecat.model.blank_nodes import shares_nodes, unshared
from triplecat.model.description import Access, Description
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, DCTERMS, EDM, ESE, ORE, RDF, TC
from triplecat.model.options import LoadOptions
from triplecat.model.overwritten_edits import EDIT_CONFLICT, EDIT_REPLACED
from triplecat.model.problem import Problem, Severity, counted
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, is_blank, plain
from triplecat.storage.baselines import Baselines
from triplecat.storage.record_keys import RecordKeys

# What ESE and EDM have a place for.
_EXCHANGED = (DC, DCTERMS, EDM, ESE, ORE, RDF)
_SHOWN_LENGTH = 200


class ReloadMerge:
    """Amends a load's proposals so that they keep what curators have done since the last load."""

    def __init__(
        self,
        workspace: Workspace,
        planner: Planner,
        staging: Staging,
        hints: SourceHints,
        options: LoadOptions,
    ) -> None:
        self._database = workspace.database
        self._changeset = workspace.changeset
        self._journal = workspace.journal
        self._base = workspace.repository.settings.base
        self._baselines = Baselines(workspace.journal, self._base)
        self._record_keys = RecordKeys(workspace.journal, self._base)
        self._planner = planner
        self._staging = staging
        self._hints = hints
        self._options = options
        self._problems: list[Problem] = []
        self._kept = 0
        self._database.execute("CREATE TABLE new_baseline (iri TEXT PRIMARY KEY, fields TEXT)")

    def run(self) -> list[Problem]:
        """Merges every proposal that replaces a description, and names the edits that give way."""
        may_be_edited = self._baselines.any_may_differ
        condition = "was_stored AND statements != ''" + ("" if may_be_edited else " AND is_change")
        for proposal in self._changeset.accepted(condition):
            if stored := self._journal.stored(proposal.iri):
                self._merge(stored, proposal)
        if self._kept:
            edited = counted(self._kept, "description keeps", "descriptions keep")
            message = f"{edited} what was edited here. --replace takes the file as it is."
            self._problems.append(Problem(message=message, severity=Severity.INFO))
        return self._problems

    def write(self, connection: sqlite3.Connection) -> None:
        """Stores the baselines that the accepted revisions do not show by themselves."""
        rows = self._database.execute("SELECT iri, fields FROM new_baseline")
        Baselines.write(connection, (row for row in rows if self._changeset.proposed(row[0])))

    def _merge(self, stored: Description, proposal: Description) -> None:
        is_whole = self._planner.is_whole_record(stored.iri)
        is_edit = self._is_loaded_back(stored)
        needs_merge = stored.is_record and (
            not is_whole
            or (is_edit and proposal.statements != stored.statements)
            or self._may_lack_fields(stored, proposal)
        )
        if is_blank(stored.term) or (not needs_merge and self._baselines.is_plain(stored.iri)):
            return
        old = self._baselines.of(stored.iri)
        ours = fields_of(stored.statements, self._base)
        theirs = fields_of(proposal.statements, self._base)
        uncarried = set(self._uncarried(stored, ours, theirs)) if is_whole else set()
        if self._options.replace and self._changeset.is_incoming(stored.iri):
            merged, new = self._replaced(stored, old, ours, theirs)
        elif is_whole:
            merged, new = self._three_way(stored, old, ours, theirs, uncarried)
        else:
            merged, new = _added(stored, old, ours, theirs)
        if is_edit:
            new = old
        statements = proposal.statements
        if _keys(merged) != _keys(theirs):
            fields = (merged.keys() | theirs.keys()) - uncarried
            if any(_values(merged, key) != _values(theirs, key) for key in fields):
                self._kept += 1
            statements = _assembled(merged, ours, stored.statements, proposal.statements)
            if is_whole:
                self._planner.proposer.revise(proposal, statements, stored)
            else:
                self._changeset.amend(replace(proposal, statements=statements))
        is_evident = new == Baseline(_keys(merged)) and statements != stored.statements
        if not is_evident and (new != old or statements != stored.statements):
            self._database.execute("INSERT INTO new_baseline VALUES (?, ?)", (stored.iri, new.text))

    def _is_loaded_back(self, stored: Description) -> bool:
        """Whether a record that a sheet gave comes with its IRI, and so as a curator's edit."""
        return (
            stored.term not in self._hints.minted
            and self._record_keys.file_of(stored.iri) is not None
        )

    def _may_lack_fields(self, stored: Description, proposal: Description) -> bool:
        """Whether the record has what an export leaves out, or what only the editor can add."""
        return proposal.statements != stored.statements and (
            stored.published is not stored.statements
            or f"<{self._base}media/" in stored.statements.text
            or stored.term in self._hints.lossy
        )

    def _replaced(
        self, stored: Description, old: Baseline, ours: Fields, theirs: Fields
    ) -> tuple[Fields, Baseline]:
        for key in ours.keys() | theirs.keys():
            if _is_edited(key, old, ours) and _values(ours, key) != _values(theirs, key):
                self._report(stored, ours.get(key), theirs.get(key), EDIT_REPLACED)
        return theirs, Baseline(_keys(theirs))

    def _three_way(
        self, stored: Description, old: Baseline, ours: Fields, theirs: Fields, uncarried: set[str]
    ) -> tuple[Fields, Baseline]:
        merged: Fields = {}
        given, curated = _keys(theirs), set[str]()
        for key in ours.keys() | theirs.keys() | old.values.keys():
            own, coming = ours.get(key, {}), theirs.get(key, {})
            is_edited = _is_edited(key, old, ours)
            if key in uncarried:
                given[key] = old.values_of(key)
            is_as_before = given.get(key, frozenset()) == old.values_of(key)
            if self._lifts_embargo(own, coming):
                merged[key] = coming
            elif is_as_before or self._drops_media(own, coming):
                merged[key] = own
                curated |= old.curated & {key}
            else:
                merged[key] = coming
                if is_edited and own.keys() == coming.keys():
                    curated.add(key)
                elif is_edited:
                    self._report(stored, own, coming, EDIT_CONFLICT)
        given = {key: values for key, values in given.items() if values}
        return merged, Baseline(given, frozenset(curated))

    def _uncarried(self, stored: Description, ours: Fields, theirs: Fields) -> Iterator[str]:
        """The fields that the record may lack only because it has been through an export."""
        if stored.term in self._hints.minted:
            return
        hidden = ours.keys() - fields_of(stored.published, self._base).keys()
        # An export leaves out every staff-only field, and may have no column for a body.
        has_hidden = not hidden.isdisjoint(theirs)
        for key in ours.keys() - theirs.keys():
            subject, predicate, _ = next(iter(ours[key].values()))
            is_exchanged = subject == stored.term and any(predicate in n for n in _EXCHANGED)
            is_dropped = stored.term in self._hints.lossy and not is_exchanged
            if is_dropped or predicate == TC.body or (key in hidden and not has_hidden):
                yield key

    def _lifts_embargo(self, own: dict[str, Triple], coming: dict[str, Triple]) -> bool:
        is_embargo = any(predicate == TC.closedUntil for _, predicate, _ in own.values())
        return is_embargo and not coming and self._options.access is Access.PUBLIC

    def _drops_media(self, own: dict[str, Triple], coming: dict[str, Triple]) -> bool:
        prefix = f"<{self._base}media/"
        has_media = any(value.startswith(prefix) for _, _, value in own.values())
        return has_media and not any(value.startswith(prefix) for _, _, value in coming.values())

    def _report(
        self,
        stored: Description,
        own: dict[str, Triple] | None,
        coming: dict[str, Triple] | None,
        message: str,
    ) -> None:
        subject, predicate, _ = next(iter((own or coming or {}).values()))
        values = (value for _, _, value in (own or {}).values())
        texts = (plain(label_in(stored.statements, v) or v if is_blank(v) else v) for v in values)
        file, line, _ = self._staging.place(subject, [predicate])
        self._problems.append(
            Problem(
                record=stored.iri,
                property=plain(predicate),
                value="; ".join(texts)[:_SHOWN_LENGTH] or None,
                message=message,
                file=file,
                line=line,
            )
        )


def _added(
    stored: Description, old: Baseline, ours: Fields, theirs: Fields
) -> tuple[Fields, Baseline]:
    """For a load that adds to a description: it does not bring back what a curator removed."""
    if stored.is_record:
        # Statements added to a record are an edit of it, which its next reload keeps.
        return theirs, old
    merged, given = {}, dict(old.values)
    for key, values in theirs.items():
        removed = old.values_of(key) - _values(ours, key)
        merged[key] = {each: triple for each, triple in values.items() if each not in removed}
        if new := values.keys() - _values(ours, key):
            given[key] = old.values_of(key) | new
    return merged, Baseline(given, old.curated)


def _assembled(
    merged: Fields, ours: Fields, stored: Statements, proposed: Statements
) -> Statements:
    """The merged fields' triples, each blank node with all that hangs from it."""
    if _keys(merged) == _keys(ours):
        return stored
    triples = [triple for values in merged.values() for triple in values.values()]
    blanks = [value for _, _, value in triples if is_blank(value)]
    # A label follows from a node's content, so the two sides cannot disagree about one.
    whole = Statements.of(triples) | (stored | proposed).about(blanks)
    return whole if shares_nodes(whole) else unshared(whole)


def _is_edited(key: str, old: Baseline, ours: Fields) -> bool:
    return key in old.curated or _values(ours, key) != old.values_of(key)


def _values(fields: Fields, key: str) -> frozenset[str]:
    return frozenset(fields.get(key, ()))


def _keys(fields: Fields) -> dict[str, frozenset[str]]:
    return {key: frozenset(values) for key, values in fields.items() if values}
