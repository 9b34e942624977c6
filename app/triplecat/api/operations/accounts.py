"""The operations on users and tokens."""

from msgspec import Struct
from msgspec.structs import asdict

from triplecat.api.operations.base import Operation, OperationContext, operation
from triplecat.model.accounts import Role, TokenSummary, User


class UserDetails(Struct, frozen=True):
    """What is known of a new user, beside its name and password."""

    role: str = Role.CURATOR.value
    full_name: str | None = None
    email: str | None = None
    groups: list[str] | None = None
    is_active: bool | None = None


class UserChanges(Struct, frozen=True):
    """New values for a user. A field that is None stays as it is."""

    password: str | None = None
    role: str | None = None
    full_name: str | None = None
    email: str | None = None
    groups: list[str] | None = None
    is_active: bool | None = None


@operation("add_user", Role.ADMINISTRATOR)
class AddUser(Operation[None]):
    """Adds a user."""

    name: str
    password: str
    details: UserDetails

    def run(self, context: OperationContext) -> None:
        context.components.accounts.add(self.name, self.password, **asdict(self.details))


@operation("edit_user", Role.ADMINISTRATOR)
class EditUser(Operation[None]):
    """Changes a user's details or password."""

    name: str
    changes: UserChanges

    def run(self, context: OperationContext) -> None:
        context.components.accounts.edit(self.name, **asdict(self.changes))


@operation("delete_user", Role.ADMINISTRATOR)
class DeleteUser(Operation[None]):
    """Deletes a user with its sessions, tokens and saved items."""

    name: str

    def run(self, context: OperationContext) -> None:
        context.components.accounts.delete(self.name)


@operation("list_users", Role.ADMINISTRATOR)
class ListUsers(Operation[list[User]]):
    """Lists the users."""

    def run(self, context: OperationContext) -> list[User]:
        return context.components.accounts.users()


@operation("create_token", Role.ADMINISTRATOR)
class CreateToken(Operation[str]):
    """Makes a token for a user, and gives its secret."""

    user: str
    label: str

    def run(self, context: OperationContext) -> str:
        return context.components.accounts.create_token(self.user, self.label)


@operation("list_tokens", Role.ADMINISTRATOR)
class ListTokens(Operation[list[TokenSummary]]):
    """Lists the tokens, without their secrets."""

    def run(self, context: OperationContext) -> list[TokenSummary]:
        return context.components.accounts.tokens()


@operation("revoke_token", Role.ADMINISTRATOR)
class RevokeToken(Operation[None]):
    """Revokes the token that has this id."""

    id: str

    def run(self, context: OperationContext) -> None:
        context.components.accounts.revoke_token(self.id)
