"""A MARC record, and how one is read from MARCXML."""

from dataclasses import dataclass
from typing import NamedTuple

from triplecat.formats.xml.stream import Element, children, line_of, local_name, text_in


class MarcField(NamedTuple):
    """A control field or a data field of a MARC record."""

    tag: str
    line: int
    indicators: str
    # A control field has one, whose code is empty.
    subfields: list[tuple[str, str]]

    def values(self, codes: str) -> list[str]:
        """The texts of the subfields with any of these codes."""
        return [text.strip() for code, text in self.subfields if code and code in codes]


@dataclass
class MarcRecord:
    """A MARC record, whether it came from binary MARC or from MARCXML."""

    line: int
    leader: str
    fields: list[MarcField]

    def control(self, tag: str) -> str:
        """The text of a control field, or the empty string."""
        return next((f.subfields[0][1] for f in self.fields if f.tag == tag and f.subfields), "")

    @property
    def is_unimarc(self) -> bool:
        """Whether its title is in field 200, which MARC 21 does not have."""
        tags = {field.tag for field in self.fields}
        return "200" in tags and "245" not in tags


def is_marcxml(element: Element) -> bool:
    return local_name(element) == "record" and any(
        local_name(child) in ("leader", "controlfield", "datafield") for child in children(element)
    )


def from_xml(element: Element) -> MarcRecord:
    record = MarcRecord(line_of(element), "", [])
    for child in children(element):
        name, tag, line = local_name(child), child.get("tag", ""), line_of(child)
        if name == "leader":
            record.leader = child.text or ""
        elif name == "controlfield":
            record.fields.append(MarcField(tag, line, "", [("", child.text or "")]))
        elif name == "datafield":
            indicators = (child.get("ind1") or " ") + (child.get("ind2") or " ")
            parts = [(part.get("code", "?"), text_in(part)) for part in children(child)]
            record.fields.append(MarcField(tag, line, indicators, parts))
    return record
