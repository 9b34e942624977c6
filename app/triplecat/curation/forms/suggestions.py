"""What the editor looks up for a curator: concepts, subjects to suggest, and values to fill in."""

import json
import mimetypes
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime

from tantivy import Query

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.view import CatalogueView
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.edits import Edit, proposal_of
from triplecat.catalogue.write.proposed_graph import ProposedGraph
from triplecat.catalogue.write.staff_fields import StaffFields
from triplecat.catalogue.write.staging import scratch_database
from triplecat.curation.forms.field_help import FieldHelp
from triplecat.curation.forms.layout import NAME, FormField, layout_of
from triplecat.curation.forms.staff_layout import with_staff_fields
from triplecat.discovery.analysis import folded, words
from triplecat.discovery.index import Snapshot
from triplecat.discovery.query_builder import all_of, any_of
from triplecat.discovery.schemas import TERMS
from triplecat.discovery.suggestions import COMPLETIONS, completions
from triplecat.model.description import Access, Description, Kind
from triplecat.model.errors import UsageError
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, DCTERMS, RDF, SKOS, TC, words_of
from triplecat.model.statements import Statements
from triplecat.model.terms import is_iri, is_literal, literal, node, plain
from triplecat.profiles.defaults import defaults_for
from triplecat.profiles.derived import year_of
from triplecat.profiles.ontology import element_of, ontology, schemes_of
from triplecat.profiles.profile import Profile
from triplecat.profiles.vocabularies import concept_of, members_of, shipped

_SUGGESTIONS = 8
_MAX_TAGS = 5000
_IANA = "https://www.iana.org/assignments/media-types/"


