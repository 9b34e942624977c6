"""The least role that each route needs. A route that is not listed here is open to nobody."""

from flask import Response, redirect, request, url_for
from flask_wtf.csrf import validate_csrf
from werkzeug.wrappers import Response as BaseResponse
from wtforms import ValidationError

from triplecat.api.operations.base import OPERATIONS
from triplecat.model.accounts import Role
from triplecat.model.errors import ForbiddenError
from triplecat.web.auth.identity import bearer, caller, require
from triplecat.web.site import site

_ROUTES: dict[Role | None, str] = {
    None: """
        static home.home void.void profiles.terms profiles.profiles profiles.profile
        profiles.template profiles.vocabulary monitoring.health api.dump oai.oai feeds.rss
        feeds.atom feeds.changes media.file resources.identifier resources.document
        resources.resource search.page search.api search.suggest search.branch search.leaflet
        search.description sitemap.sitemap sitemap.robots sparql.endpoint account.sign_in_page
        account.sign_in
    """,
    Role.MEMBER: """
        account.sign_out account.page account.change account.tokens records.home saved_items.page
        saved_items.change
    """,
    Role.GUEST: """
        monitoring.metrics api.log api.export api.validate records.records records.deleted
        concepts.page editor.editor editor.complete history.page reports.export reports.quality
        sources.page history.changes.page concepts.hidden help.page
    """,
    Role.CURATOR: """
        api.load api.delete api.check rest_resources.put rest_resources.delete records.act
        concepts.promote editor.new editor.submit editor.lease history.restore uploads.upload_page
        uploads.upload imports.import_page imports.start_import jobs.job imports.step sources.run
        history.changes.undo history.redact
    """,
    Role.ADMINISTRATOR: """
        api.add_profile api.operation imports.add_profile sources.add sources.remove users.page
        users.add users.user users.change help.reword
    """,
}
RULES = {endpoint: role for role, names in _ROUTES.items() for endpoint in names.split()}

_READING = ("GET", "HEAD")
_SIGN_IN_BYTES = 2**14
_FORM_BYTES = 32 * 2**20


def guard() -> Response | BaseResponse | None:
    """Refuses a request whose caller lacks the role, or sends a browser to sign in."""
    is_reading = request.method in _READING
    if request.method == "OPTIONS" or (is_reading and not request.endpoint):
        return None
    if not request.endpoint:
        require(Role.MEMBER, by_token=True)
        return None
    if request.endpoint not in RULES:
        raise ForbiddenError("No rule says who may use this route.")
    role = _least_role(request.endpoint)
    is_workbench = request.path.split("/")[1] == "curate"
    if role and is_workbench and not caller() and is_reading:
        wanted = request.script_root + request.full_path.removesuffix("?")
        return redirect(url_for("account.sign_in_page", next=wanted), 303)
    if role and is_workbench and not caller():
        raise ForbiddenError(
            "You are no longer signed in. Sign in in another tab, then send this page again."
        )
    if role:
        require(role, by_token=not (is_reading or is_workbench))
    if is_workbench and not is_reading:
        _check_form(is_known=bool(role))
    return None


def _least_role(endpoint: str) -> Role | None:
    """Gives the role that the requested operation declares, or else that of the route."""
    if endpoint == "api.operation" and request.view_args:
        declared = OPERATIONS.get(request.view_args["name"])
        if declared:
            return declared.least_role
    return RULES[endpoint]


def _check_form(*, is_known: bool) -> None:
    """Limits the size of a posted form, and checks its CSRF token."""
    request.max_form_memory_size = _FORM_BYTES
    if not is_known:
        request.max_content_length = _SIGN_IN_BYTES
        with site().upload_slots.taken():
            request.get_data()
    try:
        if not bearer():
            validate_csrf(request.form.get("csrf_token"))
    except ValidationError:
        raise ForbiddenError(
            "This form did not come from a current page of this site. Open the page again."
        ) from None
