"""Makes a term of a source's value, in its usual form where there is no doubt what is meant."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from urllib.parse import quote, urljoin

from triplecat.formats import dates
from triplecat.formats.source_record import Fidelity, SourceValue
from triplecat.model.dates import DateFault, read_date
from triplecat.model.namespaces import DC, DCTERMS, EDM, RDF, SKOS, TC, XSD
from triplecat.model.terms import is_absolute_iri, literal, node, plain, primary_language
from triplecat.profiles.ontology import element_of
from triplecat.profiles.vocabularies import concept_of, short_code, vocabulary

_ADDRESSES = {EDM.isShownAt, EDM.isShownBy, EDM.object, EDM.hasView, RDF.type}
_MAY_LINK = {DC.subject, DC.relation, DC.source, DC.coverage, DC.type, DC.creator, DC.contributor}
_LICENCES = {EDM.rights, DCTERMS.license}
_TAG = re.compile(r"[a-z]{2,3}(-[a-z0-9]{2,8})*", re.I | re.A)
_WEB_ADDRESS = re.compile(r"https?://\S+")
_LEXICAL_FORMS = {
    XSD.date: r"-?\d{4}-\d\d-\d\d",
    XSD.dateTime: r"-?\d{4}-\d\d-\d\dT.+",
    XSD.gYearMonth: r"-?\d{4}-\d\d",
    XSD.gYear: r"-?\d{4}",
    XSD.integer: r"[+-]?\d+",
    XSD.decimal: r"[+-]?\d*\.?\d+",
    XSD.boolean: "true|false",
}
_EXPONENT_FORM = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")
_SAFE = "%/:?#@!$&'()*+,;=~"


@dataclass(frozen=True)
class ValueForm:
    """What a profile asks of a property's values."""

    datatypes: tuple[str, ...] = ()
    is_link: bool = False


class Normaliser:
    """Makes RDF terms of a source's values: dates, languages, licences, types and links."""

    def __init__(
        self, base: str, forms: Mapping[str, ValueForm], doubt: Callable[[str, int], None]
    ) -> None:
        """`doubt` is told, with the line, of a value that was kept as given for a reason."""
        self._base = base
        self._forms = forms
        self._doubt = doubt

    def term(self, value: SourceValue, fidelity: Fidelity) -> str:
        """The term for a value, changed no more than `fidelity` allows."""
        predicate, text, line, language, is_link, datatype = value
        if text[:1].isdigit() and not datatype:
            self._check_number(value)
        if fidelity is not Fidelity.EXACT and not datatype:
            usual = _usual(predicate, text, fidelity) if len(text) < 2000 else None
            if usual:
                text = plain(usual)
                is_link = usual.startswith("<")
                language = None
            elif _is_date(predicate) and dates.is_ambiguous(text):
                self._doubt(
                    "A date was kept as given, since its day and month could be either way round "
                    "or its century is missing. A mapping can name the format",
                    line,
                )
            if form := self._forms.get(predicate):
                is_link = is_link or (form.is_link and is_absolute_iri(text))
                datatype = None if language else _datatype(text, form.datatypes)
        if is_link and (link := self.link(text)):
            return link
        if datatype or not language:
            return literal(text, datatype=datatype or "")
        if not (tag := _language_tag(language, fidelity)):
            self._doubt(f"The language tag '{language[:20]}' is not valid, and was left off", line)
        return literal(text, tag)

    def _check_number(self, value: SourceValue) -> None:
        """Points out what a spreadsheet program makes of long numbers and of dates."""
        if _EXPONENT_FORM.fullmatch(value.text):
            self._doubt(
                "A value has an exponent, as in 9.78014E+12. A spreadsheet program may have "
                "rounded a long number. Format its column as text, and enter it again",
                value.line,
            )
        elif _is_date(value.predicate) and _is_day_number(value.text):
            self._doubt(
                "A date was kept as given, but looks like a spreadsheet's serial number for a day. "
                "Format its column as dates, and save the file again",
                value.line,
            )

    def link(self, text: str) -> str | None:
        """The term for an IRI, which may be relative, or a blank node; None if it is neither."""
        if text.startswith("_:"):
            return "_:" + re.sub(r"[^a-zA-Z0-9]", lambda found: f"x{ord(found[0]):x}", text[2:])
        if is_absolute_iri(text):
            return node(text)
        try:
            iri = _escaped(urljoin(self._base, text))
        except ValueError:
            return None
        return node(iri) if is_absolute_iri(iri) else None


def _escaped(iri: str) -> str:
    """Percent-encodes the spaces, brackets and the like that people write in addresses."""
    iri = re.sub(r"%(?![0-9A-Fa-f]{2})", "%25", iri)
    return re.sub(r"[\x00-\x7f]+", lambda found: quote(found[0], _SAFE), iri)


