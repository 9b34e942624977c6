"""Leads from the addresses under a former base to the same under the present one."""

import re
from urllib.parse import quote, unquote, urlencode, urlsplit

from flask import Response, request

from triplecat.web.negotiation import PATH_SAFE, local_path
from triplecat.web.site import services, site

# A browser keeps a 301 for ever, and would go round in a circle if the base moved back.
_CACHING = "max-age=3600"
# A proxy may give this as the host of every request, those to the present base included.
_LOOPBACK = re.compile(r"(localhost|127(\.\d+){3}|\[::1\])(:\d+)?")


def redirection(*, is_missing: bool) -> Response | None:
    """A redirect to the present base, if the request is for an address under a former one.

    An address that may be a present one is redirected only if nothing `is_missing` there.
    """
    base = site().settings.base
    path = request.script_root + request.path
    iri = request.args.get("uri", "")
    present = urlsplit(base)
    new_path = unquote(present.path)
    is_under_path = path.startswith(new_path)
    host = request.headers.get("X-Forwarded-Host", request.host).partition(",")[0]
    for former in services().former_bases:
        if (
            is_missing
            and iri.startswith(former)
            and not (iri.startswith(base) and len(base) > len(former))
        ):
            query = urlencode(request.args.to_dict() | {"uri": base + iri.removeprefix(former)})
            return _to(f"{local_path(request.path)}?{query}")
        parts = urlsplit(former)
        old_path = unquote(parts.path)
        has_left_host = host == parts.netloc != present.netloc and not _LOOPBACK.fullmatch(host)
        has_left_path = not is_under_path or (is_missing and len(old_path) > len(new_path))
        if path.startswith(old_path) and (has_left_host or has_left_path):
            home = base if has_left_host else present.path
            query = quote(request.query_string, safe=f"{PATH_SAFE}%?")
            rest = quote(path.removeprefix(old_path).lstrip("/"), safe=PATH_SAFE)
            location = quote(home, safe=f"{PATH_SAFE}%[]") + rest
            return _to(f"{location}?{query}" if query else location)
    return None


def _to(location: str) -> Response:
    return Response(status=301, headers={"Location": location, "Cache-Control": _CACHING})
