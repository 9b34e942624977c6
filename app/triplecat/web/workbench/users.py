"""Administrators' pages for all users."""

from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.accounts.users import MIN_PASSWORD
from triplecat.model.accounts import Role
from triplecat.model.errors import UsageError
from triplecat.web.auth import identity
from triplecat.web.auth.identity import actor
from triplecat.web.site import services
from triplecat.web.workbench.confirmation import Question, ask, is_confirmed

routes = Blueprint("users", __name__, url_prefix="/curate/users")


@routes.get("")
def page(error: str | None = None) -> str:
    users = services().accounts.users()
    return render_template("workbench/users.html", users=users, error=error, shortest=MIN_PASSWORD)


@routes.post("")
def add() -> ResponseReturnValue:
    try:
        services().accounts.add(request.form["name"], request.form["password"], **_details())
    except UsageError as error:
        return page(str(error)), 400
    flash(gettext("Saved."))
    return redirect(url_for(".page"), 303)


@routes.get("/<name>")
def user(name: str, error: str | None = None) -> str:
    accounts = services().accounts
    found = accounts.user(name)
    tokens = [token for token in accounts.tokens() if token.user == found.name]
    return render_template(
        "workbench/user.html", user=found, tokens=tokens, error=error, shortest=MIN_PASSWORD
    )


@routes.post("/<name>")
def change(name: str) -> ResponseReturnValue:
    """Edits or deletes a user, or revokes one of their tokens."""
    accounts = services().accounts
    form = request.form
    if "revoke" in form:
        accounts.revoke_token(form["revoke"])
        return redirect(url_for(".user", name=name), 303)
    is_self = accounts.user(name).name == actor()
    is_active = "is_active" in form
    if is_self and ("delete" in form or not is_active or form.get("role") != Role.ADMINISTRATOR):
        return user(name, gettext("Only another administrator can take your rights away.")), 400
    if "delete" in form and not is_confirmed([name]):
        question = Question(
            gettext("Delete the user “%(name)s”?", name=name),
            gettext("The user’s tokens and lists go too. The history keeps the name."),
            {"delete": gettext("Delete the user")},
            url_for(".user", name=name),
        )
        return ask(question, [name])
    try:
        if "delete" in form:
            accounts.delete(name)
        else:
            accounts.edit(name, form.get("password") or None, is_active=is_active, **_details())
    except UsageError as error:
        return user(name, str(error)), 400
    if is_self and form.get("password"):
        identity.sign_in(name)
    flash(gettext("Saved."))
    return redirect(url_for(".page"), 303)


def _details() -> dict[str, Any]:
    details = {key: request.form.get(key, "").strip() for key in ("role", "full_name", "email")}
    return details | {"groups": request.form.get("groups", "").split(",")}
