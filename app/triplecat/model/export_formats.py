"""The list of export formats, other than RDF's syntaxes.

To add one, write a module in `triplecat.exports` and declare it here. The command, the downloads
and OAI-PMH all read this list. It names the writers without importing them, so that `--help` can
show it and still start quickly.
"""

from typing import NamedTuple


class ExportFormat(NamedTuple):
    """A format in which records can be exported."""

    # What `--format` and `?format=` call it.
    name: str
    label: str
    # The module of `triplecat.exports` whose `WRITER` writes it.
    module: str
    media_type: str = "application/xml"
    extension: str = "xml"
    # OAI-PMH offers it under this prefix, if it has one.
    metadata_prefix: str | None = None


EXPORT_FORMATS = (
    ExportFormat("csv", "CSV", "table", media_type="text/csv", extension="csv"),
    ExportFormat("oai_dc", "oai_dc", "oai_dc", metadata_prefix="oai_dc"),
    ExportFormat("ese", "ESE 3.4", "ese", metadata_prefix="ese"),
    ExportFormat("edm", "EDM", "edm", metadata_prefix="edm"),
    ExportFormat("agris", "AGRIS AP", "agris"),
    ExportFormat("nitf", "NITF", "nitf"),
    ExportFormat("xtm", "XTM 2", "topic_map", extension="xtm"),
)


def export_format(name: str) -> ExportFormat | None:
    """The format with that name, which may be spelled as in `OAI-DC` or `agris-ap`."""
    key = name.lower().replace("-", "_").removesuffix("_ap")
    return next((each for each in EXPORT_FORMATS if each.name == key), None)
