"""The commands that list changes and reverse them."""

import sys
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from triplecat.cli.load import json_option, print_undo_advice
from triplecat.cli.target import Target, target_options

if TYPE_CHECKING:
    from triplecat.model.changes import ChangeSummary
    from triplecat.model.report import Report

_HEADER = ("id", "time (UTC)", "action", "by", "added", "changed", "deleted", "others", "note")
_NOTE_WIDTH = 60
_MOST_NAMED = 200


@click.command()
@click.option("--limit", type=int, default=20, show_default=True, help="How many to list.")
@click.option("--before", type=click.IntRange(1), metavar="ID", help="Only those before this one.")
@json_option
@target_options()
@click.pass_obj
def changes(target: Target, limit: int, before: int | None, as_json: bool) -> None:
    """List the changes to the catalogue, the latest first."""
    from triplecat.cli.output import print_json, print_table

    with target.open() as catalogue:
        found = catalogue.changes(limit=limit, before=before)
    if as_json:
        print_json(list(map(asdict, found)))
    elif not found:
        click.echo("There are no changes.")
    else:
        print_table(_HEADER, list(map(_row, found)))
        if len(found) == limit and found[-1].id > 1:
            click.echo(f"--before {found[-1].id} lists earlier ones.", err=True)


@click.command()
@click.argument("change", type=int, metavar="ID")
@click.option("--dry-run", is_flag=True, help="Say what would change, and store nothing.")
@click.option("--publish", is_flag=True, help="Make public again what it both altered and hid.")
@json_option
@target_options()
@click.pass_obj
def undo(target: Target, change: int, dry_run: bool, publish: bool, as_json: bool) -> None:
    """Reverse a change, as a new change. What has been edited since is named and left alone."""
    from triplecat.cli.output import print_effects, print_json, print_problems
    from triplecat.model.problem import Severity

    with target.open() as catalogue:
        report = catalogue.undo(change, publish=publish, dry_run=dry_run)
    done = _what_is_undone(report)
    if as_json:
        counts = {"deleted": report.deleted, "others_changed": report.others_changed}
        print_json(report.to_json(with_change=True) | counts)
    else:
        print_problems(report.problems, err=True, examples=_MOST_NAMED)
        print_effects(report)
        if not done:
            click.echo(f"Nothing of change {change} is left that can be undone.")
        elif dry_run:
            click.echo(f"Dry run, so nothing was stored. Undoing change {change} gives: {done}.")
        else:
            click.echo(f"Undid change {change}: {done}.")
        print_undo_advice(report.change, target)
    is_all_left = not done and any(p.severity is Severity.WARNING for p in report.problems)
    sys.exit(1 if report.rejected or is_all_left else 0)


def _row(change: "ChangeSummary") -> list[str]:
    note = f"undoes {change.source}" if change.action == "undo" else change.source
    if len(note) > _NOTE_WIDTH:
        note = note[:_NOTE_WIDTH] + "..."
    if change.undone_by:
        note = f"{note} (undone by {change.undone_by})".strip()
    counts = (change.added, change.changed, change.deleted, change.others)
    time = f"{change.time[:10]} {change.time[11:19]}"
    return [str(change.id), time, change.action, change.actor, *(f"{n:,}" for n in counts), note]


def _what_is_undone(report: "Report") -> str:
    from triplecat.model.problem import counted

    parts = [
        f"{counted(number, noun)} {what}"
        for number, noun, what in (
            (report.added, "record", "brought back"),
            (report.replaced, "record", "reverted"),
            (report.deleted, "record", "deleted"),
            (report.others_changed, "description", "of vocabulary or context changed"),
        )
        if number
    ]
    return ", ".join(parts)
