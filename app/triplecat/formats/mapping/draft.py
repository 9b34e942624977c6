"""Proposes a mapping for a curator to finish."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

from triplecat.formats.dates import is_ambiguous
from triplecat.formats.declarations import FileProbe, InputFormat, ReadOptions
from triplecat.formats.detection import recognised
from triplecat.formats.document import Document
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import Input, unpacked
from triplecat.formats.json import tree as json_tree
from triplecat.formats.mapping import databases, parser
from triplecat.formats.mapping.survey import MOST_SAMPLES, Survey, guessed_field, surveyed
from triplecat.formats.marc import iso2709
from triplecat.formats.privacy.staff_headings import holds_shelves
from triplecat.formats.tabular import workbooks
from triplecat.formats.tabular.column_headings import key_of
from triplecat.model.errors import InputError
from triplecat.model.namespaces import DC, DCTERMS, TC, abbreviate
from triplecat.model.terms import plain


def draft(given: Input) -> str:
    """The TOML of a draft mapping for a file, or for the first file of an archive."""
    for file in unpacked(given):
        return _draft(file)
    raise InputError("The archive holds no files.", given.name)


def draft_for_database(source: str) -> str:
    """The TOML of a draft mapping for a database's largest table."""
    from sqlalchemy import func, inspect, literal_column, select, table

    with databases.connected(source) as (connection, name):
        names = inspect(connection).get_table_names()
        counts = (select(func.count()).select_from(table(each)) for each in names)
        sizes = dict(zip(names, map(connection.scalar, counts), strict=True))
        if not sizes:
            raise InputError("The database has no tables.", name)
        largest = max(sizes, key=lambda each: sizes[each] or 0)
        query: Any = select(literal_column("*")).select_from(table(largest))
        rows = connection.execute(query.limit(MOST_SAMPLES)).mappings()
        samples = [[(k, str(v)) for k, v in row.items() if v is not None] for row in rows]
        text = " ".join(str(query.compile(connection)).split())
    others = ", ".join(f"{each} ({size:,} rows)" for each, size in sizes.items())
    return _written(Survey("sql", samples, {"query": text}, remarks=[f"Tables: {others}"]), name)


def _draft(file: Input) -> str:
    is_binary = iso2709.recognises(file) or workbooks.recognises(file)
    if not is_binary and b"\0\0\0\0" in file.head(4096):
        raise InputError("It is a binary file of no known kind.", file.name)
    document = Document(file, "" if is_binary else detect(file, None).name, "")
    probe = FileProbe(document, ReadOptions({}), is_binary)
    format = _known_format(probe)
    if format and format.name in parser.shipped():
        return _extension(format.name, file.name)
    survey = surveyed(probe, format)
    if format and survey.format in ("xml", "marc"):
        survey.remarks.append(f"It needs no mapping: 'triplecat load' reads it as {format.name}.")
    return _written(survey, file.name)


def _known_format(probe: FileProbe) -> InputFormat | None:
    """The format that reads a file as it is. Markup and JSON can be mapped even if refused."""
    try:
        return recognised(probe)
    except InputError:
        if probe.root is None and not json_tree.recognises(probe.head):
            raise
    return None


def _extension(shipped: str, name: str) -> str:
    """The draft for a file that a shipped mapping reads."""
    lines = [
        _remark(f"{name} needs no mapping: 'triplecat load' reads it as '{shipped}'."),
        _remark("This one does the same. To take more from the file, add fields to it."),
        _remark("'triplecat mapping list' shows where the shipped one is."),
        f"extends = {_quoted(shipped)}",
        "",
        *map(_remark, ("[[field]]", 'to = "description"', 'from = ""')),
    ]
    return "\n".join(lines) + "\n"


def _written(survey: Survey, name: str) -> str:
    values = defaultdict[str, list[str]](list)
    for path, text in (entry for sample in survey.samples for entry in sample):
        values[path].append(text)
    holders = Counter(path for sample in survey.samples for path in dict(sample))
    if not values:
        raise InputError("No records with values were found in it.", name)
    guesses = {
        p: survey.guesses.get(p) or (survey.format != "marc" and guessed_field(p)) for p in values
    }
    for path, texts in values.items():
        is_location = guesses[path] == DCTERMS.spatial and "location" in key_of(path)
        if is_location and holds_shelves(texts):
            guesses[path] = TC.shelfLocation
    if not any(guesses.values()):
        survey.remarks.append("NO GOOD GUESS: none of its names is known. Choose the fields.")
    if DC.title not in guesses.values() and DCTERMS.title not in guesses.values():
        # A record needs a title: the fullest field that is not yet taken stands in.
        free = [path for path in values if not guesses[path]] or list(values)
        named = [path for path in free if re.search(r"(?i)tit[el]|name", path)]
        stand_in = max(named or free, key=lambda p: (holders[p], " " in values[p][0]))
        guesses[stand_in] = DC.title
        survey.remarks.append(f"CHECK THE TITLE: nothing is called one, so {stand_in} stands in.")
    size = len(survey.samples)
    unique = (
        p for p, texts in values.items() if len(set(texts)) == len(texts) == holders[p] == size
    )
    key = next((path for path in unique if guesses[path] == DC.identifier), None)
    lines = [_remark(f"A draft mapping for {name}, from {size:,} records. Check each guess.")]
    lines += [_remark("Preview it with: triplecat load FILE --mapping THIS-FILE --dry-run")]
    lines += [*map(_remark, survey.remarks), "", "[source]"]
    source = {"format": survey.format, **survey.source, **({"key": key} if key else {})}
    lines += [f"{setting} = {_quoted(value)}" for setting, value in source.items()]
    for path, texts in sorted(values.items(), key=lambda entry: not guesses[entry[0]]):
        examples = " | ".join(text[:50] for text in islice(dict.fromkeys(texts), 3))
        counts = f"In {holders[path]:,} of {size:,} records, {len(set(texts)):,} different"
        target = guesses[path]
        rule = ["[[field]]", f"to = {_quoted(abbreviate(plain(target)) if target else '')}"]
        rule += [f"from = {_quoted(path)}", *_advice(target or "", texts)]
        lines += ["", _remark(f"{counts}: {examples}"), *(rule if target else map(_remark, rule))]
    return "\n".join(lines) + "\n"


def _advice(predicate: str, texts: list[str]) -> Iterator[str]:
    """The lines that a rule needs for values that are lists or ambiguous dates."""
    is_list = predicate in (DC.subject, DC.creator, DC.contributor, DC.type, DC.language)
    for separator in ("||", "|", ";") if is_list else ("||",):
        if any(separator in text for text in texts):
            yield f"split = {_quoted(separator)}"
            break
    if any(map(is_ambiguous, texts)):
        yield '# Say which comes first: date = "%d/%m/%Y" or date = "%m/%d/%Y"'


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _remark(text: str) -> str:
    return "# " + " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split()).removeprefix("# ")
