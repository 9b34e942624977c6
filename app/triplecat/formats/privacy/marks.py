"""Finds a source's own marks of access in rows and elements, and decides what they mean."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from triplecat.formats import dates
from triplecat.formats.document import Document, RecordState
from triplecat.formats.names import key_of, words_of
from triplecat.formats.privacy import access_words as words
from triplecat.formats.privacy.access_words import MarkRule
from triplecat.formats.source_record import Fidelity, SourceMark, SourceRecord, SourceValue
from triplecat.formats.xml.stream import Element, children, line_of, local_name, text_in
from triplecat.model.dates import read_w3cdtf
from triplecat.model.description import Access
from triplecat.model.namespaces import DCTERMS, TC
from triplecat.model.problem import Severity

_LONGEST = 200
_REMARK = re.compile(r"\[.*?\]|\(.*?\)|@[\w-]+$")
_LEADING_WORDS = ("field", "is", "item", "record")
_TICKS = ("✓", "✔", "☑", "✅", "+")
_PLAIN_WORDS = words.YES | words.NO | words.OPEN | words.CLOSED | words.EMBARGOED
_WORD = re.compile(r"[^\W_]+")
_CLAUSE_END = re.compile(r"[.,;:(–—]| - ")
_W3CDTF = re.compile(r"\d{4}(-\d\d(-\d\d(T.+)?)?)?")


@lru_cache(4096)
def rule_for(name: str) -> MarkRule | None:
    """How to read the values under a heading or element of this name, if they may be marks."""
    if is_embargo(name):
        return words.IS_PRIVATE
    return next((words.RULES[key] for key in _keys(name) if key in words.RULES), None)


@lru_cache(4096)
def is_embargo(name: str) -> bool:
    """Whether a heading names the end of an embargo, or asks if there is one."""
    parts = words_of(name) if len(name) < _LONGEST else []
    if any(part.startswith("embargo") for part in parts):
        return words.ASIDES.isdisjoint(parts)
    return not words.EMBARGOES.isdisjoint(_keys(name))


def _keys(name: str) -> Iterator[str]:
    """The keys of a name: whole, without its namespace, and without words such as "is"."""
    if len(name) >= _LONGEST:
        return
    bare = _REMARK.sub("", name).strip(" .:<>")
    yield key_of(bare)
    parts = words_of(re.split(r"[:.#}]|(?<=\S)/(?=\S+$)", bare)[-1])
    # The status of a copy or a review is not that of the record.
    if parts != ["status"]:
        yield "".join(parts)
    while len(parts) > 1 and parts[0] in _LEADING_WORDS:
        parts = parts[1:]
        yield "".join(parts)


def _word(text: str) -> str:
    """The key of a value. It is empty for no value, and `?` for one that is plainly no word."""
    text = text.strip()
    if text in _TICKS:
        return "yes"
    if not text.strip("-–—"):
        return ""
    if "?" in text or len(text) > _LONGEST:
        return "?"
    # Vocabularies of access rights have the word at the end of an address.
    key = key_of(re.sub(r"^(?:info:|https?:)\S*[/#]", "", text))
    return "" if key in words.EMPTY else key or "?"


def access_of(text: str, rule: MarkRule = words.LEVEL) -> Access | None:
    """What one value asks for. The default rule is that of `tc:access`."""
    word = _word(text)
    if not word:
        return rule.empty
    if word in words.CLOSED or word in words.EMBARGOED:
        return Access.PRIVATE
    if word in words.OPEN:
        return Access.PUBLIC
    if word in words.YES:
        return rule.yes
    if word in words.NO:
        return rule.no
    return Access.PRIVATE if _is_closing_phrase(text, rule) else rule.other


def _is_closing_phrase(text: str, rule: MarkRule) -> bool:
    """Whether it is such as "Closed until 2055" or "Restricted: personal data"."""
    if _after_until(text) is not None:
        return True
    first, *rest = words_of(_CLAUSE_END.split(text[:_LONGEST])[0]) or [""]
    # Under a heading that may be about anything, "Closed circuit" is no mark.
    is_whole = not rest or any(word.isdigit() for word in rest[:3])
    return first in words.SHUT and (is_whole or rule is words.RESTRICTIONS)


def _after_until(text: str) -> str | None:
    """What follows the words "closed until" or their like, if a text has them."""
    found = list(_WORD.finditer(text[:_LONGEST]))
    keys = [key_of(each[0]) for each in found]
    for at in range(1, len(keys)):
        is_denied = at > 1 and keys[at - 2] in words.NEGATIONS
        if keys[at - 1] in words.SHUT and keys[at] in words.UNTIL and not is_denied:
            rest = (found[n] for n in range(at + 1, len(keys)) if keys[n] not in words.ARTICLES)
            return next((text[each.start() :].rstrip(". ") for each in rest), "")
    return None


def _phrase_end(mark: SourceMark) -> str | None:
    """The date in a remark such as "Closed until 2055", if it is plainly one."""
    rest = None if mark.rule.is_switch else _after_until(mark.text)
    end = dates.normalised(rest) if rest else ""
    return end if _W3CDTF.fullmatch(end) and read_w3cdtf(end).span else None


class MarkColumns:
    """The columns of a table that mark its rows."""

    def __init__(
        self, headings: Sequence[str], early: Sequence[list[str]], ignored: Collection[str] = ()
    ) -> None:
        """`early` is the first rows. `ignored` has the keys of headings to leave alone."""
        self._headings = headings
        self._rules: dict[int, MarkRule] = {}
        for at, heading in enumerate(headings):
            rule = None if key_of(heading) in ignored else rule_for(heading)
            cells = (row[at] for row in early if at < len(row))
            if rule is words.PUBLISHED and any(access_of(cell, rule) for cell in cells):
                rule = words.IS_PUBLIC
            if rule:
                self._rules[at] = rule
        # The places of those that hold nothing but marks.
        self.switches = {at for at, rule in self._rules.items() if rule.is_switch}
        self.switches |= {
            at
            for at, rule in self._rules.items()
            if rule is words.RESTRICTIONS
            and any(access_of(row[at], rule) for row in early if at < len(row))
        }

    def closes(self, place: int, cell: str) -> bool:
        """Whether a cell of the column at this place marks its row as private."""
        return place in self._rules and access_of(cell, self._rules[place]) is Access.PRIVATE

    def marks(self, line: int, cells: list[str]) -> list[SourceMark]:
        return [
            SourceMark(self._headings[at], cells[at] if at < len(cells) else "", line, rule)
            for at, rule in self._rules.items()
        ]


def marks_in(record: Element) -> Iterator[tuple[Element, SourceMark]]:
    """The marks in a record's own attributes and in the elements inside it, with their holders."""
    for key, text in record.items():
        if rule := rule_for(name := str(key).rpartition("}")[2]):
            yield record, SourceMark(name, str(text), line_of(record), rule)
    for element in record.iterdescendants("*"):
        if not (rule := rule_for(name := _field_name(element))):
            continue
        leaves = (each for each in element.iter("*") if next(children(each), None) is None)
        stated = (text_in(leaf) or leaf.get("value", "") for leaf in leaves)
        texts = list(dict.fromkeys(filter(None, stated))) or [""]
        for text in texts:
            # Of several values, some are remarks.
            own = rule if len(texts) == 1 or is_embargo(name) else words.STATEMENT
            yield element, SourceMark(name, text, line_of(element), own)


