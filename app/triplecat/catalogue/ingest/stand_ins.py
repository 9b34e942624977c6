"""Keeps the labels that records give their concepts, where nothing else describes those."""

from collections.abc import Iterable, Iterator

from triplecat.catalogue.write.staging import Staging
from triplecat.formats.document import SubjectBlock
from triplecat.model.namespaces import TC
from triplecat.model.terms import plain
from triplecat.profiles.vocabularies import shipped
from triplecat.storage.journal import Journal


class StandIns:
    """Holds back what a reader of records marks `tc:isStarter`, until the whole load is known."""

    def __init__(self) -> None:
        # The first block about each subject, with the name of its file.
        self._blocks: dict[str, tuple[str, SubjectBlock]] = {}

    def observe(self, blocks: Iterable[SubjectBlock], file: str) -> Iterator[SubjectBlock]:
        for block in blocks:
            is_made_up = block.hint and not (block.hint.is_record or block.hint.is_exact)
            if is_made_up and TC.isStarter in block.predicates:
                self._blocks.setdefault(block.subject, (file, block))
            else:
                yield block

    def settle(self, staging: Staging, journal: Journal) -> None:
        """Stages the blocks whose subjects are not in the load, stored or shipped."""
        for subject, (file, block) in self._blocks.items():
            is_known = shipped().matching(subject) or journal.stored(plain(subject))
            if not (is_known or staging.about(subject)):
                staging.insert(staging.files.index(file), block)
