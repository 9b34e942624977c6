"""What the workbench's pages have in common: the way back, and the choices of their forms."""

import re
from urllib.parse import unquote

from flask import redirect, request
from werkzeug.wrappers import Response

from triplecat.model.description import collection_iri
from triplecat.web.site import services, site
from triplecat.web.translation import languages


def local_address(address: str | None) -> str | None:
    """Returns `address` if it is a path on this site, and None if it could lead elsewhere."""
    return address if address and re.fullmatch(r"/(?![/\\])[^\x00-\x20\\]*", address) else None


def back(otherwise: str) -> Response:
    """Redirects to the page that the form names in `back`, or else to `otherwise`."""
    return redirect(local_address(request.form.get("back")) or otherwise, 303)


def collections() -> dict[str, str]:
    """The title of each collection by its IRI, in order of title."""
    described = services().inventory.described_collections()
    prefix = f"{site().settings.base}collection/"
    titles = {iri: unquote(iri.removeprefix(prefix)) for iri in services().listings.collections()}
    titles |= {iri: item.title(languages()) for iri, item in described.items()}
    return dict(sorted(titles.items(), key=lambda entry: entry[1].casefold()))


def chosen_collection(parameter: str = "collection") -> str:
    """The IRI of the collection that the request names, or an empty text for none."""
    name = request.values.get(parameter, "").strip()
    return name if not name or name in collections() else collection_iri(site().settings.base, name)
