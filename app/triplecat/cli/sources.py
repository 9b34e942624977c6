"""The commands that fetch records from elsewhere: harvest and source."""

import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import click

from triplecat.cli.load import json_option, load_and_report, load_options, stored_options
from triplecat.cli.target import Target, target_options

_prefix = click.option("--prefix", metavar="NAME", help="The metadata format.  [default: oai_dc]")
_full = click.option("--full", is_flag=True, help="Fetch everything, and delete what is gone.")


def _with_set_spec(options: dict[str, Any]) -> dict[str, Any]:
    """Splits --set into FIELD=VALUE pairs and the OAI-PMH set, whose name has no =."""
    specs = [name for name, value in options["set"] if value is None]
    if len(specs) > 1:
        raise click.UsageError("A harvest takes one set at a time.")
    values = [pair for pair in options["set"] if pair[1] is not None]
    return options | {"set": values, "set_spec": next(iter(specs), None)}


@click.command()
@click.argument("provider", metavar="URL")
@_prefix
@_full
@load_options
@target_options()
@click.pass_obj
def harvest(target: Target, /, provider: str, **options: Any) -> None:
    """Load what an OAI-PMH provider has added, changed and deleted since the last harvest.

    --set names a set to harvest or, as FIELD=VALUE, a value for the records that lack the field.
    """
    load_and_report(
        target, "harvest", _with_set_spec(options), lambda c, given: c.harvest(provider, **given)
    )


@click.group()
def source() -> None:
    """Define sources, which a running server keeps current."""


@source.command()
@click.argument("name")
@click.argument("location")
@click.option("--kind", metavar="oai|feed|rdf|sparql|mapped", help="[default: by its address]")
@click.option("--every", default="1d", show_default=True, help="The interval, such as 30m or 6h.")
@_prefix
@click.option("--query", metavar="TEXT|FILE", help="An endpoint's CONSTRUCT.  [default: all]")
@stored_options
@target_options()
@click.pass_obj
def add(target: Target, /, name: str, location: str, query: str | None, **options: Any) -> None:
    """Add a provider, feed, RDF file, SPARQL endpoint, or mapped file, page or database."""
    from triplecat.cli.query import query_text

    with target.open() as catalogue:
        catalogue.add_source(
            name, location, query=query and query_text(query), **_with_set_spec(options)
        )
        kind = next(each.kind for each in catalogue.sources() if each.name == name)
    click.echo(f"Added the {kind} source {name}. Try it with: triplecat source run {name}")


@source.command("list")
@json_option
@target_options()
@click.pass_obj
def list_(target: Target, as_json: bool) -> None:
    """List the sources, each with its last run."""
    from triplecat.cli.output import print_json, print_table
    from triplecat.model.sources import interval_of

    with target.open() as catalogue:
        found = catalogue.sources()
    if as_json:
        return print_json(list(map(asdict, found)))
    rows = []
    for each in found:
        last_run = [each.runs[0].started, each.runs[0].summary] if each.runs else ["never", ""]
        rows.append([each.name, each.kind, interval_of(each.seconds), each.location, *last_run])
    return print_table(["name", "kind", "every", "location", "last run", "outcome"], rows)


@source.command()
@click.argument("names", nargs=-1, metavar="[NAME...]")
@_full
@click.option("--replace", is_flag=True, help="Undo edits that were made here.")
@json_option
@target_options()
@click.pass_obj
def run(target: Target, names: Sequence[str], full: bool, replace: bool, as_json: bool) -> None:
    """Run these sources now, or all of them."""
    from triplecat.cli.output import print_error
    from triplecat.model.errors import TriplecatError

    with target.open() as catalogue:
        names = names or [each.name for each in catalogue.sources()]
    worst = 0
    for name in names:
        if len(names) > 1:
            click.echo(f"{name}:", err=True)
        try:
            load_and_report(
                target,
                name,
                {"as_json": as_json, "full": full, "replace": replace},
                lambda catalogue, given, name=name: catalogue.run_source(name, **given),  # type: ignore[misc]
            )
        except TriplecatError as error:
            print_error(error)
            worst = 2
        except SystemExit as end:
            worst = max(worst, int(end.code or 0))
    sys.exit(worst)


@source.command()
@click.argument("name")
@target_options()
@click.pass_obj
def remove(target: Target, name: str) -> None:
    """Remove a source. Its records stay."""
    with target.open() as catalogue:
        catalogue.remove_source(name)
    click.echo(f"Removed the source {name}. Its records stay.")
