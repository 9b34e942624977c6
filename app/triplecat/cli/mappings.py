"""The commands that help to write a mapping."""

import click

from triplecat.cli.load import sources_of
from triplecat.cli.target import target_options


@click.group()
def mapping() -> None:
    """Draft and list mappings, by which load reads any XML, HTML, table or database."""


@mapping.command()
@click.argument("file")
@target_options()
def draft(file: str) -> None:
    """Analyse a file or a database URL, and print a mapping to start from."""
    from triplecat.api.inputs import draft_mapping

    click.echo(draft_mapping(sources_of([file])[0]), nl=False)


@mapping.command("list")
@target_options()
def list_() -> None:
    """List the shipped mappings, which --mapping takes by name."""
    from triplecat.cli.output import print_table
    from triplecat.formats.mapping.parser import shipped

    rows = [
        [name, file.read_text("utf-8").partition("\n")[0].lstrip("# "), str(file)]
        for name, file in shipped().items()
    ]
    print_table(["name", "reads", "file"], rows)
