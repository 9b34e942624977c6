"""The commands that read: query, export and log."""

import json
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from triplecat.cli.target import Target, target_options
from triplecat.model.export_formats import EXPORT_FORMATS

# RDF's syntaxes are spelled out, since importing their writer would slow every command's start.
_EXPORT_NAMES = ["ttl", "nt", "jsonld", "rdfxml", *(each.name for each in EXPORT_FORMATS)]

_all = click.option(
    "--all", "include_private", is_flag=True, help="Include private records and staff-only fields."
)


@click.command()
@click.argument("text", metavar="TEXT|FILE")
@_all
@click.option("--infer", is_flag=True, help="Let a property match its refinements and its inverse.")
@click.option(
    "--format",
    default="table",
    show_default=True,
    help="table, json, csv, tsv or xml; for a graph, ttl, nt, jsonld or rdfxml.",
)
@target_options()
@click.pass_obj
def query(target: Target, text: str, include_private: bool, infer: bool, format: str) -> None:
    """Run a SPARQL query, given as text, as a file, or as - for standard input."""
    from triplecat.cli.output import print_table

    text = query_text(text)
    with target.open() as catalogue:
        chosen = None if format == "table" else format
        answer = catalogue.query_as(text, chosen, include_private=include_private, infer=infer)
    if chosen or not answer.startswith("{"):
        click.echo(answer.encode(), nl=not answer.endswith("\n"))
    elif "boolean" in (content := json.loads(answer)):
        click.echo(json.dumps(content["boolean"]))
    else:
        names, rows = content["head"]["vars"], content["results"]["bindings"]
        print_table(
            names, [[str(row[n]["value"]) if n in row else "" for n in names] for row in rows]
        )


@click.command()
@click.argument("iris", nargs=-1, metavar="[IRI...]")
@click.option("--collection", metavar="NAME", help="Export this collection's records.")
@click.option(
    "--format",
    default="ttl",
    show_default=True,
    help=f"{', '.join(_EXPORT_NAMES[:-1])} or {_EXPORT_NAMES[-1]}.",
)
@_all
@target_options()
@click.pass_obj
def export(
    target: Target, iris: Sequence[str], collection: str | None, format: str, include_private: bool
) -> None:
    """Write descriptions as they were loaded; without an IRI, all of them."""
    from triplecat.cli.output import print_problems
    from triplecat.model.problem import counted

    with target.open() as catalogue:
        unfit = catalogue.export_to(
            sys.stdout.buffer,
            *iris,
            collection=collection,
            format=format,
            include_private=include_private,
        )
        sys.stdout.flush()
        if include_private:
            for warning in catalogue.export_warnings(*iris, collection=collection, format=format):
                click.echo(f"Warning: {warning.message}", err=True)
    if unfit:
        print_problems(unfit, err=True, examples=len(unfit))
        click.echo(f"Left out: {counted(len(unfit), 'record')}.", err=True)
        sys.exit(1)


@click.command()
@click.argument("iri")
@target_options()
@click.pass_obj
def log(target: Target, iri: str) -> None:
    """Show what was done to a description, by whom and when."""
    from triplecat.cli.output import print_table

    with target.open() as catalogue:
        entries = catalogue.log(iri)
    print_table(["time", "action", "actor"], [[e.time, e.action, e.actor] for e in entries])


def query_text(argument: str) -> str:
    """The query that an argument gives: itself, a file's text, or standard input for -."""
    from triplecat.formats.document import Document
    from triplecat.formats.encoding import detect
    from triplecat.formats.inputs import gathered

    names_a_file = re.fullmatch(r"[^\s{}<]+", argument) or os.path.isfile(argument)  # noqa: PTH113
    if not names_a_file:
        return argument
    with gathered([sys.stdin.buffer if argument == "-" else Path(argument)]) as (file, *_):
        return "".join(Document(file, detect(file, None).name, base="").blocks())
