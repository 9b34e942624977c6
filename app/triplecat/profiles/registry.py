"""The profiles that a catalogue has: those shipped in `shapes/`, and those added to it."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from triplecat import bundled
from triplecat.model.errors import NotFoundError
from triplecat.profiles.profile import Profile

# A shipped file imports another by this IRI and the other's path below `shapes/`.
_IMPORT = re.compile(r"<https://w3id\.org/triplecat/shapes/(parts/[a-z-]+)>")


class ProfileRegistry:
    """A catalogue's profiles by name, both shipped and added.

    It is immutable, so that a write can try out a new profile while readers use the old ones.
    """

    def __init__(self, added: Mapping[str, str]) -> None:
        self._profiles = _shipped() | {name: Profile(name, text) for name, text in added.items()}

    def __iter__(self) -> Iterator[Profile]:
        return (self._profiles[name] for name in sorted(self._profiles))

    def __contains__(self, name: str) -> bool:
        return name in self._profiles

    def __getitem__(self, name: str) -> Profile:
        if name in self._profiles:
            return self._profiles[name]
        close = get_close_matches(name.lower(), self._profiles, n=1)
        hint = f"Did you mean '{close[0]}'?" if close else f"Known: {', '.join(self._profiles)}."
        raise NotFoundError(f"There is no profile named '{name}'. {hint}")

    def including(self, profile: Profile) -> "ProfileRegistry":
        """Makes a new registry that has `profile` too, in place of any with its name."""
        registry = ProfileRegistry({})
        registry._profiles = self._profiles | {profile.name: profile}
        return registry


@cache
def _shipped() -> dict[str, Profile]:
    files = sorted(bundled.SHAPES.glob("*.ttl"))
    return {file.stem: Profile(file.stem, _with_imports(file), shipped=True) for file in files}


def _with_imports(file: Path) -> str:
    """Joins a file and its imports into one Turtle document, so that it stands alone."""
    texts = {file: file.read_text("utf-8")}
    waiting = [file]
    while waiting:
        for name in _IMPORT.findall(texts[waiting.pop()]):
            part = bundled.SHAPES / f"{name}.ttl"
            if part not in texts:
                texts[part] = part.read_text("utf-8")
                waiting.append(part)
    return "\n".join(texts.values())
