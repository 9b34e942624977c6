"""The command that takes earlier versions away from the public."""

import click

from triplecat.cli.target import Target, target_options


@click.command()
@click.argument("iri")
@click.option("--erase", is_flag=True, help="Also remove their text from the folder, for good.")
@target_options()
@click.pass_obj
def redact(target: Target, iri: str, erase: bool) -> None:
    """Withhold a description's earlier versions from the public."""
    from triplecat.model.problem import counted

    with target.open() as catalogue:
        number = catalogue.redact(iri, erase=erase)
    versions = counted(number, "earlier version")
    if not number:
        click.echo(f"{iri} has no earlier versions. Edit or delete it first.")
    elif erase:
        click.echo(f"Erased {versions}. Backups and exports made before now still have the text.")
    else:
        click.echo(f"Withheld {versions} from the public. Staff can still read the history.")
