"""Reports, problems and errors, as a terminal shows them."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence

import click

from triplecat.model.errors import RefusedError, TriplecatError
from triplecat.model.namespaces import abbreviate
from triplecat.model.problem import Problem, Severity, counted

_COLOURS = {Severity.VIOLATION: "red", Severity.WARNING: "yellow", Severity.INFO: "blue"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_VALUE_WIDTH = 100


def printable(text: str) -> str:
    """Replaces the characters by which a record could command the terminal."""
    return _CONTROL.sub("\ufffd", text)


def print_json(value: object) -> None:
    click.echo(json.dumps(value, indent=2, ensure_ascii=False))


def print_error(error: TriplecatError) -> None:
    if isinstance(error, RefusedError):
        print_problems(error.report.problems, err=True, examples=100)
    click.echo(click.style("Error: ", "red") + printable(str(error)), err=True)


def print_problems(problems: Sequence[Problem], *, err: bool, examples: int = 5) -> None:
    """Prints problems. Those that are alike make one entry, with a count and some examples."""
    groups: dict[tuple[Severity, str | None, str], list[Problem]] = defaultdict(list)
    for problem in problems:
        message = problem.message.replace(problem.value, "") if problem.value else problem.message
        groups[problem.severity, problem.property, message].append(problem)
    for (severity, _, _), alike in groups.items():
        count = f" ({len(alike):,} times)" if len(alike) > 1 else ""
        label = click.style(f"{severity.capitalize()}:", _COLOURS[severity])
        lines = [f"{label} {printable(alike[0].message)}{count}"]
        shown = alike if len(alike) <= examples + 1 else alike[:examples]
        lines += [f"  {printable(place)}" for place in map(_place, shown) if place]
        if rest := len(alike) - len(shown):
            lines.append(f"  and {counted(rest, 'more', 'more')}; --json lists them all")
        click.echo("\n".join(lines), err=err)


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Prints plain columns that are never cut short, so that an IRI can be copied from them."""
    from rich.cells import cell_len

    table = [
        [printable(re.sub(r"[\t\r\n]+", " ", cell)) for cell in row] for row in (header, *rows)
    ]
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
    table.insert(1, ["-" * min(width, _VALUE_WIDTH) for width in widths])
    for row in table:
        padded = (
            c + " " * (min(w, _VALUE_WIDTH) - cell_len(c)) for c, w in zip(row, widths, strict=True)
        )
        click.echo("  ".join(padded).rstrip())


def _place(problem: Problem) -> str:
    where = problem.file and problem.file + (f":{problem.line}" if problem.line else "")
    field = problem.property and abbreviate(problem.property)
    value = problem.value
    if value is not None:
        value = value if len(value) <= _VALUE_WIDTH else value[:_VALUE_WIDTH] + "..."
        value = json.dumps(value, ensure_ascii=False)
    return "  ".join(filter(None, (where, problem.record, field, value)))