@cache
def _is_date(predicate: str) -> bool:
    return element_of(predicate) == DC.date or predicate in (TC.closedUntil, TC.expires)


def _is_day_number(text: str) -> bool:
    """Whether a date may be a count of days since 1900, as a spreadsheet program keeps it."""
    fault = read_date(text).fault
    return fault is DateFault.SERIAL_NUMBER or (
        fault is DateFault.OTHER_CALENDAR and text.isdigit()
    )


@lru_cache(20_000)
def _usual(predicate: str, text: str, fidelity: Fidelity) -> str | None:
    """The term for a value that is controlled or is a link."""
    element = element_of(predicate)
    is_tidied = fidelity is Fidelity.TIDY
    if predicate == EDM.type:
        return literal(text.upper())
    if predicate in _ADDRESSES:
        if not text.startswith(("http://", "https://")):
            return None
        iri = _escaped(text)
        return node(iri) if is_absolute_iri(iri) else None
    if _is_date(predicate):
        usual = dates.normalised(text)
        return literal(usual) if usual != text or (is_tidied and usual[:4].isdigit()) else None
    if element == DC.language:
        code = _language(text, fidelity)
        return literal(code) if code else None
    if predicate in _LICENCES or (element == DC.rights and is_tidied):
        return _licence(text, is_named=predicate in _LICENCES)
    if not is_tidied:
        return None
    if element == DC.identifier:
        return literal(text)
    if predicate in (DC.type, DCTERMS.type) and (concept := concept_of(DC.type, literal(text))):
        return literal(short_code(concept))
    is_link = element in _MAY_LINK and _WEB_ADDRESS.fullmatch(text) and is_absolute_iri(text)
    return node(text) if is_link else None


def _licence(text: str, *, is_named: bool) -> str | None:
    """The IRI of a licence. Unless its field `is_named` for licences, "unknown" is no code."""
    address = re.sub(r"/(?:deed|legalcode)[\w.-]*$|\?language=\w+$", "/", text).replace("//", "/")
    address = address.replace(":/", "://").replace(
        "rightsstatements.org/page/", "rightsstatements.org/vocab/"
    )
    spelling = re.sub(r"://www\.(?=creativecommons|rightsstatements)", "://", address)
    is_code = is_named or re.match(r"(?i)https?:|CC[ 0-]", text)
    if is_code and (concept := concept_of(DC.rights, literal(spelling))):
        return concept
    return node(text) if _WEB_ADDRESS.fullmatch(text) and is_absolute_iri(text) else None


def _language(text: str, fidelity: Fidelity) -> str | None:
    """The usual code for a language's code or name, or None to keep it as given."""
    tag = text.replace("_", "-")
    if _TAG.fullmatch(tag) and (concept := concept_of(DC.language, literal(tag))):
        region = tag.partition("-")[2]
        if fidelity is Fidelity.FAITHFUL and tag == text:
            return None
        region = region.upper() if len(region) == 2 else region
        return "-".join(filter(None, (short_code(concept), region)))
    concept = concept_of(DC.language, literal(text))
    named = {concept} if concept else _languages_by_name().get(text.casefold(), set())
    return short_code(next(iter(named))) if len(named) == 1 else None


@cache
def _languages_by_name() -> dict[str, set[str]]:
    from babel import Locale

    found = defaultdict[str, set[str]](set)
    for concept, label in vocabulary("languages").pairs(SKOS.prefLabel):
        found[plain(label).casefold()].add(concept)
    # ISO's names are often not the everyday ones, as with "Modern Greek (1453-)".
    for code, name in Locale("en").languages.items():
        if len(code) == 2 and (everyday := concept_of(DC.language, literal(code))):
            found[name.casefold()] = {everyday}
    return found


@lru_cache(1024)
def _language_tag(language: str, fidelity: Fidelity) -> str | None:
    tag = language.strip().replace("_", "-")
    if fidelity is not Fidelity.EXACT and not _TAG.fullmatch(tag):
        tag = _language(tag, Fidelity.TIDY) or ""
    if tag and fidelity is Fidelity.TIDY:
        tag = "-".join([primary_language(tag), *tag.split("-")[1:]])
    try:
        literal("", tag or "?")
    except ValueError:
        return None
    return tag


def _datatype(text: str, datatypes: tuple[str, ...]) -> str | None:
    """The first of the datatypes that the text is a spelling of."""
    fitting = (d for d in datatypes if re.fullmatch(_LEXICAL_FORMS.get(d, "(?s).*"), text))
    return next(fitting, None)