class Suggester:
    """Looks up labels, concepts, form layouts and default values for one editor request."""

    def __init__(
        self, repository: Repository, snapshot: Snapshot, languages: Sequence[str]
    ) -> None:
        self._repository = repository
        self._snapshot = snapshot
        self._languages = languages
        self._view = CatalogueView(repository, private=True)
        self._classifier = Classifier.of(repository)

    def name(self, term: str) -> str:
        """A concept by its label, and any other IRI as it is, so that it can be edited."""
        statements = self._view.about(term)
        label = self._view.label(term, self._languages) if SKOS.iri in statements.text else None
        return plain(label or term)

    def label(self, term: str) -> str:
        found = is_iri(term) and (
            self._view.label(term, self._languages) or label_in(ontology(), term)
        )
        return plain(found or term)

    def class_label(self, term: str) -> str:
        found = self.label(term)
        return words_of(found) if found == plain(term) else found

    def choice_label(self, field: FormField, term: str) -> str:
        return self.label(concept_of(field.predicates[0], term) or term)

    def described(self, edit: Edit) -> Description:
        """The description that an edit would store. A new record has its profile at once."""
        found = proposal_of(edit, self._repository, self._classifier)
        if found.profiles or not edit.profile:
            return found
        return replace(found, kind=Kind.RECORD, profiles=(edit.profile,), imposed=True)

    def filled(self, edit: Edit) -> Edit:
        """The edit with its profiles' defaults in its empty fields."""
        record = self.described(edit)
        # A date that is filled in gives the year that other defaults need.
        dated = replace(record, statements=record.statements | self.defaults(record))
        return replace(edit, statements=dated.statements | self.defaults(dated))

    def layout(self, description: Description) -> list[FormField]:
        """The fields of the form for a description."""
        field_help = FieldHelp(self._repository.journal)
        fields = [
            field
            for profile, shapes in self._shapes(description)
            for field in field_help.applied(
                profile.name, layout_of(profile, shapes), self._languages
            )
        ]
        if SKOS.ConceptScheme in description.statements.objects(description.term, RDF.type):
            return [field for field in fields if not field.is_link]
        policy = StaffFields(self._repository.settings, self._classifier)
        return with_staff_fields(fields or [NAME], description, policy)

    def _shapes(self, description: Description) -> Iterator[tuple[Profile, tuple[str, ...]]]:
        profiles = self._repository.library
        names = description.profiles or [
            p.name for p in profiles if p.is_for_vocabulary and description.kind is Kind.VOCABULARY
        ]
        for name in names:
            focus = self._classifier.focus(name, description) or []
            own = [shape for shape, focused in focus if focused == description.term]
            if profiles[name].is_for_vocabulary or not own:
                own = [*profiles[name].record_shapes, *own]
            yield profiles[name], tuple(dict.fromkeys(own))

    def completions(
        self, text: str, schemes: Sequence[str], *, anywhere: bool
    ) -> list[tuple[str, str]]:
        """IRIs with their labels, those of `schemes` first."""
        found: dict[str, str] = {}
        for scheme in [*self._with_successors(schemes), *([None] if anywhere else [])]:
            if scheme and (members := members_of(scheme)):
                found |= {plain(m): self.label(m) for m in _listed(members, text)}
                if scheme in schemes_of(DC.format):
                    found = _unlisted_media_type(text) | found
            else:
                hits = completions(
                    self._snapshot, self._view, text, scheme and plain(scheme), self._languages
                )
                found |= self.hidden_tags(text, scheme)
                found |= {str(hit["iri"]): str(hit["label"]) for hit in hits}
        if anywhere and SKOS.ConceptScheme in schemes:
            stored = self._view.linking(RDF.type, SKOS.ConceptScheme, 200)
            named = ((plain(scheme), self.label(scheme)) for scheme in stored)
            found = {iri: label for iri, label in named if folded(text) in folded(label)} or found
        return list(found.items())[:COMPLETIONS]

    def hidden_tags(self, text: str, scheme: str | None) -> dict[str, str]:
        """The labels of the free tags that complete `text`, and that the index lacks as hidden."""
        typed = " ".join(words(text))
        if not typed:
            return {}
        public = set(CatalogueView(self._repository).linking(RDF.type, TC.FreeTag, _MAX_TAGS))
        tags = self._view.linking(RDF.type, TC.FreeTag, _MAX_TAGS)
        labels = {tag: self.label(tag) for tag in tags if tag not in public}
        fitting = [
            tag
            for tag, label in labels.items()
            if f" {typed}" in " " + " ".join(words(label))
            and (not scheme or scheme in self._view.about(tag).objects(tag, SKOS.inScheme))
        ]
        # Half of the places are left for the thesaurus.
        shortest = sorted(fitting, key=lambda tag: len(labels[tag]))[: COMPLETIONS // 2]
        return {plain(tag): labels[tag] for tag in shortest}

    def concept_named(self, field: FormField, text: str) -> str | None:
        """The concept that `text` is the whole label of, if the field wants a concept."""
        if not (field.takes_concepts and (field.schemes or field.is_link)):
            return None
        found = self.only_concept(text, field.schemes, anywhere=field.is_link)
        return found and node(found)

    def only_concept(self, label: str, schemes: Sequence[str], *, anywhere: bool) -> str | None:
        """The one concept with this label, the catalogue's own before a shipped one."""
        offered = self.completions(label, schemes, anywhere=anywhere)
        exact = [iri for iri, each in offered if folded(each) == folded(label)]
        exact = [iri for iri in exact if self._view.stored(iri)] or exact
        return exact[0] if len(exact) == 1 else None

    def suggested_subjects(self, record: Description, schemes: Sequence[str]) -> list[str]:
        """The concepts with a label that stands in the record's titles or descriptions."""
        worded = (v for _, p, v in record.statements if element_of(p) in (DC.title, DC.description))
        text = [word for value in filter(is_literal, worded) for word in words(plain(value)[:5000])]
        forms = {
            form
            for word in text[:300]
            if len(word) > 2
            for form in (word, _singular(word), f"{word}s")
        }
        required = [any_of(Query.term_query(TERMS, "label", form) for form in forms)]
        required.append(Query.term_query(TERMS, "is_concept", True))
        if schemes:
            required.append(
                Query.term_set_query(
                    TERMS, "scheme", list(map(plain, self._with_successors(schemes)))
                )
            )
        searcher = self._snapshot.terms
        running = f" {' '.join(map(_singular, text))} "
        scores: dict[str, int] = {}
        for _, address in searcher.search(all_of(required), 200, count=False).hits:
            document = searcher.doc(address)
            phrases = (
                " ".join(map(_singular, words(plain(v))))
                for v in json.loads(bytes(document["labels"][0]))
            )
            lengthy = (phrase for phrase in phrases if len(phrase) > 2)
            score = max((running.count(f" {p} ") * len(p) for p in lengthy), default=0)
            if score and f"<{document['iri'][0]}>" not in record.statements.text:
                scores[node(document["iri"][0])] = score
        return sorted(scores, key=lambda concept: -scores[concept])[:_SUGGESTIONS]

    def defaults(self, record: Description) -> Statements:
        """The values that the record's profiles offer for its empty fields."""
        today = datetime.now(UTC).date().isoformat()
        names = {**self._repository.settings.defaults, "today": today, "iri": record.iri}
        if year := year_of(record.term, record.statements):
            names["year"] = year
        with scratch_database() as database:
            proposed = ProposedGraph(
                Changeset(database, self._repository.journal), self._repository.graph
            )
            step = proposed.stepper(replace(record, access=Access.PRIVATE))
            return Statements.of(
                triple
                for profile, shapes in self._shapes(record)
                for triple in defaults_for(
                    profile.shapes,
                    [(s, record.term) for s in shapes],
                    record.statements,
                    step,
                    names,
                )
            )

    def refilled(self, before: Description, after: Description) -> Statements:
        """Swaps the values filled in from an old classification for those of the new one.

        The same goes for the defaults of the record's class.
        """
        triggers = {
            p for field in self.layout(after) if field.fills_others for p in field.predicates
        }

        def derived(record: Description, kept: set[str]) -> set[str]:
            bare = Statements.of(
                t for t in record.statements if t[0] == record.term and t[1] in kept
            )
            return set(self.defaults(replace(after, statements=bare)).lines)

        values = [
            [each.statements.objects(after.term, p) for p in triggers] for each in (before, after)
        ]
        kinds = [each.statements.objects(after.term, RDF.type) for each in (before, after)]
        if kinds[0] != kinds[1]:
            old, new = (derived(each, {RDF.type}) for each in (before, after))
            lines = set(after.statements.lines)
            # A default that the curator has replaced stays replaced.
            if old - new <= lines:
                after = replace(
                    after, statements=Statements.of_lines(lines - (old - new) | new - old)
                )
        if values[0] == values[1]:
            return after.statements
        constant = derived(after, {RDF.type})
        old, new = (derived(each, {RDF.type, *triggers}) - constant for each in (before, after))
        return Statements.of_lines(set(after.statements.lines) - old | new)

    def free_tag(self, label: str, parent: str, creator: str) -> Edit:
        """The edit that creates a free tag under the concept `parent`."""
        statements = self._view.about(parent)
        schemes = [
            v for p in (SKOS.inScheme, SKOS.topConceptOf) for v in statements.objects(parent, p)
        ]
        schemes += self._view.linking(SKOS.hasTopConcept, parent, 1)
        if not schemes:
            raise UsageError("A free tag goes under a concept of a scheme. Pick one from the list.")
        iri = f"{self._repository.settings.base}tag/{secrets.token_hex(6)}"
        tag = node(iri)
        facts = [(RDF.type, SKOS.Concept), (RDF.type, TC.FreeTag), (SKOS.prefLabel, label)]
        facts += [
            (SKOS.broader, parent),
            (SKOS.inScheme, schemes[0]),
            (DC.creator, literal(creator)),
        ]
        return Edit(iri, Statements.of((tag, *fact) for fact in facts), 0, Access.HELD)

    def _with_successors(self, schemes: Sequence[str]) -> list[str]:
        """The schemes, and the full thesauri that say they replace one of them."""
        others = (s for scheme in schemes for s in self._view.linking(DCTERMS.replaces, scheme, 5))
        return [*schemes, *others]


def _singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 3 else word


def _unlisted_media_type(extension: str) -> dict[str, str]:
    """The IRI and name of the media type for an extension that the shipped list lacks."""
    typed = extension.strip().lstrip(".").lower()
    if any(plain(each) == typed for _, each in shipped().pairs(TC.fileExtension)):
        return {}
    media_type = mimetypes.guess_type(f"file.{typed}", strict=False)[0] if typed.isalnum() else None
    return {_IANA + media_type: media_type} if media_type else {}


def _listed(members: Sequence[str], text: str) -> list[str]:
    """Those of a value list whose code or file extension is `text`, and then those named so."""
    typed = folded(text).strip().lstrip(".")
    graph = shipped()

    def rank(member: str) -> int | None:
        codes = [
            plain(v).lower()
            for p in (SKOS.notation, TC.fileExtension)
            for v in graph.objects(member, p)
        ]
        labels = [folded(plain(label)) for label in graph.objects(member, SKOS.prefLabel)]
        if typed in codes:
            return 0
        lengths = [len(each) for each in codes + labels if f" {typed}" in f" {each}"]
        if not lengths:
            return None
        # Those with a two-letter code are the common ones, and come first.
        has_only_long_codes = min(map(len, codes), default=0) > 2
        return min(lengths) + (100 if has_only_long_codes else 0)

    ranked = sorted((found, member) for member in members if (found := rank(member)) is not None)
    return [member for _, member in ranked[:COMPLETIONS]]
