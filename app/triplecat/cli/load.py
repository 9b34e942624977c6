"""The commands that change or validate data: load, validate, delete and check."""

import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

from triplecat.cli.target import Target, target_options

if TYPE_CHECKING:
    from triplecat.api.catalogue import Catalogue
    from triplecat.formats.inputs import Source
    from triplecat.model.report import Report


def _split_settings(
    context: click.Context, option: click.Parameter, settings: Sequence[str]
) -> list[tuple[str, str | None]]:
    """Splits each FIELD=VALUE. The value is None where there is no =."""
    parts = (setting.partition("=") for setting in settings)
    return [(field, value if equals else None) for field, equals, value in parts]


_files = click.argument("files", nargs=-1, required=True, metavar="FILE...")
_profile = click.option("--profile", metavar="NAME", help="Impose this profile on every record.")
_mapping = click.option("--mapping", metavar="FILE", help="Read through this mapping.")
_set = click.option(
    "--set",
    multiple=True,
    metavar="FIELD=VALUE",
    callback=_split_settings,
    help="Give this value to the records that lack the field.",
)
_encoding = click.option("--encoding", metavar="NAME", help="The files' encoding, if not UTF-8.")
_engine = click.option("--engine", metavar="shacl|pyshacl", help="The SHACL engine to use.")
_output_file = click.Path(dir_okay=False, writable=True, path_type=Path)
_report = click.option("--report", type=_output_file, help="Write the W3C validation report here.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def sources_of(files: Sequence[str]) -> list["Source"]:
    """Gives the files as sources, with standard input for -."""
    return [sys.stdin.buffer if file == "-" else file for file in files]


def _all_of(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Combines several options into one decorator."""

    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


# Those that a source keeps, and those of a single load.
stored_options = _all_of(
    _profile,
    click.option("--collection", metavar="NAME", help="Put the records in this collection."),
    _mapping,
    _set,
    click.option("--link-subjects", metavar="SCHEME", help="Turn subjects into its concepts."),
    click.option(
        "--access", metavar="public|private", help="Who may see them.  [new ones: public]"
    ),
    click.option(
        "--status", metavar="STATUS", help="Their editorial status.  [new ones: complete]"
    ),
    click.option(
        "--skip-invalid", is_flag=True, help="Store the valid records; write the rest aside."
    ),
    click.option("--drafts", is_flag=True, help="Keep invalid records as private drafts."),
    click.option("--replace", is_flag=True, help="Take the file as the whole truth; drop edits."),
    click.option("--fill", is_flag=True, help="Fill empty fields with the profile's defaults."),
    _encoding,
    _engine,
)
load_options = _all_of(
    stored_options,
    click.option("--rejects", type=_output_file, help="Where the rest goes.  [NAME.rejected.ttl]"),
    click.option("--dry-run", is_flag=True, help="Say what would change, and store nothing."),
    _report,
    json_option,
)


@click.command()
@_files
@load_options
@target_options()
@click.pass_obj
def load(target: Target, /, files: Sequence[str], **options: Any) -> None:
    """Validate and store records and vocabularies, all or nothing.

    FILE is RDF, a spreadsheet, MARC, ESE, EDM, Dublin Core XML, a saved OAI-PMH response, NITF,
    NewsML, a feed, RIS or BibTeX; with --mapping, any XML, HTML, table or database URL; a gzip or
    zip of these; a folder; or - for standard input.
    """
    load_and_report(
        target, files[0], options, lambda c, given: c.load(*sources_of(files), **given), files
    )


def load_and_report(
    target: Target,
    name: str,
    options: dict[str, Any],
    work: Callable[["Catalogue", dict[str, Any]], "Report"],
    files: Sequence[str] = (),
) -> None:
    """Runs a load, prints its report and exits. Without `files` it is a harvest."""
    from triplecat.cli.output import print_effects, print_json, print_problems, printable
    from triplecat.model.errors import RefusedError

    as_json = options.pop("as_json", None)
    rejects = options.pop("rejects", None)
    report = options.pop("report", None)
    _check_outputs(files, report, rejects)
    refusal = None
    is_dry_run = options.get("dry_run", False)
    try:
        with _input_errors(as_json), target.open() as catalogue:
            outcome = work(catalogue, options | ({"shacl_report": True} if report else {}))
    except RefusedError as error:
        outcome, refusal = error.report, str(error)
    if as_json:
        deleted = {} if files else {"deleted": outcome.deleted}
        print_json(outcome.to_json(with_change=True) | deleted)
    else:
        print_problems(outcome.problems, err=True)
        if outcome.preview:
            click.echo(f"# The first records\n{printable(outcome.preview)}")
        print_effects(outcome)
        click.echo(_load_summary(outcome, is_dry_run=is_dry_run))
        print_undo_advice(outcome.change, target)
    if report:
        report.write_text(outcome.shacl_report, "utf-8")
    if refusal:
        advice = (
            "--skip-invalid stores the valid records; --drafts keeps the rest as private drafts."
        )
        click.echo(f"{refusal}\n{advice}", err=True)
    elif outcome.rejected_turtle and not is_dry_run and "access" in options:
        rejects = rejects or _unused_name(name)
        again = _command_for(rejects, target, options)
        rejects.write_text(f"# Mend these, then run: {again}\n{outcome.rejected_turtle}", "utf-8")
        click.echo(
            f"What was rejected is in {rejects}. Mend it there, then run:\n  {again}", err=True
        )
    _exit_after(outcome)


def _exit_after(report: "Report") -> NoReturn:
    """Exits with 2 if nothing could be read, and with 1 if only a part was good."""
    if not report.empty_files:
        sys.exit(1 if report.rejected else 0)
    from triplecat.cli.output import printable

    names = ", ".join(report.empty_files[:5]) + (" and others" if report.empty_files[5:] else "")
    click.echo(
        printable(f"Error: No record, concept or other description is in {names}."), err=True
    )
    sys.exit(1 if report.read or report.concepts or report.others_changed else 2)


def print_undo_advice(change: int | None, target: Target) -> None:
    """Gives the command that reverses a change, if one was stored."""
    if change:
        words = ["triplecat", "undo", str(change), *target.arguments()]
        click.echo(f"To undo this: {shlex.join(words)}", err=True)


@click.command()
@_files
@_profile
@_mapping
@_set
@click.option("--shapes", multiple=True, metavar="FILE", help="Use plain SHACL with these shapes.")
@_encoding
@_engine
@_report
@json_option
@target_options()
@click.pass_obj
def validate(
    target: Target,
    /,
    files: Sequence[str],
    shapes: Sequence[str],
    report: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Check files as a load would, and store nothing."""
    from triplecat.cli.output import print_json, print_problems

    _check_outputs([*files, *shapes], report)
    with _input_errors(as_json), target.open() as catalogue:
        outcome = catalogue.validate(
            *sources_of(files),
            shapes=sources_of(shapes) or None,
            shacl_report=bool(report),
            **options,
        )
    if report:
        report.write_text(outcome.shacl_report, "utf-8")
    if as_json:
        print_json({key: outcome.to_json()[key] for key in ("read", "rejected", "problems")})
    else:
        print_problems(outcome.problems, err=False)
        click.echo(f"{_what_was_read(outcome)}: {_verdict(outcome)}.")
    _exit_after(outcome)


@click.command()
@click.argument("iris", nargs=-1, required=True, metavar="IRI...")
@target_options()
@click.pass_obj
def delete(target: Target, iris: Sequence[str]) -> None:
    """Delete records, concepts or context, all or none."""
    from triplecat.model.problem import counted

    with target.open() as catalogue:
        report = catalogue.delete_and_report(*iris)
    click.echo(f"Deleted {counted(report.deleted, 'description')}.")
    print_undo_advice(report.change, target)


@click.command()
@_engine
@json_option
@target_options()
@click.pass_obj
def check(target: Target, engine: str | None, as_json: bool) -> None:
    """Validate the whole catalogue again, and compare its journal, graph and search index."""
    from triplecat.cli.output import print_json, print_problems
    from triplecat.model.problem import counted

    with target.open() as catalogue:
        outcome = catalogue.check(engine=engine)
    if as_json:
        keys = ("read", "concepts", "drafts", "rejected", "problems")
        print_json({key: value for key, value in outcome.to_json().items() if key in keys})
    else:
        print_problems(outcome.problems, err=False)
        drafts = f" Drafts to finish: {outcome.drafts:,}." if outcome.drafts else ""
        contents = f"{counted(outcome.read, 'record')} and {counted(outcome.concepts, 'concept')}"
        click.echo(f"Checked {contents}: {_verdict(outcome)}.{drafts}")
    sys.exit(1 if outcome.rejected else 0)


@contextmanager
def _input_errors(as_json: bool) -> Iterator[None]:
    """Prints an unreadable file's error as JSON too, for a script that asked for JSON."""
    from triplecat.cli.output import print_json
    from triplecat.model.errors import InputError
    from triplecat.model.report import Report

    try:
        yield
    except InputError as error:
        if as_json:
            print_json(Report(problems=[error.as_problem()]).to_json())
        raise


def _check_outputs(inputs: Sequence[str], *outputs: Path | None) -> None:
    """Refuses unusable output files, so that nothing is stored whose rejects would be lost."""
    for output in filter(None, outputs):
        if not output.absolute().parent.is_dir():
            raise click.UsageError(f"{output} cannot be written: its folder does not exist.")
        if any(output.resolve() == Path(given).resolve() for given in inputs):
            raise click.UsageError(f"{output} is an input, and is not overwritten.")


def _command_for(rejects: Path, target: Target, options: dict[str, Any]) -> str:
    """Writes the command that loads the mended file, with the options that keep it private."""
    words = ["triplecat", "load", str(rejects)]
    kept = {f"--{name}": options[name] for name in ("profile", "collection", "access", "status")}
    kept["--link-subjects"] = options["link_subjects"]
    words += [word for pair in options["set"] for word in ("--set", "=".join(pair))]
    words += target.arguments()
    for option, value in kept.items():
        words += [option, value] if value else []
    words += [f"--{name}" for name in ("replace", "fill") if options[name]]
    return " ".join(shlex.join(words).splitlines())


def _unused_name(first_input: str) -> Path:
    """Names a new file for the rejected records, after the first input."""
    stem = Path(first_input).resolve().name.partition(".")[0] if first_input != "-" else "stdin"
    # A database's URL may have a password in any part.
    stem = "database" if "://" in first_input else stem
    names = (Path(f"{stem}.rejected{f'-{n}' if n > 1 else ''}.ttl") for n in count(1))
    return next(name for name in names if not name.exists())


def _what_was_read(report: "Report") -> str:
    from triplecat.model.problem import counted

    concepts = f" and {counted(report.concepts, 'concept')}" if report.concepts else ""
    return f"Read {counted(report.read, 'record')}{concepts}"


def _verdict(report: "Report") -> str:
    from triplecat.model.problem import Severity, counted

    warnings = sum(problem.severity is Severity.WARNING for problem in report.problems)
    verdict = f"{report.rejected:,} not valid" if report.rejected else "all valid"
    return f"{verdict}, {counted(warnings, 'warning')}"


def _load_summary(report: "Report", *, is_dry_run: bool) -> str:
    from triplecat.model.problem import counted

    counts = {
        "added": report.added,
        "replaced": report.replaced,
        "deleted": report.deleted,
        "unchanged": report.unchanged,
        "kept as private drafts": report.drafts,
        "rejected": report.rejected,
    }
    parts = [f"{number:,} {what}" for what, number in counts.items() if number]
    if report.others_changed:
        others = counted(report.others_changed, "description")
        parts.append(f"{others} of vocabulary or context added or changed")
    summary = f"{_what_was_read(report)}: {', '.join(parts) or 'nothing changed'}."
    return (
        f"Dry run, so nothing was stored. A load would report: {summary}" if is_dry_run else summary
    )
