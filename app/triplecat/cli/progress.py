"""A progress bar on standard error, for work that takes long enough to need one."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import click

from triplecat.model.progress import Progress

QUIET_SECONDS = 0.5
# Where there is no terminal to draw on, a log gets a line for each stage of long work.
QUIET_SECONDS_IN_LOGS = 5


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yields a `Progress` that shows nothing until the work has taken a while."""
    started = time.monotonic()
    is_terminal = sys.stderr.isatty()
    quiet = QUIET_SECONDS if is_terminal else QUIET_SECONDS_IN_LOGS
    draw: Progress | None = None
    with ExitStack() as stack:

        def report(stage: str, done: int, total: int | None) -> None:
            nonlocal draw
            if time.monotonic() - started >= quiet:
                draw = draw or (stack.enter_context(_bar()) if is_terminal else _log())
                draw(stage, done, total)

        yield report


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress as widgets
    from rich.console import Console

    with widgets.Progress(
        widgets.TextColumn("{task.description}", markup=False),
        widgets.BarColumn(),
        widgets.TaskProgressColumn(),
        widgets.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:

        def draw(stage: str, done: int, total: int | None) -> None:
            for task in bar.tasks:
                if task.description != stage:
                    bar.remove_task(task.id)
            bar.update(
                bar.task_ids[0] if bar.tasks else bar.add_task(stage, total=total), completed=done
            )

        yield draw


def _log() -> Progress:
    logged: set[str] = set()

    def draw(stage: str, done: int, total: int | None) -> None:
        if stage not in logged:
            logged.add(stage)
            click.echo(f"{stage}...", err=True)

    return draw
