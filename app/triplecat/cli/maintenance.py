"""The commands that work on a catalogue's folder as a whole."""

import click

from triplecat.cli.target import Target, target_options


@click.command()
@click.argument("file", default=".")
@target_options()
@click.pass_obj
def backup(target: Target, file: str) -> None:
    """Write a backup, media included, to a .tar.gz, .tar or .zip file, or into a folder."""
    with target.open() as catalogue:
        written = catalogue.backup(file)
    click.echo(written)


@click.command()
@click.argument("file")
@target_options()
@click.pass_obj
def restore(target: Target, file: str) -> None:
    """Make a catalogue from a backup, in a new or empty folder."""
    with target.open() as catalogue:
        catalogue.restore(file)
    click.echo(f"Restored {file}.")


@click.command()
@target_options()
@click.pass_obj
def rebuild(target: Target) -> None:
    """Make the graph and the search index again from the journal."""
    with target.open() as catalogue:
        catalogue.rebuild()
    click.echo("Rebuilt the graph and the search index.")


@click.command()
@click.argument("base", metavar="URL")
@target_options()
@click.pass_obj
def rebase(target: Target, base: str) -> None:
    """Move the catalogue's IRIs to a new base. The old ones will redirect."""
    with target.open() as catalogue:
        catalogue.rebase(base)
    click.echo(f"The catalogue's IRIs are now under {base}")
