"""The command that searches."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import click

from triplecat.cli.load import json_option
from triplecat.cli.target import Target, target_options


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("words", nargs=-1, metavar="[TEXT...]")
@click.option(
    "--filter", "filters", multiple=True, metavar="FACET=VALUE", help="Such as language=el."
)
@click.option(
    "--from", "year_from", type=int, metavar="YEAR", help="The earliest year; -500 is 500 BC."
)
@click.option("--to", "year_to", type=int, metavar="YEAR", help="The latest year.")
@click.option("--covers-from", type=int, metavar="YEAR", help="As --from, for the period covered.")
@click.option("--covers-to", type=int, metavar="YEAR", help="As --to, for the period covered.")
@click.option("--near", metavar="LAT,LON", help="List the nearest to this point first.")
@click.option("--bbox", metavar="W,S,E,N", help="An area, in degrees.")
@click.option(
    "--sort", metavar="relevance|title|date|newest|distance", help="The order of the results."
)
@click.option(
    "--no-expand", "expand", flag_value=False, default=True, help="Leave the thesaurus out."
)
@click.option("--limit", type=int, default=20, show_default=True, help="How many to show.")
@click.option("--offset", type=int, default=0, help="How many to pass over.")
@json_option
@target_options()
@click.pass_obj
def search(
    target: Target, /, words: Sequence[str], filters: Sequence[str], as_json: bool, **options: Any
) -> None:
    """Search the public records, as a visitor would."""
    from triplecat.cli.output import print_json, print_table, printable
    from triplecat.model.problem import counted

    unknown_options = [word for word in words if word.startswith("--")]
    if unknown_options:
        raise click.NoSuchOption(unknown_options[0])
    pairs = [(name, value) for name, _, value in (entry.partition("=") for entry in filters)]
    with target.open() as catalogue:
        results = catalogue.search(" ".join(words), filters=pairs, **options)
    if as_json:
        print_json(asdict(results))
        return
    if results.results:
        headings = ["title", "year", "iri"]
        rows = [[h.title, h.date.label() if h.date else "", h.iri] for h in results.results]
        if options["near"]:
            headings.insert(2, "km")
            for row, hit in zip(rows, results.results, strict=True):
                row.insert(2, "" if hit.distance is None else f"{hit.distance:.1f}")
        print_table(headings, rows)
    hint = f" Did you mean: {printable(results.suggestion)}" if results.suggestion else ""
    click.echo(f"Found {counted(results.total, 'record')}.{hint}", err=True)
