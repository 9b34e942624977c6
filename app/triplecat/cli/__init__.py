"""The `triplecat` command. Commands import what they need when they run, to start quickly."""

import gc
import os
import sys

import click

from triplecat.cli import (
    accounts,
    changes,
    channels,
    load,
    maintenance,
    mappings,
    mirrors,
    profiles,
    query,
    redact,
    search,
    serve,
    sources,
    vocabularies,
)
from triplecat.cli.target import Target, target_options


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="triplecat", prog_name="triplecat")
@target_options(hidden=False)
def triplecat() -> None:
    """An RDF catalogue: load records, validate them with SHACL, query and publish them.

    Exit status: 0 done; 1 the data was refused, wholly or partly; 2 wrong call or unreadable input.
    """


for command in (
    serve.demo,
    serve.init,
    serve.serve,
    load.load,
    load.validate,
    load.delete,
    load.check,
    changes.changes,
    changes.undo,
    query.query,
    query.export,
    query.log,
    redact.redact,
    search.search,
    profiles.profile,
    mappings.mapping,
    vocabularies.vocabulary,
    sources.harvest,
    sources.source,
    channels.channel,
    accounts.user,
    accounts.token,
    maintenance.backup,
    maintenance.restore,
    maintenance.rebuild,
    maintenance.rebase,
    mirrors.mirror,
):
    triplecat.add_command(command)


def main() -> None:
    """Runs the command line, and turns errors into messages and exit statuses."""
    from triplecat.model.errors import RefusedError, TriplecatError

    # A load makes millions of small lists and few cycles, so frequent collecting only slows it.
    gc.set_threshold(50_000, 20, 20)
    # Results are data, which is UTF-8 whatever the locale says.
    sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    try:
        triplecat(prog_name="triplecat", obj=Target())
    except TriplecatError as error:
        from triplecat.cli.output import print_error

        print_error(error)
        sys.exit(1 if isinstance(error, RefusedError) else 2)
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if error.filename else ""
        click.echo(f"Error: {place}{error.strerror or error}.", err=True)
        sys.exit(2)
