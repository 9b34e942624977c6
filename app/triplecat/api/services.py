"""All that the web layer may read or use of an open catalogue, beside the backend's operations."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from triplecat.accounts import saved_items
from triplecat.accounts.saved_items import SavedItems
from triplecat.api.components import Components
from triplecat.catalogue.listings import Listings
from triplecat.catalogue.save import Saved, save
from triplecat.catalogue.view import CatalogueView
from triplecat.catalogue.write.edits import Edit
from triplecat.curation.forms.field_help import FieldHelp
from triplecat.curation.forms.suggestions import Suggester
from triplecat.curation.inventory import Inventory
from triplecat.curation.jobs import Jobs
from triplecat.curation.media.service import MediaService
from triplecat.curation.quality import Quality, quality_of
from triplecat.curation.revisions import RevisionService
from triplecat.discovery.index import Snapshot
from triplecat.discovery.search_run import SearchRun
from triplecat.discovery.suggestions import completions
from triplecat.exports.context import ExportContext
from triplecat.federation.channels.definitions import Channel
from triplecat.federation.channels.feeds import FeedWriter
from triplecat.federation.oai import provider
from triplecat.model.description import Change, Description
from triplecat.model.progress import Progress, silent
from triplecat.model.search import Search
from triplecat.model.terms import is_blank
from triplecat.profiles.registry import ProfileRegistry
from triplecat.sparql.census import Census
from triplecat.sparql.examples import ExampleQuery, examples_for
from triplecat.storage import bases
from triplecat.storage.change_feed import PublicChangeFeed
from triplecat.storage.change_log import ChangeLog


@dataclass(frozen=True)
class StoreStatus:
    """How far the journal has come, how far the graph is behind it, and what the index holds."""

    journal_position: int
    graph_lag: int
    indexed_records: int


class Services:
    """The web layer's face of `Components`, which keeps their repository out of reach.

    It passes on the components that routes use, and adds what only a server needs.
    """

    def __init__(self, components: Components) -> None:
        repository = components.repository
        self._repository = repository
        self._indexer = components.indexer
        self.accounts = components.accounts
        self.channels = components.channels
        self.mirrors = components.mirrors
        self.sources = components.sources
        self.workers = components.workers
        self.writer = components.writer
        self.settings = repository.settings
        self.folder = repository.folder
        self.former_bases = bases.former(repository.journal)
        self.public_view = CatalogueView(repository)
        self.private_view = CatalogueView(repository, private=True)
        self.listings = Listings(repository.journal)
        self.revisions = RevisionService(repository)
        self.change_feed = PublicChangeFeed(repository.journal)
        self.inventory = Inventory(repository)
        self.field_help = FieldHelp(repository.journal)
        self.census = Census(repository, components.workers)
        self.jobs = Jobs(repository.folder.uploads)

    @property
    def profiles(self) -> ProfileRegistry:
        """The profiles as they are now. Adding one makes a new registry."""
        return self._repository.library

    def media(self) -> MediaService:
        """A media service for one request. Use it in a `with` block to add files."""
        return MediaService(self._repository)

    def snapshot(self, progress: Progress = silent) -> Snapshot:
        """The search index as searches see it now."""
        return self._indexer.indexed(progress)

    def search_run(self, search: Search) -> SearchRun:
        """A search on the present index, for pages that need more of it than its results."""
        return SearchRun(self._repository, self.snapshot(), search)

    def completions(
        self, text: str, scheme: str | None, languages: Sequence[str]
    ) -> list[dict[str, str | None]]:
        """The public concepts with a label that `text` is the beginning of."""
        return completions(self.snapshot(), self.public_view, text, scheme, languages)

    def suggester(self, languages: Sequence[str], progress: Progress = silent) -> Suggester:
        """A suggester for one request, which gives labels in `languages`."""
        return Suggester(self._repository, self.snapshot(progress), languages)

    def trial_save(self, edit: Edit, actor: str) -> Saved | None:
        """What saving `edit` would report, or None if that would mean waiting for a writer."""
        if self._repository.is_being_written:
            return None
        unconditional = replace(edit, expected=None)
        return save(self._repository, lambda: [unconditional], Change("edit", actor), dry_run=True)

    def changes_to(self, iri: str) -> list[int]:
        """The ids of the changes that made the revisions of a description."""
        return [change for change, _, _ in ChangeLog(self._repository.journal).touching(iri)]

    def hidden_context(self, offset: int, limit: int) -> tuple[list[Description], int]:
        """One page of the hidden descriptions that are no records, and the number of all."""
        page = []
        total = 0
        for revision in self._repository.journal.hidden():
            description = revision.description
            if description.statements and not (description.is_record or is_blank(description.term)):
                if offset <= total < offset + limit:
                    page.append(description)
                total += 1
        return page, total

    def quality(self, collection: str | None) -> Quality:
        """How complete the records of a collection are, or all records."""
        return quality_of(self._repository, self._repository.journal.position, collection)

    def saved_items(self, user: str) -> SavedItems:
        return saved_items.read(self._repository.journal, user)

    def edit_saved_items(self, user: str) -> AbstractContextManager[SavedItems]:
        """A user's saved items, which are stored again when the `with` block ends."""
        return saved_items.edit(self._repository.journal, user)

    def oai_response(self, parameters: Sequence[tuple[str, str]]) -> str:
        """The XML that answers an OAI-PMH request."""
        return provider.respond(self._repository, parameters)

    def feed(self, channel: Channel) -> FeedWriter:
        """The channel's present items, ready to be written as RSS or Atom."""
        items = self.channels.items(channel, lambda search: self.search_run(search).results())
        about = self.public_view.stored(channel.collection) if channel.collection else None
        time = max((item.time for item in items), default="1970-01-01T00:00:00Z")
        context = ExportContext(self.public_view)
        return FeedWriter(channel, items, self.settings, context, about, time)

    def sparql_examples(self) -> list[ExampleQuery]:
        """ExampleQuery queries that suit the public data."""
        return examples_for(self._repository.graph, is_sample=self.settings.sample)

    def store_status(self) -> StoreStatus:
        position = self._repository.journal.position
        snapshot = self._indexer.snapshot
        indexed_records = snapshot.records.num_docs if snapshot else 0
        return StoreStatus(position, position - self._repository.graph.position, indexed_records)
