"""What the workbench's pages have in common: the way back, and the choices of their forms."""

import re
from collections.abc import Mapping
from urllib.parse import unquote

from flask import redirect, request
from werkzeug.wrappers import Response

from triplecat.curation import new_records
from triplecat.formats.mapping.parser import shipped
from triplecat.model.description import collection_iri
from triplecat.model.options import LoadOptions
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


def load_form_choices() -> dict[str, object]:
    """The profiles, collections and mappings that the form of a load offers."""
    return {
        "profiles": new_records.for_records(services().profiles),
        "collections": collections(),
        "mappings": list(shipped()),
    }


def load_options(form: Mapping[str, str]) -> LoadOptions:
    """Reads the options of a load from the form of an import or a source."""
    values = {
        key: form.get(key, "").strip() or None
        for key in ("profile", "collection", "access", "status", "encoding", "link_subjects")
    }
    named = shipped().get(form.get("shipped_mapping", ""))
    mapping = form.get("mapping", "").strip() or (named and named.read_text("utf-8"))
    settings = filter(None, map(str.strip, form.get("set", "").splitlines()))
    return LoadOptions.from_json(
        {
            **values,
            **{key: key in form for key in ("fill", "replace")},
            **{key: form.get("invalid") == key for key in ("drafts", "skip_invalid")},
            "mapping": mapping or None,
            "mapping_name": "The mapping" if mapping else None,
            "set": list(settings),
        }
    )
