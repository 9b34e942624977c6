"""Tells the headings of fields that are for staff: shelves, donors, valuations and notes."""

import re
from collections.abc import Sequence

from triplecat.formats.names import keys_of, words_of
from triplecat.model.namespaces import TC

STAFF_PROPERTIES = (TC.shelfLocation, TC.donor, TC.valuation, TC.internalNote)

_NOTES = """note notes comment comments remark remarks memo description notiz notizen bemerkung
    bemerkungen anmerkung anmerkungen kommentar remarque remarques commentaire nota notas
    observaciones notitie notities opmerking opmerkingen σημείωση σημειώσεις"""
_INTERNAL = """internal staff private confidential admin administrative nonpublic non curator
    curators curatorial cataloguer cataloguers cataloger catalogers archivist archivists registrar
    intern interne interner internes interna internas privée privées privada privadas riservate
    εσωτερική εσωτερικές"""
# A property, and groups of words. A heading names the property if it has a word of each group.
_WORDS = [
    (TC.internalNote, _NOTES, _INTERNAL),
    (TC.internalNote, "internalnote internalnotes staffnote staffnotes privatenote privatenotes"),
    # DSpace records there who submitted and approved an item, with their addresses.
    (TC.internalNote, "dc", "description", "provenance"),
    (
        TC.valuation,
        """valuation valuations price prices cost appraisal preis kaufpreis ankaufspreis schätzwert
        versicherungswert prix precio tasación preço prezzo prijs aankoopprijs taxatie
        verzekerde verzekeringswaarde pris cena""",
    ),
    (
        TC.valuation,
        "value valeur valor valore αξία",
        """insurance insured estimated appraised market purchase replacement current monetary
        assurance estimée seguro estimado assicurativo ασφαλιστική""",
    ),
    (
        TC.donor,
        """donor donors donated lender depositor vendor spender stifter schenker schenkerin
        leihgeber donateur donatrice donante doador donatore givare darczyńca δωρητής даритель""",
    ),
    (TC.donor, "acquisition acquired purchased bought received", "source from"),
    (TC.donor, "given gifted lent bequeathed deposited", "by"),
    (
        TC.shelfLocation,
        """shelving standort lagerort aufbewahrungsort regal emplacement ubicación ubicazione
        collocazione standplaats bewaarplaats placering""",
    ),
    (
        TC.shelfLocation,
        "location locations",
        "shelf storage store current home permanent normal physical box room stack temporary",
    ),
    (TC.shelfLocation, "shelf box drawer cabinet rack storage", "number no nr position place unit"),
]
_GROUPS = [(term, [keys_of(group) for group in groups]) for term, *groups in _WORDS]
# These say it only as a whole heading: a shelf mark is an identifier, and a bounding box a place.
_WHOLE = dict.fromkeys(
    keys_of("shelf storage box drawer cabinet rack shelflocation storagelocation"), TC.shelfLocation
)
_MOST_WORDS = 6

_STORAGE = keys_of(
    """shelf shelves box boxes bin rack bay aisle drawer cabinet cupboard case folder crate room
    store stores storeroom strongroom storage stack stacks vault safe basement attic warehouse
    offsite office gallery display depot magazin regal schrank kiste karton raum réserve étagère
    boîte caja estante almacén scaffale deposito kast doos plank"""
)
_COORDINATES = re.compile(r"\d[.,]\d+\W+\d+[.,]\d|°|north=|://")


def staff_property(heading: str) -> str | None:
    """The staff-only property that a heading in everyday words stands for."""
    words = words_of(heading)
    if len(words) > _MOST_WORDS:
        return None
    named = (term for term, groups in _GROUPS if not any(g.isdisjoint(words) for g in groups))
    return _WHOLE.get("".join(words)) or next(named, None)


def is_shelf_code(text: str) -> bool:
    """Whether a location is such as `KHW66C` or `Box 12`, and unlike `12 High Street`."""
    text = text[:200]
    if not re.search(r"\d", text) or _COORDINATES.search(text):
        return False
    words = words_of(text)
    has_name = any(word.isalpha() and len(word) > 3 for word in words)
    return not has_name or not _STORAGE.isdisjoint(words)


def holds_shelves(locations: Sequence[str]) -> bool:
    """Whether a column of locations says where things are stored, and not what they show."""
    stored = sum(
        is_shelf_code(text) or not _STORAGE.isdisjoint(words_of(text[:200])) for text in locations
    )
    # A place that is withheld can be published later, so doubt counts for shelves.
    return 4 * stored >= len(locations)
