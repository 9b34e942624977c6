"""Signing in and out, and a user's own details, password and tokens."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.accounts.users import MIN_PASSWORD, key_of
from triplecat.model.errors import ThrottledError, UsageError
from triplecat.web.auth import identity
from triplecat.web.auth.identity import actor
from triplecat.web.site import services, site
from triplecat.web.workbench.form_options import local_address

routes = Blueprint("account", __name__, url_prefix="/curate")


@routes.get("/sign-in")
def sign_in_page(error: str | None = None) -> str:
    is_empty = not services().accounts.users()
    return render_template("workbench/sign_in.html", error=error, has_no_users=is_empty)


@routes.post("/sign-in")
def sign_in() -> ResponseReturnValue:
    name = key_of(request.form.get("name", ""))
    try:
        if not _has_password(name, request.form.get("password", "")):
            return sign_in_page(gettext("The name or the password is wrong.")), 403
    except ThrottledError as wait:
        text = gettext("There have been too many attempts. Try again in a few minutes.")
        return sign_in_page(text), 429, {"Retry-After": str(wait.seconds)}
    identity.sign_in(name)
    return redirect(local_address(request.args.get("next")) or url_for("records.home"), 303)


@routes.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    identity.sign_out()
    return redirect(url_for("home.home"), 303)


@routes.get("/account")
def page(error: str | None = None, secret: str | None = None) -> str:
    accounts = services().accounts
    return render_template(
        "workbench/account.html",
        user=accounts.user(actor()),
        tokens=[token for token in accounts.tokens() if token.user == actor()],
        shortest=MIN_PASSWORD,
        error=error,
        secret=secret,
    )


@routes.post("/account")
def change() -> ResponseReturnValue:
    form = request.form
    name = actor()
    password = form.get("password") or None
    if password and not _has_password(name, form.get("current", "")):
        return page(gettext("The current password is wrong.")), 403
    try:
        details = {key: form.get(key) for key in ("full_name", "email")}
        services().accounts.edit(name, password, **details)
    except UsageError as error:
        return page(str(error)), 400
    if password:
        identity.sign_in(name)
    flash(gettext("Saved."))
    return redirect(url_for(".page"), 303)


@routes.post("/account/tokens")
def tokens() -> ResponseReturnValue:
    """Creates a token for the caller, or revokes one."""
    accounts = services().accounts
    if "revoke" not in request.form:
        return page(secret=accounts.create_token(actor(), request.form.get("label", "")))
    accounts.revoke_token(request.form["revoke"], actor())
    return redirect(url_for(".page"), 303)


def _has_password(name: str, password: str) -> bool:
    """Checks a password, within the limits on attempts."""
    address = request.remote_addr or ""
    with site().sign_in_slots.taken():
        site().throttle.attempt(name, address)
        if is_right := services().accounts.has_password(name, password):
            site().throttle.succeeded(name, address)
    return is_right
