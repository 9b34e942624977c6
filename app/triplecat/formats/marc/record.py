"""A MARC record, and how one is read from MARCXML."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from triplecat.formats.xml.stream import Element, children, line_of, local_name, text_in

# Marks of writing direction, and those with which MARC brackets words that are not sorted by.
_INVISIBLE = re.compile("[\x88\x89\x98\x9c\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
# What MARC-8 has no code for is written as XML would write it, and often stays so in UTF-8.
# An accent that stood before such a reference has been put on its ampersand.
_REFERENCE = re.compile(
    r"&([\u0300-\u036f]*)#x(?!00[01]|D[89A-F]|FFF[EF])([0-9A-F]{4})(?:%x)?;", re.I
)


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


def legible(text: str) -> str:
    """A subfield with whole letters, and without invisible marks, which hide punctuation."""
    if text.isascii() and "&#" not in text:
        return text
    text = _REFERENCE.sub(lambda found: chr(int(found[2], 16)) + found[1], text)
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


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
            parts = [(part.get("code", "?"), legible(text_in(part))) for part in children(child)]
            record.fields.append(MarcField(tag, line, indicators, parts))
    return record
