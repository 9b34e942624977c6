"""Who may do what."""

from dataclasses import dataclass
from enum import StrEnum


class Role(StrEnum):
    """What a user may do. Each role includes those before it."""

    MEMBER = "member"
    GUEST = "guest"
    CURATOR = "curator"
    ADMINISTRATOR = "administrator"

    def covers(self, other: "Role") -> bool:
        """Says whether this role may do all that `other` may."""
        return list(Role).index(self) >= list(Role).index(other)


@dataclass(frozen=True, kw_only=True)
class User:
    """A person or program with an account."""

    name: str
    role: Role
    full_name: str = ""
    email: str = ""
    groups: tuple[str, ...] = ()
    is_active: bool = True
    last_sign_in: str | None = None

    def __post_init__(self) -> None:
        # It may have come as JSON.
        object.__setattr__(self, "role", Role(self.role))
        object.__setattr__(self, "groups", tuple(self.groups))


@dataclass(frozen=True)
class TokenSummary:
    """An API token as it is listed, without its secret."""

    id: str
    user: str
    label: str
    created: str


# Whoever can open the folder, or has read the token in it.
OWNER = User(name="owner", role=Role.ADMINISTRATOR)
