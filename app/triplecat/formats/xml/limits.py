"""What keeps a DTD from fetching anything, or from growing a small file into a huge one."""

import re

MAX_ENTITY_LENGTH = 2000


def entity_fault(name: str, value: str | None) -> str | None:
    """Why the entity may not be declared. An external one has no `value`."""
    if value is None:
        return f"The entity '{name}' is external, and external entities are never fetched"
    if len(value) > MAX_ENTITY_LENGTH or len(re.findall(r"&[^#]", value)) > 1:
        return (
            f"The entity '{name}' is over {MAX_ENTITY_LENGTH:,} characters long, "
            "or is made of several other entities"
        )
    return None
