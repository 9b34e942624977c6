"""The workbench's help: how it is used, and what each profile's fields are for."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.curation import new_records
from triplecat.curation.forms.field_help import MAX_LENGTH
from triplecat.curation.forms.layout import FormField, layout_of
from triplecat.model.errors import NotFoundError
from triplecat.profiles.profile import Profile
from triplecat.web.site import services
from triplecat.web.translation import INTERFACE_LANGUAGES, languages

routes = Blueprint("help", __name__, url_prefix="/curate/help")


@routes.get("")
def page() -> str:
    library = services().profiles
    profiles = [*new_records.for_records(library), new_records.for_collections(library)]
    profile = library[request.args.get("profile") or profiles[0].name]
    field_help = services().field_help
    return render_template(
        "workbench/help.html",
        profiles=profiles,
        profile=profile,
        fields=field_help.applied(profile.name, _fields(profile), languages()),
        wordings=field_help.wordings(profile.name),
        longest=MAX_LENGTH,
    )


@routes.post("")
def reword() -> ResponseReturnValue:
    """Stores one field's help in each language of the interface."""
    form = request.form
    profile = services().profiles[form["profile"]]
    field = next((each for each in _fields(profile) if each.key == form["field"]), None)
    if not field:
        raise NotFoundError(f"The profile {profile.name} has no such field.")
    texts = {language: form.get(f"help.{language}", "") for language in INTERFACE_LANGUAGES}
    services().field_help.reword(profile.name, field, texts)
    flash(gettext("Saved."))
    return redirect(url_for(".page", profile=profile.name, _anchor=f"field-{field.key}"), 303)


def _fields(profile: Profile) -> tuple[FormField, ...]:
    return layout_of(profile, tuple(profile.record_shapes))
