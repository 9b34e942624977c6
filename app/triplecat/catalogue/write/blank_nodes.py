"""What becomes of a load's blank nodes: minted IRIs for records, stable labels for the rest."""

from collections import Counter
from collections.abc import Iterator

from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.record_iris import identifiers_among, minted_iri
from triplecat.catalogue.write.source_hints import MintedRecord
from triplecat.catalogue.write.staging import Staging
from triplecat.model import blank_nodes
from triplecat.model.blank_nodes import OWNED, SHARED, digest, edges_of, fingerprints
from triplecat.model.problem import Problem
from triplecat.model.statements import Statements, may_have_blanks
from triplecat.model.terms import is_blank, node


class BlankNodes:
    """The blank nodes of a load. Making it renames those that are records, in `staging`."""

    def __init__(
        self, staging: Staging, classifier: Classifier, base: str, notes: list[Problem]
    ) -> None:
        self._staging = staging
        self._classifier = classifier
        self._base = base
        self._notes = notes
        self.minted: dict[str, MintedRecord] = {}
        self._uses: Counter[str] = Counter()
        self._orphans: list[str] = []
        self._shared: dict[str, str] = {}
        self._mint(staging.unlinked_blanks())
        self._open_cycles()
        self._label_shared()

    def canonical(self, subject: str, statements: Statements) -> Statements:
        """`statements`, with labels that stay the same from one load to the next."""
        if not may_have_blanks(statements.text):
            return statements
        return blank_nodes.relabelled(subject, subject, statements, self._shared)

    def orphans(self) -> Iterator[tuple[str, Statements]]:
        """Blank nodes that are no records and hang from nothing, each under its new label."""
        for root in self._orphans:
            statements = self._staging.about(root)
            label = OWNED + self._unique(_content(root, statements))
            yield label, blank_nodes.relabelled(root, label, statements, self._shared)

    def _unique(self, *seed: str) -> str:
        """A digest of `seed` that differs each time the same seed comes again."""
        key = digest(*seed)
        self._uses[key] += 1
        return key if self._uses[key] == 1 else digest(key, str(self._uses[key]))

    def _mint(self, roots: list[str]) -> None:
        identifiers: dict[str, str] = {}
        for root in roots:
            statements = self._staging.about(root)
            if self._classifier.is_top_level_record(root, statements):
                identifiers[root] = identifiers_among(edges_of(statements)[root])
            else:
                self._orphans.append(root)
        holders, scope = Counter(identifiers.values()), self._classifier.hints.scope
        for root, identifier in identifiers.items():
            is_taken = (
                node(minted_iri(self._base, scope + identifier)) in self._classifier.hints.records
            )
            is_identified = identifier and holders[identifier] == 1 and not is_taken
            seed = identifier if is_identified else _content(root, self._staging.about(root))
            iri = f"{self._base}record/{self._unique(scope + seed)}"
            file, line, _ = self._staging.place(root)
            self.minted[node(iri)] = MintedRecord(identifier if is_identified else "", file or "")
            if identifier and not is_identified:
                message = "Another record has the same identifier. They were kept apart."
                self._notes.append(
                    Problem(record=iri, value=identifier, message=message, file=file, line=line)
                )
            self._staging.rename(root, node(iri))

    def _open_cycles(self) -> None:
        """Picks a root in each ring of blank nodes that hangs from nothing; a record if any."""
        about = self._staging.about
        in_cycles = self._staging.blanks_in_cycles()
        in_cycles.sort(key=lambda blank: not self._classifier.is_record(blank, about(blank)))
        below: dict[str, set[str]] = {}
        covered: set[str] = set()
        for blank in in_cycles:
            if blank not in covered:
                reached = set(about(blank).subjects())
                below = {root: nodes for root, nodes in below.items() if root not in reached}
                below[blank] = reached
                covered |= reached
        self._mint(list(below))

    def _label_shared(self) -> None:
        orphans = set(self._orphans)
        entries = []
        for blank in self._staging.blanks_with_several_parents():
            roots = self._roots(blank, orphans)
            if len(roots) > 1:
                first_root = min((root for root in roots if not is_blank(root)), default="")
                statements = self._staging.about(blank)
                entries.append((first_root, _content(blank, statements), blank, statements))
        for first_root, content, blank, statements in sorted(entries, key=lambda entry: entry[:2]):
            if blank not in self._shared:
                label = SHARED + self._unique(first_root, content)
                edges = edges_of(statements)
                self._shared |= blank_nodes.labels_below(blank, label, edges, self._shared, SHARED)

    def _roots(self, blank: str, orphans: set[str]) -> set[str]:
        roots, seen, waiting = set(), {blank}, [blank]
        while waiting:
            current = waiting.pop()
            if not is_blank(current) or current in orphans:
                roots.add(current)
                continue
            parents = set(self._staging.parents(current)) - seen
            seen |= parents
            waiting += parents
        return roots


def _content(root: str, statements: Statements) -> str:
    return fingerprints(root, edges_of(statements), {})[root]
