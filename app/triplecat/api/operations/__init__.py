"""Everything that can be asked of a catalogue, in a folder or over HTTP, each declared once."""

# Importing a module registers its operations, so every module is named here.
from triplecat.api.operations import (
    accounts,
    changes,
    federation,
    profiles,
    reads,
    redaction,
    writes,
)

__all__ = ["accounts", "changes", "federation", "profiles", "reads", "redaction", "writes"]
