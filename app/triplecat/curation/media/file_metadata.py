"""What a file says of itself."""

from dataclasses import dataclass, field

MAX_PIXELS = 200_000_000


@dataclass
class FileMetadata:
    """What the decoder found in a file: its type, size, tags and thumbnail."""

    media_type: str | None = None
    extents: list[str] = field(default_factory=list)
    # Each is a property, a text and its language.
    values: list[tuple[str, str, str | None]] = field(default_factory=list)
    # A JPEG.
    thumbnail: bytes | None = None
    # Why it is not taken, or why it is taken without being understood.
    refusal: str | None = None
    damage: str | None = None

    def add(self, predicate: str, text: str, language: str | None = None) -> None:
        """Adds a tag's text, cleaned and cut to length, unless it is empty."""
        if text := text.replace("\0", "").encode(errors="replace").decode().strip()[:10_000]:
            self.values.append((predicate, text, language))
