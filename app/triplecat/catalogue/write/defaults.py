"""Fills the empty fields of a load's records with what their profiles offer."""

from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.proposed_graph import ProposedGraph
from triplecat.catalogue.write.state import RequestedState, StatePolicy
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.blank_nodes import shares_nodes, unshared
from triplecat.model.statements import Statements
from triplecat.profiles.defaults import defaults_for
from triplecat.profiles.derived import year_of


def fill_defaults(workspace: Workspace, classifier: Classifier) -> None:
    """Amends each proposed record with its profiles' default values."""
    changeset, settings = workspace.changeset, workspace.repository.settings.defaults
    graph = ProposedGraph(changeset, workspace.repository.graph)
    policy = StatePolicy(workspace.repository, classifier)
    for record in filter(None, map(changeset.proposed, changeset.records())):
        year = year_of(record.term, record.statements)
        names = {**settings, "year": year} if year else settings
        step = graph.stepper(record)
        added = Statements.of(
            triple
            for name in record.profiles
            for triple in defaults_for(
                classifier.library[name].shapes,
                classifier.focus(name, record) or [],
                record.statements,
                step,
                names,
            )
        )
        if added:
            filled = record.statements | added
            # A blank node's label follows from its content, which may have grown.
            relabelled = filled if shares_nodes(filled) else unshared(filled)
            # A default may be an embargo, or fill a field that is for staff only.
            changeset.amend(
                policy.describe(record.iri, relabelled, record.kind, record, RequestedState())
            )
