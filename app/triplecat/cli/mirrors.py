"""The commands that keep external SPARQL stores in step."""

import click

from triplecat.cli.load import json_option
from triplecat.cli.target import Target, target_options


@click.group()
def mirror() -> None:
    """Keep an external SPARQL store in step with the public graph."""


@mirror.command()
@click.argument("name")
@click.argument("address", metavar="URL")
@click.option("--update-url", metavar="URL", help="Its SPARQL Update endpoint.")
@click.option("--store-url", metavar="URL", help="Its Graph Store Protocol endpoint.")
@click.option(
    "--graph", metavar="IRI", help="The graph to replace, or 'default'.  [default: {base}data]"
)
@target_options()
@click.pass_obj
def add(target: Target, /, name: str, address: str, **places: str | None) -> None:
    """Copy the public graph to the store whose query endpoint is URL, and keep it in step."""
    with target.open() as catalogue:
        catalogue.add_mirror(name, address, **places)
    click.echo(f"The mirror {name} is in step. A running server keeps it so.")


@mirror.command("list")
@json_option
@target_options()
@click.pass_obj
def list_(target: Target, as_json: bool) -> None:
    """List the mirrors, each with its lag."""
    from triplecat.cli.output import print_json, print_table
    from triplecat.model.problem import counted

    with target.open() as catalogue:
        found = catalogue.mirrors()
    if as_json:
        return print_json(list(map(vars, found)))
    rows = []
    for each in found:
        lag = f"{counted(each.lag, 'revision')}, {each.lag_seconds:,} s" if each.lag else "none"
        rows.append([each.name, each.url, each.graph, lag, each.error or ""])
    return print_table(["name", "address", "graph", "lag", "error"], rows)


@mirror.command()
@click.argument("name")
@target_options()
@click.pass_obj
def sync(target: Target, name: str) -> None:
    """Bring a mirror into step now."""
    with target.open() as catalogue:
        catalogue.sync_mirror(name)
    click.echo(f"The mirror {name} is in step.")


@mirror.command()
@click.argument("name")
@target_options()
@click.pass_obj
def remove(target: Target, name: str) -> None:
    """Stop keeping a mirror in step."""
    with target.open() as catalogue:
        catalogue.remove_mirror(name)
    click.echo(
        f"Removed the mirror {name}. Its store keeps what it has, even if that is withdrawn."
    )
