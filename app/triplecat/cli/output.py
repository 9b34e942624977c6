"""Reports, problems and errors, as a terminal shows them."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import click

from triplecat.model.changes import Effect, EffectKind
from triplecat.model.errors import RefusedError, TriplecatError
from triplecat.model.namespaces import abbreviate
from triplecat.model.overwritten_edits import OVERWRITTEN_EDITS
from triplecat.model.problem import Problem, Severity, counted
from triplecat.model.report import Report

_COLOURS = {Severity.VIOLATION: "red", Severity.WARNING: "yellow", Severity.INFO: "blue"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_VALUE_WIDTH = 100
# A second run cannot name the edits that a load overwrote, so many more of those are shown.
_MOST_EDITS = 200
_EFFECT_HEADINGS = {
    EffectKind.LOST: "Would be lost",
    EffectKind.OVERWRITTEN: "Would be overwritten",
    EffectKind.REVEALED: "Hidden now, and would be made public",
    EffectKind.PUBLISHED: "New, and would be public",
    EffectKind.WITHDRAWN: "Public now, and would be hidden",
}
_MOST_EFFECTS = 20
_EFFECT_EXAMPLES = 5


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
        most = _MOST_EDITS if alike[0].message in OVERWRITTEN_EDITS else examples
        shown = alike if len(alike) <= most + 1 else alike[:most]
        lines += [f"  {printable(place)}" for place in map(_place, shown) if place]
        if rest := len(alike) - len(shown):
            lines.append(f"  and {counted(rest, 'more', 'more')}; --json lists them all")
        click.echo("\n".join(lines), err=err)


def print_effects(report: Report) -> None:
    """Prints what a dry run found: all of a few effects, and of many, their fields and examples."""
    for kind, heading in _EFFECT_HEADINGS.items():
        total = report.effect_counts.get(kind, 0)
        if not total:
            continue
        listed = [effect for effect in report.effects if effect.kind is kind]
        shown = listed if total <= _MOST_EFFECTS else listed[:_EFFECT_EXAMPLES]
        lines = list(map(_effect_line, shown))
        if rest := total - len(shown):
            is_whole = total == len(listed)
            scope = "them all" if is_whole else f"the first {len(listed):,}"
            lines.append(f"and {rest:,} more; --json lists {scope}")
            fields = Counter(abbreviate(each.property) for each in listed if each.property)
            if fields:
                tally = ", ".join(f"{name} {n:,}" for name, n in fields.most_common(_MOST_EFFECTS))
                lines.append(f"By field{'' if is_whole else ', of those'}: {tally}")
        click.echo(click.style(f"{heading} ({total:,}):", bold=True))
        click.echo("\n".join(f"  {printable(line)}" for line in lines))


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
    value = None if problem.value is None else _quoted(problem.value)
    return "  ".join(filter(None, (where, problem.record, field, value)))


def _effect_line(effect: Effect) -> str:
    if not effect.property:
        whole = "(the whole record)" if effect.kind is EffectKind.LOST else None
        title = effect.title and _quoted(effect.title)
        return "  ".join(filter(None, (effect.record, title, whole)))
    values = _quoted("; ".join(effect.before))
    if effect.after:
        values += f" -> {_quoted('; '.join(effect.after))}"
    return f"{effect.record}  {abbreviate(effect.property)}  {values}"


def _quoted(value: str) -> str:
    shortened = value if len(value) <= _VALUE_WIDTH else value[:_VALUE_WIDTH] + "..."
    return json.dumps(shortened, ensure_ascii=False)
