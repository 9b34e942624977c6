"""The methods of `Catalogue` that manage users and tokens."""

from collections.abc import Sequence

from triplecat.api.operations.accounts import (
    AddUser,
    CreateToken,
    DeleteUser,
    EditUser,
    ListTokens,
    ListUsers,
    RevokeToken,
    UserChanges,
    UserDetails,
)
from triplecat.api.session import Session
from triplecat.model.accounts import TokenSummary, User


class AccountMethods(Session):
    """The part of `Catalogue` that manages users and tokens."""

    def add_user(
        self,
        name: str,
        password: str,
        *,
        role: str = "curator",
        full_name: str = "",
        email: str = "",
        groups: Sequence[str] = (),
    ) -> None:
        """Adds a user, making the catalogue if there is none."""
        details = UserDetails(role=role, full_name=full_name, email=email, groups=list(groups))
        self._run(AddUser(name, password, details), create=True)

    def edit_user(
        self,
        name: str,
        *,
        password: str | None = None,
        role: str | None = None,
        full_name: str | None = None,
        email: str | None = None,
        groups: Sequence[str] | None = None,
        is_active: bool | None = None,
    ) -> None:
        """Changes what is given. A new password, or deactivation, ends the user's sessions."""
        changes = UserChanges(
            password=password,
            role=role,
            full_name=full_name,
            email=email,
            groups=None if groups is None else list(groups),
            is_active=is_active,
        )
        self._run(EditUser(name, changes))

    def delete_user(self, name: str) -> None:
        """Deletes a user with its tokens. Its name stays in the history of records."""
        self._run(DeleteUser(name))

    def users(self) -> list[User]:
        """Lists the users."""
        return self._run(ListUsers())

    def create_token(self, user: str, label: str = "") -> str:
        """Makes a token that has its user's role. It cannot be shown again."""
        return self._run(CreateToken(user, label))

    def tokens(self) -> list[TokenSummary]:
        """Lists the tokens, without their secrets."""
        return self._run(ListTokens())

    def revoke_token(self, id: str) -> None:
        """Revokes the token that `tokens` lists with this id."""
        self._run(RevokeToken(id))
