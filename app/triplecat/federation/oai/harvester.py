"""Fetches a provider's list of records, page by page, into a spool."""

import tempfile
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from triplecat.federation.oai.responses import OaiResponse, read_page
from triplecat.federation.oai.spool import Spool
from triplecat.fetcher import BadRequestError, Fetcher, TransientError
from triplecat.formats.inputs import Input
from triplecat.model.errors import FetchError
from triplecat.model.problem import Problem
from triplecat.model.sources import SourceDefinition, without_credentials

_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")
# Pages in a row that may bring nothing new.
_MAX_IDLE = 100
_RESTARTS = 2


def base_url(location: str) -> str:
    """Strips OAI-PMH's arguments from an address, since people paste whole requests."""
    parts = urlsplit(location)
    kept = [
        pair for pair in parse_qsl(parts.query, keep_blank_values=True) if pair[0] not in _ARGUMENTS
    ]
    return parts._replace(query=urlencode(kept), fragment="").geturl()


class Harvester:
    """An OAI-PMH client that follows one ListRecords request to its end."""

    def __init__(self, source: SourceDefinition, fetcher: Fetcher, spool: Spool) -> None:
        self._source, self._fetcher, self._spool = source, fetcher, spool
        self._url = base_url(source.location)
        self._shown = without_credentials(self._url)

    def fetch_list(self, mark: str | None) -> None:
        """Fills the spool, going on from where it stands, or with the changes since `mark`."""
        if not (self._spool.state.token and self._spool.state.since == mark):
            self._spool.reset()
        state = self._spool.state
        seen: set[str] = set()
        restarts = idle = 0
        state.since = mark
        page = self._resumed() if state.token else self._next()
        while True:
            if page.error and page.error[0] == "badResumptionToken" and restarts < _RESTARTS:
                state.restart()
                restarts += 1
                seen.clear()
                page = self._next()
                continue
            if page.error and page.error[0] != "noRecordsMatch":
                code, message = page.error
                raise FetchError(f"{self._shown} answered with the error {code}. {message}".strip())
            state.received += len(page.records)
            state.announced = page.size or state.announced
            state.started = state.started or _utc(page.time)
            state.notes += [replace(n, file=self._shown, line=None).to_json() for n in page.notes]
            # A list that was started again is in mid-course too, as the spool has some of it.
            is_continued = bool(state.token) or len(self._spool) > 0
            state.token = page.token or None
            state.is_whole = False
            idle = 0 if self._spool.add(page.records) else idle + 1
            self._fetcher.progress("Harvesting", len(self._spool), page.size)
            if not page.token:
                if reason := self._why_incomplete(page, is_continued=is_continued):
                    self._warn_incomplete(reason)
                else:
                    state.is_whole = True
                return
            # Some providers keep the place themselves, and give one token throughout.
            if idle and (page.token in seen or idle > _MAX_IDLE + len(self._spool) * restarts):
                self._warn_incomplete("Its tokens lead to nothing new")
                return
            seen.add(page.token)
            page = self._next()

    def _why_incomplete(self, last: OaiResponse, *, is_continued: bool) -> str | None:
        """Says why a list that ends with the page `last` may lack records, if it may."""
        state = self._spool.state
        if state.is_short:
            return f"It announced {state.announced:,} records and sent {state.received:,}"
        if is_continued and last.error:
            return f"It answered {last.error[0]} in the middle of its list"
        if is_continued and not (last.records or last.has_token):
            return "It sent an empty page in the middle of its list"
        return None

    def _warn_incomplete(self, reason: str) -> None:
        message = (
            f"{reason}, so the list may not be whole. Nothing was deleted, "
            "and the next harvest asks for the same period again."
        )
        self._spool.state.notes.append(Problem(message=message, file=self._shown).to_json())

    def _resumed(self) -> OaiResponse:
        """Asks with the spool's token, or starts the list again if that is refused in any way.

        If the first page fails too, nothing is stored, and so the place is kept.
        """
        with suppress(FetchError):
            page = self._next()
            if not page.error:
                return page
        self._spool.state.restart()
        return self._next()

    def _next(self) -> OaiResponse:
        state = self._spool.state
        return self._request(
            {"resumptionToken": state.token} if state.token else self._first(state.since)
        )

    def _first(self, mark: str | None) -> dict[str, str]:
        arguments = {"metadataPrefix": self._source.prefix}
        if self._source.set_spec:
            arguments["set"] = self._source.set_spec
        if mark:
            arguments["from"] = mark if self._has_seconds() else mark[:10]
        return arguments

    def _has_seconds(self) -> bool:
        try:
            return self._request({}, "Identify").has_seconds
        except FetchError:
            # Every provider takes days.
            return False

    def _request(self, arguments: dict[str, str], verb: str = "ListRecords") -> OaiResponse:
        query = urlencode({"verb": verb, **arguments}, quote_via=quote)
        pages: list[OaiResponse] = []
        with tempfile.TemporaryFile() as body:

            def read() -> None:
                page = read_page(Input.of_stream(self._shown, body))
                pages.append(page)
                if verb == "ListRecords" and not (page.has_list or page.error):
                    raise TransientError("Its answer has neither a list of records nor an error.")

            try:
                self._fetcher.fetch(
                    f"{self._url}{'&' if '?' in self._url else '?'}{query}", body, check=read
                )
            except BadRequestError:
                # Some providers give the protocol's errors such a status.
                with suppress(TransientError):
                    page = read_page(Input.of_stream(self._shown, body))
                    if page.error:
                        return page
                raise
        return pages[-1]


def _utc(time: str) -> str | None:
    try:
        moment = datetime.fromisoformat(time)
        moment = moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
    except (ValueError, OverflowError):
        return None
    return f"{moment:%Y-%m-%dT%H:%M:%SZ}"
