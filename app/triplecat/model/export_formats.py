"""The formats, other than RDF's, in which records can be written."""

from typing import NamedTuple


class ExportFormat(NamedTuple):
    name: str
    label: str
    media_type: str = "application/xml"
    extension: str = "xml"


EXPORT_FORMATS = (
    ExportFormat("csv", "CSV", "text/csv", "csv"),
    ExportFormat("oai_dc", "oai_dc"),
    ExportFormat("ese", "ESE 3.4"),
    ExportFormat("edm", "EDM"),
    ExportFormat("agris", "AGRIS AP"),
    ExportFormat("xtm", "XTM 2", extension="xtm"),
)


def export_format(name: str) -> ExportFormat | None:
    key = name.lower().replace("-", "_").removesuffix("_ap")
    return next((each for each in EXPORT_FORMATS if each.name == key), None)
