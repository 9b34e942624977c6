"""Answers OAI-PMH 2.0 (https://www.openarchives.org/OAI/openarchivesprotocol.html)."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice
from urllib.parse import quote, urlsplit

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.view import CatalogueView
from triplecat.exports import oai_envelope
from triplecat.exports.context import ExportContext, UnfitError
from triplecat.exports.writer import ExportWriter, writer_of
from triplecat.federation.oai.requests import OaiError, ResumptionToken, arguments_of
from triplecat.federation.sets import slug_of, title_of
from triplecat.formats.xml.markup import attributes, element, escaped
from triplecat.model.description import Description
from triplecat.model.export_formats import EXPORT_FORMATS
from triplecat.model.terms import is_absolute_iri
from triplecat.storage.change_feed import ChangeFilter, PublicChange, PublicChangeFeed
from triplecat.storage.provenance import Origin, Origins

_PROVENANCE = f"{oai_envelope.NAMESPACE}provenance"
_FORMATS = {
    each.metadata_prefix: writer_of(each) for each in EXPORT_FORMATS if each.metadata_prefix
}


def respond(repository: Repository, pairs: Sequence[tuple[str, str]]) -> str:
    """The XML that answers a request with these arguments, which may be an OAI-PMH error."""
    # Taken first: whatever this answer lacks has a datestamp that is no earlier.
    now = repository.journal.clock()
    arguments: dict[str, str] = {}
    try:
        arguments = arguments_of(pairs)
        verb = arguments["verb"]
        body = f"<{verb}>\n{_Provider(repository).answer(arguments, now)}</{verb}>\n"
    except OaiError as error:
        body = f'<error code="{error.code}">{escaped(str(error))}</error>\n'
    if not is_absolute_iri(arguments.get("identifier", "a:")):
        # The schema would refuse it.
        del arguments["identifier"]
    opening = oai_envelope.opening(repository.settings.base, arguments, now)
    return opening + body + oai_envelope.CLOSING


@lru_cache(1)
def _labels(repository: Repository, position: int) -> Callable[[str], str | None]:
    """A cached look-up of labels, kept from page to page for as long as nothing changes."""
    return ExportContext(CatalogueView(repository)).label


class _Provider:
    """Answers the verb of one request."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._settings = repository.settings
        self._changes = PublicChangeFeed(repository.journal)
        self._context = ExportContext(CatalogueView(repository))
        self._context.label = _labels(repository, repository.graph.position)
        self._origins = Origins(repository.journal)

    @cached_property
    def _named_collections(self) -> set[str]:
        """The collections that the header of a deleted record may name."""
        return set(self._changes.collections())

    def answer(self, arguments: dict[str, str], now: str) -> str:
        match arguments["verb"]:
            case "Identify":
                return self._identify(now)
            case "ListMetadataFormats":
                return self._formats(arguments.get("identifier"))
            case "ListSets":
                return self._sets(arguments)
            case "GetRecord":
                entry = self._entry(arguments["identifier"])
                format = _format(arguments["metadataPrefix"])
                if (metadata := self._metadata(entry, format)) is None:
                    raise OaiError("cannotDisseminateFormat", "The record does not qualify for it.")
                return self._record(entry, metadata, self._origins.of(entry.description.iri))
        return self._list(arguments)

    def _identify(self, now: str) -> str:
        host = urlsplit(self._settings.base).hostname or ""
        fallback = f"webmaster@{host if '.' in host else 'localhost.invalid'}"
        facts = {
            "repositoryName": self._settings.title,
            "baseURL": f"{self._settings.base}oai",
            "protocolVersion": "2.0",
            "adminEmail": self._settings.admin_email or fallback,
            "earliestDatestamp": self._changes.earliest_time() or now,
            "deletedRecord": "persistent",
            "granularity": "YYYY-MM-DDThh:mm:ssZ",
            "compression": "gzip",
        }
        return "".join(f"{element(name, text)}\n" for name, text in facts.items())

    def _formats(self, identifier: str | None) -> str:
        entry = self._entry(identifier) if identifier else None
        offered = [p for p, each in _FORMATS.items() if not entry or self._metadata(entry, each)]
        if not offered:
            raise OaiError("noMetadataFormats", "The record has been deleted.")
        return "".join(
            f"<metadataFormat>{element('metadataPrefix', prefix)}"
            f"{element('schema', _FORMATS[prefix].schema)}"
            f"{element('metadataNamespace', _FORMATS[prefix].namespace)}</metadataFormat>\n"
            for prefix in offered
        )

    def _sets(self, arguments: dict[str, str]) -> str:
        if "resumptionToken" in arguments:
            raise OaiError("badResumptionToken", "The list of sets comes whole.")
        self._require_sets()
        base = self._settings.base
        library = self._repository.library
        names = {"profile": "Records by profile"}
        names |= {f"profile:{name}": library[name].title for name in self._changes.profiles()}
        for iri in self._changes.collections():
            names["collection"] = "Records in any collection"
            names[f"collection:{slug_of(base, iri)}"] = title_of(base, iri, self._context.reader)
        return "".join(
            f"<set>{element('setSpec', spec)}{element('setName', name)}</set>\n"
            for spec, name in names.items()
        )

    def _require_sets(self) -> None:
        if not any(self._changes.records(0, ChangeFilter())):
            raise OaiError("noSetHierarchy", "There are no records yet, and so no sets.")

    def _list(self, arguments: dict[str, str]) -> str:
        """One page of ListRecords or ListIdentifiers."""
        is_resumed = "resumptionToken" in arguments
        token = (
            ResumptionToken.parsed(arguments["resumptionToken"])
            if is_resumed
            else self._start(arguments)
        )
        if is_resumed and token.prefix not in _FORMATS:
            raise OaiError("badResumptionToken", "This catalogue did not issue that token.")
        format = _format(token.prefix)
        size = self._settings.oai_page_size
        selection = self._selection(token, format)
        headers_only = arguments["verb"] == "ListIdentifiers"
        found = list(islice(self._listed(token.serial, selection, format, headers_only), size + 1))
        if not found:
            raise OaiError("noRecordsMatch", "No record matches.")
        page = found[:size]
        has_more = len(found) > size
        if selection.collection:
            # Whoever asks for a set has its name already.
            self._named_collections.add(selection.collection)
        has_origins = self._origins.any()
        parts = [
            f"{self._header(entry, metadata)}\n"
            if headers_only
            else self._record(
                entry, metadata, self._origins.of(entry.description.iri) if has_origins else None
            )
            for entry, metadata in page
        ]
        if has_more or is_resumed:
            facts = {"cursor": str(token.cursor)}
            total = 0
            if not format.required_property:
                # A record that changes during the harvest comes again, and so adds to the list.
                counted = token.size or self._changes.count(token.serial, selection)
                total = max(counted if has_more else 0, token.cursor + len(found))
                facts["completeListSize"] = str(total)
            following = token._replace(
                serial=page[-1][0].serial, cursor=token.cursor + size, size=total
            )
            text = str(following) if has_more else ""
            parts.append(f"<resumptionToken{attributes(facts)}>{text}</resumptionToken>\n")
        return "".join(parts)

    def _start(self, arguments: dict[str, str]) -> ResumptionToken:
        until = arguments.get("until", "9999")
        return ResumptionToken(
            arguments["metadataPrefix"],
            arguments.get("set", ""),
            f"{until}T23:59:59Z" if len(until) == 10 else until,
            self._changes.serial_before(arguments.get("from", "")),
        )

    def _selection(self, token: ResumptionToken, format: ExportWriter) -> ChangeFilter:
        kind, _, name = token.set.partition(":")
        collection = None
        if token.set:
            self._require_sets()
        if kind == "collection":
            known = self._changes.collections_ever()
            named = (each for each in known if slug_of(self._settings.base, each) == name)
            collection = next(named, None) if name else ""
        if kind not in ("", "profile") and collection is None:
            raise OaiError("noRecordsMatch", "There is no such set.")
        return ChangeFilter(
            token.until, collection, name if kind == "profile" else None, format.required_property
        )

    def _listed(
        self, serial: int, selection: ChangeFilter, format: ExportWriter, headers_only: bool
    ) -> Iterator[tuple[PublicChange, str]]:
        for entry in self._changes.records(serial, selection):
            is_certain = headers_only and not format.required_property and _is_live(entry)
            # A header needs only to know that there is metadata, so none is written for it.
            metadata = "-" if is_certain else self._metadata(entry, format)
            if metadata is not None:
                yield entry, metadata

    def _entry(self, identifier: str) -> PublicChange:
        if entry := self._changes.record(identifier):
            return entry
        raise OaiError("idDoesNotExist", "No record has that identifier.")

    def _metadata(self, entry: PublicChange, format: ExportWriter) -> str | None:
        """A record in a format: empty if deleted or no longer fit, and None if never fit."""
        if (metadata := self._written(entry.description, format)) and _is_live(entry):
            return metadata
        journal = self._repository.journal
        history = journal.history(entry.description.iri) if entry.has_history else ()
        may_have_fitted = (
            journal.is_erased(revision.position) or self._written(revision.description, format)
            for revision, _ in history
            if revision.description.is_public
        )
        return "" if metadata or any(may_have_fitted) else None

    def _written(self, record: Description, format: ExportWriter) -> str | None:
        assert format.record, "A format with a metadata prefix must write single records."
        with suppress(UnfitError):
            return format.record(record, self._context) if record.is_record else None
        return None

    def _header(self, entry: PublicChange, metadata: str) -> str:
        record = entry.description
        specs = [f"profile:{name}" for name in record.profiles if record.is_record]
        if record.collection and (
            not entry.is_gone or record.collection in self._named_collections
        ):
            specs.append(f"collection:{slug_of(self._settings.base, record.collection)}")
        return oai_envelope.header(record.iri, entry.time, specs, is_deleted=not metadata)

    def _record(self, entry: PublicChange, metadata: str, origin: Origin | None) -> str:
        body = f"<metadata>\n{metadata}</metadata>" if metadata else ""
        # An origin without a digest is that of a version that was rejected.
        about = (
            _provenance(origin) if metadata and origin and origin.address and origin.digest else ""
        )
        return f"<record>{self._header(entry, metadata)}{body}{about}</record>\n"


