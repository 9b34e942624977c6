"""The commands under `profile`."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from triplecat.cli.load import json_option, sources_of
from triplecat.cli.target import Target, target_options


@click.group()
def profile() -> None:
    """Add, list and show the application profiles that guard every write."""


@profile.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--name", help="What to call it.  [default: the file's name]")
@json_option
@target_options()
@click.pass_obj
def add(target: Target, files: Sequence[str], name: str | None, as_json: bool) -> None:
    """Add or renew a profile from SHACL shapes or a DCTAP table.

    It is refused if public records would break it.
    """
    from triplecat.cli.output import print_json, print_problems
    from triplecat.model.errors import RefusedError
    from triplecat.model.problem import counted

    name = name or Path(files[0]).stem
    try:
        with target.open() as catalogue:
            report = catalogue.add_profile(*sources_of(files), name=name)
    except RefusedError as refusal:
        if not as_json:
            raise
        report = refusal.report
    if as_json:
        print_json(report.to_json())
        sys.exit(1 if report.rejected else 0)
    print_problems(report.problems, err=True)
    drafts = f", {report.drafts:,} of them now private drafts" if report.drafts else ""
    click.echo(
        f"Added the profile {name}. It applies to {counted(report.read, 'stored record')}{drafts}."
    )


@profile.command("list")
@target_options()
@click.pass_obj
def list_profiles(target: Target) -> None:
    """List the profiles."""
    from triplecat.cli.output import print_table

    with target.open() as catalogue:
        profiles = catalogue.profiles()
    rows = [[p.name, "shipped" if p.shipped else "added", p.title] for p in profiles]
    print_table(["name", "origin", "title"], rows)


@profile.command()
@click.argument("name")
@click.option("--shapes", is_flag=True, help="Print the shapes, in Turtle.")
@click.option("--template", is_flag=True, help="Print a commented record to start from.")
@target_options()
@click.pass_obj
def show(target: Target, name: str, shapes: bool, template: bool) -> None:
    """Show a profile's fields."""
    from triplecat.cli.output import print_table, printable

    with target.open() as catalogue:
        summary = catalogue.profile(name)
        turtle = catalogue.template(name) if template else summary.turtle
    if shapes or template:
        click.echo(turtle, nl=False)
        return
    applies = f"Applies to: {'; '.join(summary.targets) or 'records loaded with --profile'}"
    click.echo(
        printable("\n".join(filter(None, [summary.title, summary.description, applies]))) + "\n"
    )
    rows = [
        [f.group, f.name, f.obligation + ("" if f.repeatable else ", at most one"), f.path]
        for f in summary.fields
    ]
    print_table(["group", "field", "obligation", "property"], rows)
