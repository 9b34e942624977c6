"""The commands that define channels."""

from collections.abc import Sequence

import click

from triplecat.cli.target import Target, target_options


@click.group()
def channel() -> None:
    """Save searches as RSS and Atom channels. Each collection has one already."""


@channel.command()
@click.argument("name")
@click.argument("words", nargs=-1, metavar="[TEXT...]")
@click.option("--filter", "filters", multiple=True, metavar="FACET=VALUE", help="As in search.")
@click.option("--title", metavar="TEXT", help="The channel's title.  [default: its name]")
@click.option("--size", default=5, show_default=True, help="The number of items.")
@target_options()
@click.pass_obj
def add(
    target: Target,
    name: str,
    words: Sequence[str],
    filters: Sequence[str],
    title: str | None,
    size: int,
) -> None:
    """Save a search as the public channel NAME."""
    pairs = [(facet, value) for facet, _, value in (each.partition("=") for each in filters)]
    with target.open() as catalogue:
        catalogue.add_channel(name, " ".join(words), filters=pairs, title=title, size=size)
    click.echo(f"The channel is at /channels/{name}.rdf and /channels/{name}.atom")


@channel.command("list")
@target_options()
@click.pass_obj
def list_(target: Target) -> None:
    """List the channels."""
    from triplecat.cli.output import print_table

    with target.open() as catalogue:
        found = catalogue.channels()
    print_table(
        ["address", "title"], [[f"/channels/{name}.rdf", title] for name, title in found.items()]
    )


@channel.command()
@click.argument("name")
@target_options()
@click.pass_obj
def remove(target: Target, name: str) -> None:
    """Remove a saved search's channel."""
    with target.open() as catalogue:
        catalogue.remove_channel(name)
    click.echo(f"Removed the channel {name}.")