def _field_name(element: Element) -> str:
    """An element's name, or the one that a general element such as `field` has in an attribute."""
    name = local_name(element)
    if name not in ("field", "dcvalue", "column", "property", "meta", "atom"):
        return name
    parts = (element.get(key) for key in ("name", "element", "qualifier"))
    return ".".join(part for part in parts if part and part != "none")


def obey(record: SourceRecord, document: Document) -> None:
    """Gives a record the access and the embargo that its marks ask for, and reports them."""
    marks = [*record.marks, *_marks_among_values(record)]
    if not marks:
        return
    record.values = [value for value in record.values if value.predicate != TC.access]
    dated = [mark for mark in marks if _names_an_end(mark) or _phrase_end(mark)]
    asked = {_close_until(mark, record, document) for mark in dated}
    has_end = record.has(TC.closedUntil)
    for mark in marks:
        word = _word(mark.text)
        says_embargoed = word in words.EMBARGOED or (is_embargo(mark.name) and word in words.YES)
        if mark not in dated and not (says_embargoed and has_end):
            asked.add(_asked_by(mark, document))
    state = record.state or RecordState()
    asked.add(state.access)
    if access := next((each for each in (Access.PRIVATE, Access.PUBLIC) if each in asked), None):
        record.state = state._replace(access=access)


