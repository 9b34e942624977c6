"""The commands that make and serve a catalogue: init, serve and demo."""

import click

from triplecat.cli.target import Target, target_options

_host = click.option("--host", default="127.0.0.1", show_default=True, help="The address to use.")
_port = click.option(
    "--port",
    default=8000,
    show_default=True,
    type=click.IntRange(0, 65535),
    metavar="N",
    help="The port; 0 picks a free one.",
)


@click.command()
@click.option(
    "--base", metavar="URL", help="The public address.  [default: http://localhost:8000/]"
)
@click.option("--title", metavar="TEXT", help="The name shown on every page.")
@target_options()
@click.pass_obj
def init(target: Target, base: str | None, title: str | None) -> None:
    """Make an empty catalogue."""
    from triplecat.api.catalogue import Catalogue
    from triplecat.storage.folder import Folder
    from triplecat.storage.settings import DEFAULT_BASE, DEFAULT_TITLE

    folder = Folder.named(target.local_folder())
    Catalogue.init(folder.path, base=base or DEFAULT_BASE, title=title or DEFAULT_TITLE)
    click.echo(f"Made a catalogue in {folder.path} for IRIs under {folder.settings().base}")


@click.command()
@_host
@_port
@target_options()
@click.pass_obj
def serve(target: Target, host: str, port: int) -> None:
    """Serve the catalogue: pages, linked data, SPARQL and the API."""
    from triplecat.cli.progress import progress_bar
    from triplecat.storage.folder import Folder
    from triplecat.web import server

    folder = Folder.named(target.local_folder())
    with progress_bar() as progress:
        server.prepare(folder, progress)
    server.run(
        folder, host, server.usable_port(host, port), lambda text: click.echo(text, err=True)
    )


@click.command()
@_host
@_port
@target_options()
@click.pass_context
def demo(context: click.Context, host: str, port: int) -> None:
    """Make the sample catalogue and serve it."""
    from triplecat.accounts.users import new_password
    from triplecat.api.catalogue import Catalogue
    from triplecat.web.server import usable_port

    port = usable_port(host, port)
    password = new_password()
    with Catalogue.demo(context.obj.local_folder(), base=f"http://localhost:{port}/") as catalogue:
        if any(user.name == "admin" for user in catalogue.users()):
            catalogue.edit_user("admin", password=password)
        else:
            catalogue.add_user("admin", password, role="administrator")
    click.echo(f"To curate, sign in under /curate as admin with the password {password}", err=True)
    context.invoke(serve, host=host, port=port)
