"""How long work tells of its progress."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

_Item = TypeVar("_Item")

# Called with the stage's name, the work done, and the total if it is known.
Progress = Callable[[str, int, int | None], None]


class CancelledError(Exception):
    """Raised by a `Progress` to stop the work. Once a change is committed, it is ignored."""


def silent(stage: str, done: int, total: int | None) -> None:
    """The `Progress` for work that nobody watches."""


def uncancellable(progress: Progress) -> Progress:
    """Wraps `progress` so that it cannot stop the work that must follow a commit."""

    def report(stage: str, done: int, total: int | None) -> None:
        with suppress(CancelledError):
            progress(stage, done, total)

    return report


def tracked(
    items: Iterable[_Item], progress: Progress, stage: str, total: int | None
) -> Iterator[_Item]:
    """Yields the items, and reports progress every so often."""
    for done, item in enumerate(items):
        if done % 500 == 0:
            progress(stage, done, total)
        yield item
