"""Who is asking: the bearer of a token, a signed-in browser, or nobody."""

import hmac
from dataclasses import dataclass
from urllib.parse import quote, urlsplit

from flask import Flask, g, request, session
from flask.sessions import SecureCookieSessionInterface
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user

from triplecat.catalogue.view import CatalogueView
from triplecat.model.accounts import OWNER, Role, User
from triplecat.model.errors import ForbiddenError, UnauthorisedError
from triplecat.web.site import services, site


@dataclass
class _Visit(UserMixin):  # type: ignore[misc]
    """A signed-in browser. Its cookie holds the session's secret, so the server can end it."""

    id: str
    user: User


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        base = urlsplit(site().settings.base)
        is_home = base.scheme == "https" and request.host == base.netloc
        return is_home or request.headers.get("X-Forwarded-Proto") == "https"

    def get_cookie_path(self, app: Flask) -> str:
        """Other applications on the same host are not sent it."""
        return quote(request.script_root) or "/"


def install(app: Flask, token: str) -> None:
    """Sets up session cookies, signed with a key made from the catalogue's token."""
    app.secret_key = hmac.digest(token.encode(), b"sessions", "sha256")
    # Browsers share cookies between ports, and one host may have several catalogues.
    name = hmac.digest(token.encode(), b"cookie", "sha256").hex()[:8]
    app.config.update(SESSION_COOKIE_NAME=f"triplecat-{name}", SESSION_COOKIE_SAMESITE="Lax")
    app.session_interface = _Cookies()
    manager = LoginManager(app, add_context_processor=False)
    manager.session_protection = None
    manager.user_loader(_visit)


def _visit(secret: str) -> _Visit | None:
    user = services().accounts.in_session(secret)
    return _Visit(secret, user) if user else None


def sign_in(name: str) -> None:
    """Opens a session for a user whose password has been checked."""
    accounts = services().accounts
    login_user(_Visit(accounts.open_session(name), accounts.user(name)))


def sign_out() -> None:
    if current_user.is_authenticated:
        services().accounts.close_session(current_user.id)
    logout_user()
    session.clear()


def bearer() -> User | None:
    """The user of the request's token. A wrong token is an error, not an anonymous visitor."""
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        return None
    if hmac.compare_digest(token.strip().encode(errors="replace"), site().token.encode()):
        return OWNER
    if user := services().accounts.with_token(token.strip()):
        return user
    g.caller = None
    raise UnauthorisedError("The token is not valid for this catalogue.")


def caller() -> User | None:
    """The user behind this request, by token or cookie, or None for an anonymous one."""
    if "caller" not in g:
        g.caller = bearer() or (getattr(current_user, "user", None) if session else None)
    user: User | None = g.caller
    return user


def may(role: str) -> bool:
    """Whether the caller has `role` or a higher one."""
    user = caller()
    return user is not None and user.role.covers(Role(role))


def require(role: Role, *, by_token: bool = False) -> User:
    """Returns the caller, or raises an error unless they have `role` or a higher one.

    With `by_token`, a cookie does not count, since another site could have a browser send it.
    """
    if not (user := bearer() if by_token else caller()):
        raise UnauthorisedError(
            "This needs a token: send 'Authorization: Bearer TOKEN', "
            "or set TRIPLECAT_TOKEN for the command line."
        )
    if not user.role.covers(role):
        raise ForbiddenError(
            f"This needs the role {role}, and {user.name} has the role {user.role}."
        )
    return user


def actor() -> str:
    """The caller's name, as the history records it."""
    return require(Role.MEMBER).name


def current_view() -> CatalogueView:
    """The catalogue as the caller may see it: staff see what is private too."""
    return services().private_view if may(Role.GUEST) else services().public_view
