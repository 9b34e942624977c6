"""What the sources of a load say of their records beside the triples."""

from dataclasses import dataclass, field

from triplecat.formats.document import RecordState, SourceHint


@dataclass
class SourceHints:
    """Each is by the record's term."""

    # Sets apart the IRIs that are minted for one source from those of any other.
    scope: str = ""
    # With a scope, what the source calls each record.
    keys: dict[str, str] = field(default_factory=dict)
    # Records for certain, even with no title.
    records: set[str] = field(default_factory=set)
    # Those whose IRI was made from an identifier.
    identified: set[str] = field(default_factory=set)
    placements: dict[str, RecordState] = field(default_factory=dict)

    def add(self, subject: str, claim: SourceHint) -> None:
        if claim.is_record:
            self.records.add(subject)
            if self.scope:
                self.keys[subject] = claim.key
        if claim.seed and not self.scope:
            self.identified.add(subject)
        if claim.placement:
            self.placements[subject] = claim.placement

    def rename(self, old: str, new: str) -> None:
        self.records.add(new)
        if old in self.keys:
            self.keys[new] = self.keys.pop(old)
        if old in self.placements:
            self.placements[new] = self.placements.pop(old)
