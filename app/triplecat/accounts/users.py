"""Users, their sessions and their tokens. Of every secret, only a hash is kept."""

import hashlib
import re
import secrets
import threading
import time
import unicodedata
from collections.abc import Iterable
from dataclasses import asdict, replace
from functools import cache
from typing import Any

from werkzeug.security import check_password_hash, generate_password_hash

from triplecat.accounts import saved_items
from triplecat.model.accounts import OWNER, Role, TokenSummary, User
from triplecat.model.errors import NotFoundError, UsageError
from triplecat.model.options import choice
from triplecat.storage.journal import Journal
from triplecat.storage.key_value import KeyValueStore

MIN_PASSWORD = 10
SESSION_SECONDS = 14 * 86400

# One of the settings that OWASP counts as equal to its minimum, in 32 MB of memory.
_SCRYPT = "scrypt:32768:8:3"
_NAME = re.compile(r"[^\W_][\w.@+-]{0,63}")


class Accounts:
    """The users of a catalogue, with their passwords, sessions and tokens."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._lock = threading.RLock()
        self._users = KeyValueStore(journal, "users")
        self._passwords = KeyValueStore(journal, "passwords")
        self._sessions = KeyValueStore(journal, "sessions")
        self._tokens = KeyValueStore(journal, "tokens")

    def users(self) -> list[User]:
        return [User(**values) for values in self._users.all().values()]

    def user(self, name: str) -> User:
        if values := self._users.get(key_of(name)):
            return User(**values)
        raise NotFoundError(f"There is no user '{name}'.")

    def add(self, name: str, password: str, role: str = Role.CURATOR, **details: Any) -> User:
        name = key_of(name)
        hashed = _hashed(password)
        if not _NAME.fullmatch(name) or name == OWNER.name:
            raise UsageError(
                "A user's name has up to 64 letters, digits, dots and hyphens, and is not 'owner'."
            )
        user = _changed(User(name=name, role=Role.MEMBER), role=role, **details)
        with self._lock, self._journal.transaction() as connection:
            if self._users.get(name):
                raise UsageError(f"There is a user '{name}' already.")
            self._users.put(name, asdict(user), connection)
            self._passwords.put(name, hashed, connection)
        return user

    def edit(self, name: str, password: str | None = None, **changes: Any) -> User:
        """Changes what is given. A new password, or deactivation, ends the user's sessions."""
        hashed = None if password is None else _hashed(password)
        with self._lock:
            user = _changed(self.user(name), **changes)
            if hashed or not user.is_active:
                self._sessions.remove(*_held_by(user.name, self._sessions))
            with self._journal.transaction() as connection:
                self._users.put(user.name, asdict(user), connection)
                if hashed:
                    self._passwords.put(user.name, hashed, connection)
        return user

    def delete(self, name: str) -> None:
        """Deletes a user with its sessions, tokens and saved items."""
        with self._lock:
            name = self.user(name).name
            for store in (self._sessions, self._tokens):
                store.remove(*_held_by(name, store))
            for store in (
                KeyValueStore(self._journal, saved_items.STORE_NAME),
                self._users,
                self._passwords,
            ):
                store.remove(name)

    def has_password(self, name: str, password: str) -> bool:
        """Checks an active user's password. It takes as long for a name that no user has."""
        stored = self._passwords.get(key_of(name))
        fits = check_password_hash(stored or _decoy(), _normal(password))
        return bool(stored and fits and self.user(name).is_active)

    def open_session(self, name: str) -> str:
        """Signs a user in, and gives the session's secret."""
        secret = secrets.token_urlsafe(32)
        now = time.time()
        with self._lock:
            user = self.edit(name, last_sign_in=self._journal.clock())
            self._sessions.remove(*(k for k, s in self._sessions.all().items() if s["ends"] < now))
            self._sessions.put(_digest(secret), {"user": user.name, "ends": now + SESSION_SECONDS})
        return secret

    def close_session(self, secret: str) -> None:
        self._sessions.remove(_digest(secret))

    def in_session(self, secret: str) -> User | None:
        """Finds the active user whose unexpired session has this secret."""
        session = self._sessions.get(_digest(secret))
        return self._active(session["user"]) if session and session["ends"] > time.time() else None

    def create_token(self, name: str, label: str) -> str:
        """Makes a token and gives its secret, which is not stored."""
        secret = f"tc_{secrets.token_urlsafe(32)}"
        values = {
            "user": self.user(name).name,
            "label": label[:200],
            "created": self._journal.clock(),
        }
        self._tokens.put(_digest(secret), values)
        return secret

    def tokens(self) -> list[TokenSummary]:
        found = (
            TokenSummary(digest[:12], **values) for digest, values in self._tokens.all().items()
        )
        return sorted(found, key=lambda token: token.created)

    def revoke_token(self, id: str, user: str | None = None) -> None:
        """Revokes a token. With `user`, only one of that user's is found."""
        held = _held_by(user, self._tokens) if user else self._tokens.all()
        if not (found := [digest for digest in held if digest[:12] == id]):
            raise NotFoundError(f"There is no token with the id '{id[:12]}'.")
        self._tokens.remove(*found)

    def with_token(self, secret: str) -> User | None:
        """Finds the active user whose token this is."""
        token = self._tokens.get(_digest(secret))
        return self._active(token["user"]) if token else None

    def _active(self, name: str) -> User | None:
        values = self._users.get(name)
        return User(**values) if values and values["is_active"] else None


def key_of(name: str) -> str:
    """Normalises a user's name, so that case and Unicode spelling do not matter."""
    return unicodedata.normalize("NFKC", name).strip().lower()


def new_password() -> str:
    return "-".join(secrets.token_hex(3) for _ in range(4))


def _changed(
    user: User, role: str | None = None, groups: Iterable[str] | None = None, **others: Any
) -> User:
    """Gives the user with those of the values that are not None."""
    if not re.fullmatch(r"(\S+@\S+)?", others.get("email") or ""):
        raise UsageError(f"'{others['email']}' is not an email address.")
    others["groups"] = None if groups is None else tuple(filter(None, map(str.strip, groups)))
    others["role"] = choice(Role, role)
    return replace(user, **{name: value for name, value in others.items() if value is not None})


def _held_by(name: str, store: KeyValueStore) -> list[str]:
    """Lists the keys of a user's sessions or tokens."""
    return [key for key, values in store.all().items() if values["user"] == name]


def _normal(password: str) -> str:
    return unicodedata.normalize("NFKC", password.encode(errors="replace").decode())


def _hashed(password: str) -> str:
    if not MIN_PASSWORD <= len(password) <= 1000:
        raise UsageError(f"A password has at least {MIN_PASSWORD} characters.")
    return generate_password_hash(_normal(password), _SCRYPT)


@cache
def _decoy() -> str:
    """Gives a hash to check against when there is no such user."""
    return _hashed(new_password())


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