def _marks_among_values(record: SourceRecord) -> Iterator[SourceMark]:
    """The marks that a reader or a mapping gave as values of a property."""
    for value in record.values:
        if value.predicate == TC.access:
            mark = SourceMark("tc:access", value.text, value.line, words.LEVEL)
        elif value.predicate == TC.closedUntil:
            mark = SourceMark("tc:closedUntil", value.text, value.line, words.IS_PRIVATE)
        elif value.predicate == DCTERMS.accessRights and record.fidelity is Fidelity.TIDY:
            mark = SourceMark("dcterms:accessRights", value.text, value.line, words.STATEMENT)
        else:
            continue
        if not any(each.text == mark.text and each.rule == mark.rule for each in record.marks):
            yield mark


def _names_an_end(mark: SourceMark) -> bool:
    """Whether a mark says until when an embargo lasts, and not just whether there is one."""
    if not is_embargo(mark.name):
        return False
    word = _word(mark.text)
    return bool(word) and word not in _PLAIN_WORDS


def _close_until(mark: SourceMark, record: SourceRecord, document: Document) -> Access | None:
    """Adds the end of an embargo to a record. Gives the access to ask for if that is not enough."""
    end = _phrase_end(mark) or dates.normalised(mark.text)
    span = read_w3cdtf(end).span
    is_date = bool(span and _W3CDTF.fullmatch(end))
    if not is_date:
        message = (
            f"A value under '{mark.name}' is not plainly one date, so its record stays closed. "
            "Write it as YYYY-MM-DD"
        )
        document.tally(message, mark.line)
    if any(v.predicate == TC.closedUntil and v.text == mark.text for v in record.values):
        return None
    if span and not is_date:
        # As an embargo, a range would end at its start.
        return Access.PRIVATE
    record.values.append(SourceValue(TC.closedUntil, end, mark.line))
    document.tally(f"'{mark.name}' was obeyed as the end of an embargo", mark.line, Severity.INFO)
    return None


def _asked_by(mark: SourceMark, document: Document) -> Access | None:
    access, word = access_of(mark.text, mark.rule), _word(mark.text)
    if access is Access.PRIVATE:
        is_plain = word in _PLAIN_WORDS or _is_closing_phrase(mark.text, mark.rule)
        if is_plain:
            message = f"'{mark.name}' was obeyed: it marks a record as private"
        else:
            what = "a value that is not plainly open" if word else "no value"
            message = f"'{mark.name}' was obeyed: {what} there marks a record as private"
        document.tally(message, mark.line, Severity.INFO if is_plain else Severity.WARNING)
    elif access is None and mark.rule.is_switch and not mark.name.startswith("tc:"):
        message = f"'{mark.name}' is empty, which does not hide a record"
        document.tally(message, mark.line, Severity.INFO)
    elif access is None and mark.rule is words.RESTRICTIONS and word and word not in words.NO:
        message = f"A remark under '{mark.name}' is not plainly a closure, and hides no record"
        document.tally(message, mark.line)
    # An embargo that is lacking, or a passing remark, is no sign that the source marks its records.
    is_telling = mark.rule.is_switch and not is_embargo(mark.name)
    return access if is_telling or access is Access.PRIVATE else None
