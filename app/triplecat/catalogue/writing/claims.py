"""What the sources of a load say of their records beside the triples."""

from dataclasses import dataclass, field

from triplecat.formats.document import Claim, Placement


@dataclass
class Claims:
    """Each is by the record's term."""

    # Records for certain, even with no title.
    records: set[str] = field(default_factory=set)
    # Those whose IRI was made from an identifier.
    identified: set[str] = field(default_factory=set)
    placements: dict[str, Placement] = field(default_factory=dict)

    def add(self, subject: str, claim: Claim) -> None:
        if claim.is_record:
            self.records.add(subject)
        if claim.seed:
            self.identified.add(subject)
        if claim.placement:
            self.placements[subject] = claim.placement

    def rename(self, old: str, new: str) -> None:
        self.records.add(new)
        if old in self.placements:
            self.placements[new] = self.placements.pop(old)
