"""The outcome of a load, a validation, a deletion or a new profile."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any

from triplecat.model.changes import Effect, EffectKind
from triplecat.model.problem import Problem, Severity

_SUMMARY = ("read", "added", "replaced", "unchanged", "drafts", "rejected", "concepts")


@dataclass(kw_only=True)
class Report:
    """The counts and problems of a change or a validation.

    `read` to `drafts` count records; `rejected` also counts vocabulary and context.
    """

    read: int = 0
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    drafts: int = 0
    rejected: int = 0
    concepts: int = 0
    problems: list[Problem] = field(default_factory=list)
    # Descriptions of vocabulary and context that were added or changed.
    others_changed: int = 0
    # Records that their source has deleted.
    deleted: int = 0
    # The files that were named and gave nothing, or all the files if none gave anything.
    empty_files: list[str] = field(default_factory=list)
    # The id of the change that was stored, by which it can be undone.
    change: int | None = None
    # In a dry run, the first of each kind of effect, and how many there are in all.
    effects: list[Effect] = field(default_factory=list)
    effect_counts: dict[EffectKind, int] = field(default_factory=dict)
    # Turtle: what was rejected while the rest was stored.
    rejected_turtle: str = field(default="", repr=False)
    # Turtle: in a dry run, the first records that were made of a source that is not RDF.
    preview: str = field(default="", repr=False)
    # Turtle: the W3C validation report, when it was asked for.
    shacl_report: str = field(default="", repr=False)

    @property
    def violations(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity is Severity.VIOLATION]

    def to_json(self, *, full: bool = False, with_change: bool = False) -> dict[str, Any]:
        """Gives the counts and problems, or with `full` every field.

        `with_change` adds the change's id, and a dry run's effects.
        """
        names = [entry.name for entry in fields(self)] if full else _SUMMARY
        values = {name: getattr(self, name) for name in names}
        if with_change:
            values["change"] = self.change
        if full or (with_change and self.effects):
            values["effects"] = [asdict(effect) for effect in self.effects]
            values["effect_counts"] = self.effect_counts
        return values | {"problems": [problem.to_json() for problem in self.problems]}

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "Report":
        # Not at the top, since every command imports this module as it starts.
        import msgspec

        return msgspec.convert(values, cls)
