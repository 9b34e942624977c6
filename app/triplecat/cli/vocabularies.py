"""The commands under `vocabulary`."""

from collections.abc import Sequence

import click

from triplecat.cli.target import Target, target_options


@click.group()
def vocabulary() -> None:
    """List the shipped vocabularies, and store them in the catalogue."""


@vocabulary.command("list")
@target_options()
@click.pass_obj
def list_vocabularies(target: Target) -> None:
    """List the shipped value lists and starter thesauri."""
    from triplecat.cli.output import print_table

    with target.open() as catalogue:
        rows = [[v.name, f"{v.concepts:,}", v.title] for v in catalogue.vocabularies()]
    print_table(["name", "concepts", "title"], sorted(rows))


@vocabulary.command()
@click.argument("names", nargs=-1, required=True, metavar="NAME...")
@target_options()
@click.pass_obj
def add(target: Target, names: Sequence[str]) -> None:
    """Store shipped vocabularies, so that SPARQL and the dump have them too."""
    from triplecat.model.problem import counted

    with target.open() as catalogue:
        report = catalogue.add_vocabularies(*names)
    click.echo(f"The catalogue now holds these {counted(report.concepts, 'concept')}.")
