"""The visitor's languages, and the interface in one of them."""

import io
from functools import cache
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, Response, request
from flask_babel import Babel, Domain, get_locale

CATALOGUES = Path(__file__).with_name("translations")
# Each in its own language. A new one needs only its `.po` file and a line here.
INTERFACE_LANGUAGES = {"en": "English", "el": "Ελληνικά"}
_COOKIE = "lang"


def languages() -> list[str]:
    """The visitor's languages, best first: one chosen on the site, then the browser's."""
    chosen = request.args.get("lang") or request.cookies.get(_COOKIE)
    asked = [tag for tag, quality in request.accept_languages if quality][:8]
    return [chosen, *asked] if chosen in INTERFACE_LANGUAGES else asked


def install(app: Flask) -> None:
    """Has the application translate its pages, and remember a visitor's choice."""
    Babel(app, locale_selector=_interface_language)
    app.extensions["babel"].instance.__dict__["domain_instance"] = _SourceDomain()
    app.jinja_env.globals |= {"get_locale": get_locale, "interface_languages": INTERFACE_LANGUAGES}
    app.after_request(_remember_choice)


def _interface_language() -> str:
    codes = (tag.lower().partition("-")[0] for tag in languages())
    return next((code for code in codes if code in INTERFACE_LANGUAGES), "en")


def _remember_choice(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.vary.update(["Accept-Language", "Cookie"])
        if request.args.get("lang") in INTERFACE_LANGUAGES:
            response.set_cookie(_COOKIE, request.args["lang"], samesite="Lax", httponly=True)
    return response


class _SourceDomain(Domain):  # type: ignore[misc]
    """Reads `.po` files, so that no compiled copy can be out of date."""

    def get_translations(self) -> NullTranslations:
        return _compiled(str(get_locale() or "en"))


@cache
def _compiled(language: str) -> NullTranslations:
    if not (source := CATALOGUES / f"{language}.po").exists():
        return NullTranslations()
    with source.open("rb") as file:
        write_mo(compiled := io.BytesIO(), read_po(file))
    return Translations(io.BytesIO(compiled.getvalue()))
