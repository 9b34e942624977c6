"""The values of `--set`, which fill the fields that a record lacks."""

from collections.abc import Sequence
from functools import cache

from triplecat.catalogue.ingest.conversion import Conversion
from triplecat.catalogue.ingest.values import Normaliser
from triplecat.formats.source_record import Fidelity, SourceValue
from triplecat.formats.tabular.column_headings import field_named, key_of
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import DC, DCTERMS, local_name
from triplecat.model.statements import Statements
from triplecat.model.terms import plain
from triplecat.profiles.fields import field_shapes
from triplecat.profiles.paths import leading_predicates
from triplecat.profiles.registry import ProfileRegistry


class Constants:
    """The values that `--set` gives to every record of a load that lacks them."""

    def __init__(
        self, settings: Sequence[tuple[str, str]], library: ProfileRegistry, base: str
    ) -> None:
        self._settings = settings
        self._library = library
        self._base = base
        self._pairs = cache(self._pairs_for)

    def filled(self, subject: str, statements: Statements, profiles: tuple[str, ...]) -> Statements:
        """A record's statements, with the constants for the fields that it lacks."""
        if not self._settings:
            return statements
        added = [
            (subject, predicate, value)
            for predicate, value in self._pairs(profiles)
            if not any(statements.objects(subject, each) for each in _twins(predicate))
        ]
        return statements | Statements.of(added) if added else statements

    def _pairs_for(self, profiles: tuple[str, ...]) -> list[tuple[str, str]]:
        """Each constant as a property and a term, as the first profile names them."""
        profile = self._library[profiles[0]]
        conversion = Conversion.of(profile, None)
        # For a record of Europeana, `rights` is the edm:rights that it cannot do without.
        required = {
            key_of(local_name(plain(predicate))): predicate
            for each in field_shapes(profile.shapes, profile.record_shapes)
            if each.field().obligation == "required"
            for predicate in leading_predicates(each.path)[:1]
        }
        normaliser = Normaliser(self._base, conversion.forms, lambda *_: None)
        pairs = []
        for name, text in self._settings:
            if not (field := field_named(name, conversion.options.own_names | required)):
                raise UsageError(
                    f"'{name}' is no field to set. Name one of the profile {profile.name}, "
                    "a property such as dcterms:issued, or a full IRI."
                )
            value = SourceValue(field.predicate, text, 0, field.language)
            pairs.append((field.predicate, normaliser.term(value, Fidelity.TIDY)))
        return pairs


@cache
def _twins(predicate: str) -> tuple[str, ...]:
    """A Dublin Core property in both of its namespaces; any other alone."""
    name = local_name(plain(predicate))
    return (DC[name], DCTERMS[name]) if predicate in DC or predicate in DCTERMS else (predicate,)
