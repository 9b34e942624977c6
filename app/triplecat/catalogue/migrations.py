"""The migrations of the stored format. They are in this layer so that they may use its code.

For a new format, raise `FORMAT_VERSION` and change the tables in `storage/schema.py`, add here
the step that takes an existing journal there, and add a folder to `tests/storage/stored`.
"""

from triplecat.storage.migration import Migration

# By the format that each leads to. The first format is 1.
MIGRATIONS: dict[int, Migration] = {}
