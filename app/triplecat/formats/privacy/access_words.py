"""The headings and values with which sources mark records as open or private.

Case, accents and punctuation do not count, so a hyphen here stands for a space too.
"""

from itertools import product
from typing import NamedTuple

from triplecat.formats.names import keys_of
from triplecat.model.description import Access

_OPEN, _SHUT = Access.PUBLIC, Access.PRIVATE


class MarkRule(NamedTuple):
    """What each sort of value means under a heading. None is no mark.

    A word of `OPEN` or `CLOSED` means the same under all of them.
    """

    yes: Access | None
    no: Access | None
    empty: Access | None
    other: Access | None

    @property
    def is_switch(self) -> bool:
        """Whether its values are nothing but marks, and never describe the record."""
        return self.other is not None


IS_PUBLIC = MarkRule(yes=_OPEN, no=_SHUT, empty=_SHUT, other=_SHUT)
IS_PRIVATE = MarkRule(yes=_SHUT, no=_OPEN, empty=_OPEN, other=_SHUT)
ACCESS = MarkRule(yes=_OPEN, no=_SHUT, empty=None, other=_SHUT)
# Level 1 may be the most open or the least.
LEVEL = MarkRule(yes=_SHUT, no=_SHUT, empty=None, other=_SHUT)
# It is as often a year, a publisher or an address as it is a switch.
PUBLISHED = MarkRule(yes=_OPEN, no=_SHUT, empty=None, other=None)
RESTRICTIONS = MarkRule(yes=_SHUT, no=None, empty=None, other=None)
STATEMENT = MarkRule(yes=None, no=None, empty=None, other=None)

_HEADINGS = {
    IS_PUBLIC: """public publish visible publicly-visible make-public publication-status
        publish-status published-status publish-on-web publish-online publish-to-web web-publish
        show-online show-on-web public-access öffentlich sichtbar veröffentlichen freigabe
        freigegeben publique publier statut-de-publication público pública publicar visível
        pubblico pubblica visibile openbaar publiek zichtbaar publiceren offentlig publik synlig
        julkinen publiczny veřejné nyilvános δημόσιο δημόσια публичный""",
    IS_PRIVATE: """private restricted hidden hide suppress suppressed suppress-from-opac
        opac-suppress confidential confidentiality sensitive secret privacy staff-only internal
        internal-only internal-use-only unpublished non-public not-public do-not-publish
        not-for-publication withheld restricted-access access-restricted privat vertraulich gesperrt
        versteckt verborgen intern nicht-öffentlich privé privée confidentiel confidentielle
        restreint masqué caché privado privada confidencial restringido restrito oculto privato
        riservato nascosto vertrouwelijk afgeschermd niet-openbaar dold skjult fortrolig
        konfidentiell yksityinen salainen prywatny poufne ukryty soukromé neveřejné bizalmas
        ιδιωτικό απόρρητο εμπιστευτικό κρυφό скрыто конфиденциально""",
    ACCESS: """access visibility access-status record-access record-visibility public-private
        public-or-private private-public zugang zugriff sichtbarkeit accès visibilité acceso
        visibilidad acesso visibilidade accesso visibilità toegang zichtbaarheid openbaarheid
        åtkomst synlighet tilgang adgang synlighed näkyvyys dostęp widoczność přístup viditelnost
        hozzáférés acces πρόσβαση ορατότητα доступ видимость""",
    LEVEL: """access-level access-type security-level privacy-level visibility-level zugriffsstufe
        niveau-d-accès nivel-de-acceso nível-de-acesso livello-di-accesso toegangsniveau""",
    PUBLISHED: """published online veröffentlicht publié publiée publicado pubblicato gepubliceerd
        publicerad publisert julkaistu opublikowany δημοσιευμένο опубликовано""",
    RESTRICTIONS: """restriction restrictions access-restriction access-restrictions closed draft
        zugangsbeschränkung restrictions-d-accès restricciones restrizioni beperkingen""",
    STATEMENT: """access-rights access-condition access-conditions conditions-governing-access
        status record-status post-status statut estado stato zugriffsrechte droits-d-accès
        derechos-de-acceso""",
}
# Systems' own switches for their public site. EMu's is AdmPublishWebNoPassword.
_SITE_SWITCHES = {
    IS_PUBLIC: """adm-publish-web-no-password web-include web-visible web-ready web-approved
        web-display web-export web-publication publish-to-ehive""",
    IS_PRIVATE: "web-exclude web-suppress not-for-web",
}
# Others are made of a verb, a preposition and a site, as "Include in web export" is.
_SITE_VERBS = {
    IS_PUBLIC: "publish show display include visible ready approved",
    IS_PRIVATE: "hide hidden suppress exclude do-not-publish do-not-show do-not-display",
}
_PREPOSITIONS = ("", "on", "onthe", "to", "tothe", "in", "for", "from")
_SITES = keys_of("web website web-export internet online opac portal public-site")
RULES = {
    key: rule
    for rule, names in (*_HEADINGS.items(), *_SITE_SWITCHES.items())
    for key in keys_of(names)
} | {
    "".join(parts): rule
    for rule, verbs in _SITE_VERBS.items()
    for parts in product(keys_of(verbs), _PREPOSITIONS, _SITES)
}