def _is_live(entry: PublicChange) -> bool:
    return not entry.is_gone and entry.description.is_record


def _format(prefix: str) -> ExportWriter:
    if prefix not in _FORMATS:
        raise OaiError("cannotDisseminateFormat", f"The formats are {', '.join(_FORMATS)}.")
    return _FORMATS[prefix]


def _as_uri(text: str) -> str:
    """Percent-encodes what is no URI, since one such value would spoil the whole page."""
    return text if is_absolute_iri(text) else quote(text, safe=":/")


def _provenance(origin: Origin) -> str:
    """The `about` of a harvested record. It is altered, since its values were normalised."""
    identifier = origin.identifier.partition(" ")[0] or origin.iri
    facts = {
        "baseURL": _as_uri(origin.address),
        "identifier": _as_uri(identifier),
        "datestamp": origin.datestamp or origin.harvested,
        "metadataNamespace": origin.namespace or "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    }
    return (
        f'<about><provenance xmlns="{_PROVENANCE}"'
        f' xsi:schemaLocation="{_PROVENANCE} {_PROVENANCE}.xsd">'
        f'<originDescription harvestDate="{origin.harvested}" altered="true">'
        f"{''.join(element(name, text) for name, text in facts.items())}"
        "</originDescription></provenance></about>"
    )
