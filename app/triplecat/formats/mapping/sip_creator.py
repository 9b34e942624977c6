"""Reads the text mappings of Europeana's SIP-Creator. Their Groovy is matched, and never run."""

import re
from dataclasses import dataclass, replace

from triplecat.formats.mapping.rules import Mapping, MappingRule, SourceFormat
from triplecat.formats.tabular.column_headings import field_named
from triplecat.model.errors import InputError
from triplecat.model.namespaces import EDM
from triplecat.model.problem import Problem

_ROOT = re.compile(r"^[ \t]*//[ #]*RecordRoot +(\S+)", re.M)
_CONSTANT = re.compile(r"^[ \t]*//[ #]*ConstantField +(\w+)(.*)", re.M)
_QUOTED = r"'((?:[^'\\\n]|\\.)*)'"
_VALUE_MAP = re.compile(
    r"/\* ValueMap \*/ def (\w+?)(?:Map)? *= *\[((?:'(?:[^'\\\n]|\\.)*+'|[^'\[\]])*+)\]"
)
# A block whose end is missing stops at the next.
_BLOCK = re.compile(r"^[ \t]*//<<<[ \t]*(\S+)(.*?)(?=^[ \t]*//(?:>>>|<<<)|\Z)", re.M | re.S)
_EACH = re.compile(r"input((?:\.\w+)+)\.each ?\{ ?(.*?) ?\}")
_FOR = re.compile(r"for ?\( ?(\w+) in (.*?) ?\) ?\{ ?(.*?) ?\}")
_OUTPUT = re.compile(r"(\w+)\.(\w+)(?: (.+)|\( ?(.+?) ?\))")
_CALL = re.compile(r"(\w+)\( ?(.+?) ?\)(\[0\])?")
_INPUT = re.compile(r"input((?:\.\w+)+)(\[0\])?")
_RESOLVER = "http://www.europeana.eu/resolve/record"
_MAX_BLOCK = 1000


def recognises(text: str) -> bool:
    return bool(_ROOT.search(text)) or text.lstrip().startswith("// SIP-Creator")


def read(text: str, name: str, notes: list[Problem]) -> Mapping:
    """Makes a rule of each block whose code is understood, and a note of each other."""
    if not (root := _ROOT.search(text)):
        raise InputError("The mapping has no line '// ## RecordRoot'.", name)
    tables = {
        found[1]: {
            _unquoted(key): _unquoted(value)
            for key, value in re.findall(rf"{_QUOTED} *: *{_QUOTED}", found[2])
            # An empty entry leaves the value as it is.
            if value
        }
        for found in _VALUE_MAP.finditer(text)
    }
    constants = {name: value.strip() for name, value in _CONSTANT.findall(text)}
    code = _Code(constants, tables)
    rules = []
    for block in _BLOCK.finditer(text):
        line = text.count("\n", 0, block.start()) + 1
        body = " ".join(block[2].split())
        rule = len(body) <= _MAX_BLOCK and code.statement(body, MappingRule(to="", line=line), {})
        if rule and field_named(rule.to, {}):
            rules.append(rule)
        else:
            why = "it is no field of ESE" if rule else "its code is of no form that is understood"
            message = f"The block for {block[1]} was skipped: {why}."
            notes.append(Problem(message=message, file=name, line=line))
    if not rules:
        raise InputError("The mapping has no block that can be used.", name)
    return Mapping(
        name=name,
        format=SourceFormat.XML,
        rules=tuple(rules),
        records=(re.split("[}/:]", root[1])[-1],),
        usual_class=EDM.ProvidedCHO,
    )


@dataclass
class _Code:
    """Translates the Groovy of a mapping's blocks into rules."""

    constants: dict[str, str]
    tables: dict[str, dict[str, str]]

    def statement(
        self, code: str, blank: MappingRule, variables: dict[str, MappingRule]
    ) -> MappingRule | None:
        """The rule for a statement. `variables` has the values of each loop's variable."""
        if (found := _EACH.fullmatch(code)) and not variables:
            return self.statement(found[2], blank, {"it": replace(blank, sources=_path(found[1]))})
        if found := _FOR.fullmatch(code):
            values = self._expression(found[2], blank, variables)
            return values and self.statement(found[3], blank, {found[1]: values})
        if found := _OUTPUT.fullmatch(code):
            values = self._expression(found[3] or found[4], blank, variables)
            return values and replace(values, to=f"{found[1]}:{found[2]}")
        return None

    def _expression(
        self, code: str, blank: MappingRule, variables: dict[str, MappingRule]
    ) -> MappingRule | None:
        if code in variables:
            return variables[code]
        if found := re.fullmatch(_QUOTED, code) or re.fullmatch(r'"([^"$\\]*)"', code):
            return replace(blank, constants=(_unquoted(found[1]),))
        if code in self.constants:
            return replace(blank, constants=(self.constants[code],))
        if found := _INPUT.fullmatch(code):
            path = _path(found[1])
            return replace(blank, sources=(f"({path[0]})[1]",) if found[2] else path)
        found = _CALL.fullmatch(code)
        values = found and self._expression(found[2], blank, variables)
        if not (found and values) or values.years or values.is_hashed:
            return None
        if found[1] == "extractYear":
            # Of each value the first year, and not the first of all.
            is_each = found[3] and values.sources
            each = {"each": values.sources[0], "sources": (".",)} if is_each else {}
            return replace(values, years=True, first=bool(found[3]), **each)  # type: ignore[arg-type]
        if found[1] == "createEuropeanaURI" and not found[3]:
            collection = self.constants.get("collectionId", "")
            return replace(values, is_hashed=True, template=f"{_RESOLVER}/{collection}/{{}}")
        if found[1] in self.tables and not (found[3] or values.table):
            return replace(values, table=self.tables[found[1]])
        return None


def _path(variable: str) -> tuple[str]:
    """The XPath for a variable: `.a.dc_title` is the child `dc:title` of `a`."""
    names = variable.strip(".").split(".")
    return ("/".join(f"*[translate(@_name, ':-.', '___') = '{name}']" for name in names),)


def _unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)
