"""The steps by which one rule of a mapping makes values of what its paths find."""

import re
from collections.abc import Iterator
from hashlib import sha1

from triplecat.formats import dates
from triplecat.formats.document import Document
from triplecat.formats.mapping.record_views import Lookup, RecordView
from triplecat.formats.mapping.rules import ANY, Condition, MappingRule
from triplecat.formats.mapping.text_patterns import extracted
from triplecat.formats.xml.xpath import ExtractedValue, without_markup


def holds(conditions: tuple[Condition, ...], lookup: Lookup) -> bool:
    """Whether a record, or a part of one, meets all the conditions."""
    return all(_has_value(each, lookup) != each.is_negated for each in conditions)


def _has_value(condition: Condition, lookup: Lookup) -> bool:
    texts = {value.text.casefold() for value in lookup(condition.path)}
    if condition.values is None:
        return bool(texts - {"false"})
    if not texts:
        return "" in condition.values
    return ANY in condition.values or not texts.isdisjoint(condition.values)


def rule_values(
    rule: MappingRule, source: RecordView, document: Document
) -> Iterator[tuple[str, ExtractedValue]]:
    """The values that one rule gives for one record, each with the name of its field."""
    for lookup in source.groups(rule.each):
        if not holds(rule.conditions, lookup):
            continue
        found = [ExtractedValue(text, source.line) for text in rule.constants]
        found += [value for path in (*rule.sources, *rule.columns) for value in lookup(path)]
        if not found:
            continue
        if rule.language_from and (languages := lookup(rule.language_from)):
            found = [value._replace(language=languages[0].text) for value in found]
        parts = [v._replace(text=text) for v in found for text in _split(v.text, rule)]
        fields = _fields(rule, lookup, len(parts))
        chosen = []
        for field, part in zip(fields, parts, strict=True):
            if field is None and part.text:
                document.leave_out(_unchosen(rule, lookup))
            elif field:
                texts = filter(None, _changed(part, rule, document))
                chosen += [(field, part._replace(text=text)) for text in texts]
        if chosen and rule.join is not None:
            field, first = chosen[0]
            chosen = [(field, first._replace(text=rule.join.join(v.text for _, v in chosen)))]
        for field, value in chosen[:1] if rule.first else chosen:
            text = sha1(value.text.encode()).hexdigest().upper() if rule.is_hashed else value.text
            yield field, value._replace(text=(rule.template or "{}").replace("{}", text))


def _split(text: str, rule: MappingRule) -> list[str]:
    parts = [without_markup(text) if rule.html else text]
    for separator in rule.split:
        parts = [piece for part in parts for piece in part.split(separator)]
    return [part.strip() for part in parts]


def _fields(rule: MappingRule, lookup: Lookup, count: int) -> list[str | None]:
    """The field for each of so many values. Lists of one length are paired, place by place."""
    if not rule.by:
        return [rule.to] * count
    kinds = [text for path in rule.by for v in lookup(path) for text in _split(v.text, rule)]
    if rule.extract_by:
        kinds = [extracted(kind, rule.extract_by) for kind in kinds]
    if rule.split and len(kinds) == count:
        return [_choice(rule, [kind]) for kind in kinds]
    return [_choice(rule, kinds)] * count


def _choice(rule: MappingRule, kinds: list[str]) -> str | None:
    """The field for the first of `kinds` that the rule's table has."""
    kinds = [kind for kind in kinds if kind] or [""]
    keys = (*(kind.casefold().rstrip(".,") for kind in kinds), ANY)
    field = next((rule.choices[key] for key in keys if key in rule.choices), None)
    return (kinds[0] or None) if field == ANY else field


def _unchosen(rule: MappingRule, lookup: Lookup) -> str:
    kinds = [value.text[:40] for path in rule.by for value in lookup(path)]
    return f"{rule.source_name} as '{kinds[0] if kinds else ''}'"


def _changed(value: ExtractedValue, rule: MappingRule, document: Document) -> list[str]:
    """Applies the rule's patterns, trimming, table, date formats and years to a value."""
    text = extracted(value.text, rule.extract) if rule.extract else value.text
    text = text.strip(rule.trim + " ") if rule.trim else text
    if text and rule.table:
        if text not in rule.table and ANY not in rule.table:
            message = f"A value for {rule.to} is not in its table, and was kept as given"
            document.tally(message, value.line)
        replacement = rule.table.get(text, rule.table.get(ANY, text))
        text = text if replacement == ANY else replacement
    if text and rule.dates:
        read = next(filter(None, (dates.by_pattern(text, p) for p in rule.dates)), None)
        if not read:
            message = f"A value for {rule.to} fits no date format, and was kept as given"
            document.tally(message, value.line)
        text = read or text
    return re.findall(r"(?<!\d)\d{4}(?!\d)", text) if rule.years else [text]
