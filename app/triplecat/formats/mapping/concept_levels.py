"""Makes a hierarchy of a table whose columns are its levels, from the broadest down."""

from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.model.namespaces import SKOS

# The labels from the top of a hierarchy down to one concept.
_Path = tuple[str, ...]


def with_levels(rows: list[tuple[SourceRecord, list[str]]]) -> list[SourceRecord]:
    """The rows' concepts under those that their cells of levels name, which are added.

    A row without a label is its last level, and may leave out the levels that the row above has.
    """
    records = [record for record, _ in rows]
    if any(link.predicate == SKOS.broader for record in records for link in record.key_links):
        return records
    concepts: dict[_Path, SourceRecord] = {}
    placed = []
    above: list[str] = []
    for record, cells in rows:
        if not any(cells):
            continue
        label = next((v.text for v in record.values if v.predicate == SKOS.prefLabel), "")
        if not label:
            first = next(at for at, cell in enumerate(cells) if cell)
            cells = above[:first] + cells[len(above[:first]) :]
            above = cells
        path = tuple(filter(None, cells))
        if not label:
            record.values.append(SourceValue(SKOS.prefLabel, path[-1], record.line))
        elif not _is_name_of(path[-1], label):
            path += (label,)
        concepts.setdefault(path, record)
        placed.append((path, record))
    # The list grows, so that the concepts that are added get their place too.
    for path, record in placed:
        record.key = record.key or " > ".join(path)
        if not (parent := path[:-1]):
            continue
        if parent not in concepts:
            label_value = SourceValue(SKOS.prefLabel, parent[-1], record.line)
            concepts[parent] = SourceRecord(record.line, [label_value])
            records.append(concepts[parent])
            placed.append((parent, concepts[parent]))
        key = concepts[parent].key or " > ".join(parent)
        record.key_links.append(SourceValue(SKOS.broader, key, record.line))
    return records


def _is_name_of(level: str, label: str) -> bool:
    """Whether a label is a level's own, perhaps with an author, as `Abies Mill.` is of `Abies`."""
    rest = label.removeprefix(f"{level} ")
    return label == level or (
        rest != label and rest.endswith((".", ")", *"0123456789")) and not rest[0].islower()
    )
