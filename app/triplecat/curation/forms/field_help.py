"""The help of a form's fields, as an administrator has reworded it in each language."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from triplecat.curation.forms.layout import FormField
from triplecat.model.errors import UsageError
from triplecat.model.terms import primary_language
from triplecat.storage.journal import Journal
from triplecat.storage.key_value import KeyValueStore, StoreName

MAX_LENGTH = 2000


class FieldHelp:
    """Stores each profile's rewordings, by the key of the field and by language."""

    def __init__(self, journal: Journal) -> None:
        self._store = KeyValueStore(journal, StoreName.FIELD_HELP)

    def wordings(self, profile: str) -> dict[str, dict[str, str]]:
        return self._store.get(profile) or {}

    def reword(self, profile: str, field: FormField, texts: Mapping[str, str]) -> None:
        """Sets a field's help by language. An empty text brings back the profile's own."""
        given = {language: " ".join(text.split()) for language, text in texts.items()}
        if any(len(text) > MAX_LENGTH for text in given.values()):
            raise UsageError(f"The help of {field.name} is over {MAX_LENGTH:,} characters long.")
        kept = {language: text for language, text in given.items() if text}
        self._store.put(profile, self.wordings(profile) | {field.key: kept})

    def applied(
        self, profile: str, fields: Sequence[FormField], languages: Sequence[str]
    ) -> list[FormField]:
        """The fields with their help for a reader of `languages`."""
        wordings = self.wordings(profile)
        return [_reworded(field, wordings.get(field.key, {}), languages) for field in fields]


def _reworded(field: FormField, texts: Mapping[str, str], languages: Sequence[str]) -> FormField:
    for language in (*map(primary_language, languages), field.help_language):
        if language in texts:
            return replace(field, help=texts[language], help_language=language)
        if language == field.help_language:
            break
    return field
