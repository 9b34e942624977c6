"""Writes a channel as RSS 1.0, which is RDF/XML too, and as Atom."""

import html
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import MAXYEAR, MINYEAR
from urllib.parse import urlencode

from triplecat.catalogue.simple_dc import as_text
from triplecat.exports.context import ExportContext, values_of
from triplecat.federation.channels.definitions import Channel
from triplecat.formats.xml.atom import AtomEntry, AtomFeed
from triplecat.formats.xml.markup import DECLARATION, element, escaped, link
from triplecat.model.description import Description, Revision
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, DCTERMS, EDM, RDF, local_name
from triplecat.model.terms import in_language, is_absolute_iri, is_iri, language_of, literal, plain
from triplecat.profiles.derived import date_of
from triplecat.profiles.ontology import element_of
from triplecat.profiles.vocabularies import concept_of
from triplecat.storage.settings import Settings

_TEXT = "<http://purl.org/dc/dcmitype/Text>"
_IMAGE = "<http://purl.org/dc/dcmitype/Image>"


@dataclass
class FeedWriter:
    """Writes the newest items of one channel as a feed."""

    channel: Channel
    items: list[Revision]
    settings: Settings
    context: ExportContext
    # The collection's own record, if it is described in public.
    about: Description | None
    # Of the last public change.
    time: str

    def rss(self) -> str:
        """The channel as RSS 1.0."""
        title = self.channel.title
        home = self._page()
        icon = f"{self.settings.base}static/icon.svg"
        entries = self._addressed()
        members = "".join(f'<rdf:li rdf:resource="{escaped(address)}"/>' for address in entries)
        holder = self._default("publisher") or self.settings.title
        shared = {
            DC.title: literal(title),
            DC.publisher: literal(holder),
            DC.date: literal(self.time),
        }
        shared |= {DC.creator: literal(self._default("creator") or holder)}
        own = list(self._dublin_core(self.about)) if self.about else []
        given = {name for name, _ in own}
        facts = shared | {DC.type: _TEXT, DC.identifier: literal(self._address("rdf"))}
        facts |= {
            DC.format: literal("application/rdf+xml"),
            DC.description: literal(self._summary()),
        }
        pictured = shared | {
            DC.type: _IMAGE,
            DC.identifier: literal(icon),
            DC.format: literal("image/svg+xml"),
            DC.description: literal(f"The logo of {self.settings.title}"),
            DC.rights: literal(f"Copyright {self._default('rights_holder') or holder}"),
        }
        parts = [
            f'{DECLARATION}<rdf:RDF xmlns:rdf="{RDF.iri}" xmlns:dc="{DC.iri}" xmlns="http://purl.org/rss/1.0/">',
            f'<channel rdf:about="{escaped(self._address("rdf"))}">',
            *_basics(title, home, self._summary()),
            *map(_property, [*own, *(fact for fact in facts.items() if fact[0] not in given)]),
            f"{link('image', icon)}<items><rdf:Seq>{members}</rdf:Seq></items></channel>",
            f'<image rdf:about="{escaped(icon)}">{element("url", icon)}',
            *_basics(title, home, ""),
            *map(_property, pictured.items()),
            "</image>",
        ]
        for address, revision in entries.items():
            record = revision.description
            parts.append(f'<item rdf:about="{escaped(address)}">')
            parts += _basics(_title(record), address, _description(record))
            parts += [*map(_property, self._dublin_core(record)), "</item>"]
        return "\n".join([*parts, "</rdf:RDF>\n"])

    def atom(self) -> str:
        """The channel as Atom."""
        entries = [self._atom_entry(address, item) for address, item in self._addressed().items()]
        return AtomFeed(
            address=self._address("atom"),
            title=self.channel.title,
            subtitle=self._summary(),
            updated=self.time,
            author=self.settings.title,
            page=self._page(),
            entries=entries,
        ).xml()

    def _atom_entry(self, address: str, revision: Revision) -> AtomEntry:
        record = revision.description
        entry = AtomEntry(
            id=record.iri,
            title=_title(record),
            updated=revision.time,
            link=address,
            summary=_description(record),
        )
        date = date_of(record.term, record.statements, self.context.about)
        # Atom has no way to write a year BC.
        if date and date.span.start and MINYEAR <= date.span.year <= MAXYEAR:
            entry.published = date.span.start.isoformat()
        for name, value in self._dublin_core(record):
            text = plain(as_text(name, value, record.statements, self.context.label) or value)
            if name == DC.creator:
                entry.authors.append(text)
            elif name == DC.subject:
                entry.categories.append((plain(value), text))
        return entry

    def _default(self, element: str) -> str | None:
        """The catalogue's default for a Dublin Core element, unless that field is staff-only."""
        is_for_staff = {DC[element], DCTERMS[element]}.intersection(self.settings.staff_fields)
        return None if is_for_staff else self.settings.defaults.get(element)

    def _address(self, extension: str) -> str:
        return f"{self.settings.base}channels/{self.channel.name}.{extension}"

    def _page(self) -> str:
        """The address of the search that shows the channel's items."""
        search = self.channel.search
        kept = [pair for pair in search.parameters() if pair[0] in ("q", "from", "to") and pair[1]]
        return (
            f"{self.settings.base}search?{urlencode([*kept, *search.filters, ('sort', 'newest')])}"
        )

    def _summary(self) -> str:
        return (self.about and _description(self.about)) or f"The newest in {self.channel.title}"

    def _addressed(self) -> dict[str, Revision]:
        """Each item by its own URL, or by its page here if it has none to itself."""
        found: dict[str, Revision] = {}
        for revision in self.items:
            record = revision.description
            named = (DC.identifier, DCTERMS.identifier, EDM.isShownAt)
            urls = (
                plain(v).strip() for p in named for v in record.statements.objects(record.term, p)
            )
            usable = (
                u for u in urls if u.startswith(("http://", "https://")) and is_absolute_iri(u)
            )
            is_local = record.iri.startswith(self.settings.base)
            page = f"{self.settings.base}resource?{urlencode({'uri': record.iri})}"
            fallback = record.iri if is_local else page
            address = next((url for url in usable if url not in found), fallback)
            found[address] = revision
        return found

    def _dublin_core(self, record: Description) -> Iterator[tuple[str, str]]:
        """A record's Dublin Core, with each controlled value as its IRI."""
        for predicate, value in values_of(record):
            if name := element_of(predicate):
                is_linked = is_iri(value) and name in (DC.subject, DC.coverage, DC.type, DC.rights)
                is_coded = name in (DC.type, DC.language, DC.rights) or predicate == DCTERMS.spatial
                concept = None
                if is_linked:
                    concept = value
                elif is_coded:
                    concept = concept_of(name, value)
                yield (
                    name,
                    concept or as_text(name, value, record.statements, self.context.label) or value,
                )


def _basics(title: str, address: str, description: str) -> list[str]:
    # Readers take a description for HTML.
    described = (
        [element("description", html.escape(description, quote=False))] if description else []
    )
    return [element("title", title), element("link", address), *described]


def _property(fact: tuple[str, str]) -> str:
    name, value = f"dc:{local_name(plain(fact[0]))}", fact[1]
    return (
        link(name, plain(value))
        if is_iri(value)
        else element(name, plain(value), language_of(value))
    )


def _title(record: Description) -> str:
    return plain(label_in(record.statements, record.term) or record.term)


def _description(record: Description) -> str:
    texts = (
        value for predicate, value in values_of(record) if element_of(predicate) == DC.description
    )
    return plain(in_language(texts) or '""')
