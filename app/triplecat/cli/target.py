"""Which catalogue a command works on."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from triplecat.api.catalogue import Catalogue

_Command = TypeVar("_Command", bound=Callable[..., Any])


@dataclass
class Target:
    """The folder or URL that -C or --url named."""

    folder: str | None = None
    url: str | None = None

    @contextmanager
    def open(self) -> Iterator["Catalogue"]:
        """Opens the catalogue, with a progress bar that is gone when the block ends."""
        from triplecat.api.catalogue import Catalogue
        from triplecat.cli.progress import progress_bar

        try:
            with (
                progress_bar() as bar,
                Catalogue(self.folder, url=self.url, progress=bar) as opened,
            ):
                yield opened
        except KeyboardInterrupt:
            advice = "A change is stored whole or not at all; the same command again shows which."
            click.echo(f"\nInterrupted. {advice}", err=True)
            sys.exit(130)

    def arguments(self) -> list[str]:
        """The options by which another command reaches the same catalogue."""
        given = {"-C": self.folder, "--url": self.url}
        return [word for option, value in given.items() if value for word in (option, value)]

    def local_folder(self) -> str | None:
        """Gives the folder, for a command that cannot work through a URL."""
        if self.url:
            raise click.UsageError("This command works on a folder, not through --url.")
        return self.folder


def target_options(*, hidden: bool = True) -> Callable[[_Command], _Command]:
    """Adds -C and --url, which are listed before a command's name and accepted after it too."""

    def remember(context: click.Context, option: click.Parameter, value: str | None) -> None:
        if value is not None:
            setattr(context.ensure_object(Target), str(option.name), value)

    def decorate(command: _Command) -> _Command:
        shared: dict[str, Any] = {"callback": remember, "expose_value": False, "hidden": hidden}
        folder_help = "The catalogue's folder.  [default: $TRIPLECAT_DIR, or ./catalogue]"
        url_help = "Work on a remote catalogue, with the token in $TRIPLECAT_TOKEN."
        command = click.option("--url", metavar="URL", help=url_help, **shared)(command)
        return click.option("-C", "folder", metavar="DIR", help=folder_help, **shared)(command)

    return decorate
