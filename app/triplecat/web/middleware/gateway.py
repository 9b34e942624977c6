"""What happens around every request: the client, its rate limit, the log and the metrics."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import Any
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from triplecat.model.errors import ThrottledError
from triplecat.web.middleware.fast_path import FastPath
from triplecat.web.middleware.rate_limit import RateLimit, client_address
from triplecat.web.middleware.request_log import RequestLog
from triplecat.web.site import ERROR, ROUTE, Site

# granian sends a list in one piece, which is quicker than a stream.
_WHOLE_BYTES = 2**19


class Gateway:
    """The outermost WSGI application, which limits, logs and times every request.

    The routes answer at the root, and under the base's path if it has one.
    """

    def __init__(self, site: Site, routes: WSGIApplication, fast_path: FastPath) -> None:
        settings = site.settings
        self._site = site
        self._routes = routes
        self._fast_path = fast_path
        self._prefix = unquote(urlsplit(settings.base).path).rstrip("/").encode().decode("latin-1")
        self._limit = RateLimit(settings)
        self._proxies = settings.trusted_proxies
        folder = site.services.folder.path
        self._log = RequestLog(folder, settings.request_log) if settings.request_log else None

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started = time.perf_counter()
        status = 500
        length = None
        if self._prefix and (environ["PATH_INFO"] + "/").startswith(self._prefix + "/"):
            environ["SCRIPT_NAME"] = self._prefix
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(self._prefix) or "/"
        forwarded = environ.get("HTTP_X_FORWARDED_FOR", "")
        environ["REMOTE_ADDR"] = client_address(environ["REMOTE_ADDR"], forwarded, self._proxies)

        def finish(size: int) -> None:
            seconds = time.perf_counter() - started
            self._site.metrics.observe(environ.get(ROUTE) or "none", status, seconds)
            if self._log:
                self._log.write(environ, status, size, seconds)

        def start(line: str, headers: list[tuple[str, str]], *others: Any) -> Any:
            nonlocal status, length
            status = int(line[:3])
            length = dict(headers).get("Content-Length")
            return start_response(line, headers, *others)

        try:
            if seconds := self._limit.wait(environ["REMOTE_ADDR"]):
                limit = self._site.settings.rate_limit
                raise ThrottledError(f"One client may make {limit:,} requests a minute.", seconds)
            if (quick := self._fast_path.answer(environ, start)) is not None:
                finish(len(quick))
                return [quick]
        except Exception as error:
            environ[ERROR] = error
        body = _Counted(self._routes(environ, start), finish)
        if length is None or int(length) > _WHOLE_BYTES:
            return body
        with closing(body):
            return list(body)


class _Counted:
    """A response body that reports its size when it is closed."""

    def __init__(self, body: Iterable[bytes], finish: Callable[[int], None]) -> None:
        self._body = body
        self._finish = finish
        self._size = 0

    def __iter__(self) -> Iterator[bytes]:
        for piece in self._body:
            self._size += len(piece)
            yield piece

    def close(self) -> None:
        getattr(self._body, "close", lambda: None)()
        self._finish(self._size)