# A heading with the word "embargo" in it is one of these too, unless it has one of `ASIDES`.
EMBARGOES = keys_of(
    """closed-until restricted-until private-until hidden-until confidential-until sperrfrist
    sperrfrist-bis sperrfristende schutzfrist schutzfristende gesperrt-bis communicable-à-partir-de
    fermé-jusqu-au cerrado-hasta riservato-fino-al gesloten-tot openbaar-vanaf karenstid
    εμπάργκο κλειστό-έως эмбарго"""
)
ASIDES = keys_of("reason note notes comment start begin from type by during after grund motif")

YES = keys_of(
    "yes y true t 1 1.0 x on ja j wahr oui o vrai sí s sim verdadero vero waar kyllä tak ano igen "
    "da ναι да"
)
NO = keys_of(
    "no n false f 0 0.0 off none nein falsch keine non faux aucun aucune falso não ninguna nessuno "
    "nee onwaar geen nej nei ingen ei nie ne nem nu όχι нет no-embargo not-embargoed"
)
EMPTY = keys_of("null n/a nan")
OPEN = keys_of(
    """open public published publish visible open-access public-access publicly-available
    unrestricted not-restricted no-restriction no-restrictions open-to-all open-to-the-public
    open-for-research everyone anyone anonymous free online öffentlich offen frei frei-zugänglich
    freigegeben veröffentlicht sichtbar publique ouvert libre accès-libre libre-accès publié publiée
    público pública abierto acceso-abierto publicado aberto livre acesso-aberto visível pubblico
    pubblica aperto libero accesso-aperto pubblicato visibile openbaar publiek vrij zichtbaar
    gepubliceerd offentlig publik öppen åpen åben publicerad julkinen avoin publiczny otwarty
    veřejné veřejný nyilvános δημόσιο δημόσια ανοικτό ανοιχτό ανοικτή ελεύθερη открытый публичный"""
)
CLOSED = keys_of(
    """private closed restricted hidden suppressed confidential secret sensitive internal
    internal-only internal-use-only staff staff-only draft pending unpublished withheld non-public
    not-public do-not-publish no-access closed-access restricted-access privat vertraulich gesperrt
    intern entwurf nicht-öffentlich privé privée confidentiel restreint fermé brouillon
    non-communicable privado privada confidencial restringido restrito cerrado borrador rascunho
    privato riservato bozza vertrouwelijk gesloten niet-openbaar sekretess fortrolig salainen
    prywatny poufne neveřejné bizalmas ιδιωτικό απόρρητο εμπιστευτικό κλειστό закрытый"""
)
# Closed, until a date that another field may give.
EMBARGOED = keys_of("embargo embargoed embargoed-access under-embargo sous-embargo embargado")

# The words of phrases such as "Closed until 2055".
SHUT = EMBARGOED | keys_of(
    """closed restricted confidential sealed withheld gesperrt vertraulich geschlossen
    eingeschränkt sperrfrist schutzfrist fermé fermée restreint restreinte confidentiel
    incommunicable cerrado cerrada restringido restringida embargada confidencial fechado fechada
    restrito restrita chiuso chiusa riservato riservata gesloten beperkt vertrouwelijk stängd
    sekretess spärrad stengt sperret lukket klausulert suljettu salainen zamknięty zastrzeżone
    uzavřeno zárolt κλειστό κλειστή απόρρητο εμπάργκο закрыто закрытый эмбарго"""
)
UNTIL = keys_of(
    """until till til through bis jusqu jusque hasta até fino tot indtil inntil do έως μέχρι до"""
)
# These may stand between such a word and its date.
ARTICLES = keys_of("the zum en au à el al a o ao met το την τις")
NEGATIONS = keys_of("not no never nicht keine non pas não niet geen ej inte ikke ei nie nem δεν не")
