"""The methods of `Catalogue` that manage users and tokens."""

from collections.abc import Sequence

from triplecat.api.session import Session
from triplecat.model.accounts import TokenSummary, User


class Administering(Session):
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
        details = {"role": role, "full_name": full_name, "email": email, "groups": list(groups)}
        self._call(
            "add_user", {"name": name, "password": password, "details": details}, create=True
        )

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
        """A new password, or deactivation, ends the user's sessions."""
        details = {"role": role, "full_name": full_name, "email": email, "groups": groups}
        changes = details | {"password": password, "is_active": is_active}
        self._call("edit_user", {"name": name, "changes": changes})

    def delete_user(self, name: str) -> None:
        self._call("delete_user", {"name": name})

    def users(self) -> list[User]:
        return [User(**values) for values in self._call("list_users", {})]

    def create_token(self, user: str, label: str = "") -> str:
        """The token, which has its user's role, is shown this once."""
        return str(self._call("create_token", {"user": user, "label": label}))

    def tokens(self) -> list[TokenSummary]:
        return [TokenSummary(**values) for values in self._call("list_tokens", {})]

    def revoke_token(self, id: str) -> None:
        self._call("revoke_token", {"id": id})
