"""Tells clients apart, behind a proxy too, and limits how often each may ask."""

import ipaddress
import math
import re
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from functools import lru_cache

from triplecat.storage.settings import Settings

_MAX_CLIENTS = 100_000
# Some proxies add the port, which differs with each connection.
_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")


@lru_cache(4096)
def _is_among(address: str, networks: tuple[str, ...]) -> bool:
    found = _parsed(address)
    return found is not None and any(found in ipaddress.ip_network(each) for each in networks)


def _parsed(address: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        found = ipaddress.ip_address(address)
    except ValueError:
        return None
    return getattr(found, "ipv4_mapped", None) or found


def client_address(peer: str, forwarded_for: str, proxies: tuple[str, ...]) -> str:
    """The client's address, from the hops of X-Forwarded-For that trusted proxies added."""
    hops = forwarded_for.split(",") if forwarded_for else []
    while hops and _is_among(peer, proxies):
        peer = hops.pop().strip()[:64]
        if found := _WITH_PORT.fullmatch(peer):
            peer = found[1] or found[2]
    return peer


@lru_cache(4096)
def _subscriber(address: str) -> str:
    """The key that an address is counted under: itself, or for IPv6 its /64 network."""
    found = _parsed(address)
    return f"{int(found) >> 64:x}/64" if found and found.version == 6 else address


class RateLimit:
    """Limits each client's requests a minute.

    A client may spend a minute's allowance at once, and regains it evenly.
    """

    def __init__(self, settings: Settings, clock: Callable[[], float] = time.monotonic) -> None:
        self._allowance = settings.rate_limit
        self._exempt = settings.rate_exempt
        self._clock = clock
        self._lock = threading.Lock()
        # When each client's allowance is whole again.
        self._whole: OrderedDict[str, float] = OrderedDict()

    def wait(self, address: str) -> int:
        """Counts a request, or else gives the seconds until one is allowed."""
        if not self._allowance or _is_among(address, self._exempt):
            return 0
        client = _subscriber(address)
        now = self._clock()
        with self._lock:
            whole = max(now, self._whole.get(client, now)) + 60 / self._allowance
            if (excess := whole - now - 60.001) > 0:
                return math.ceil(excess)
            self._whole[client] = whole
            self._whole.move_to_end(client)
            while len(self._whole) > _MAX_CLIENTS or next(iter(self._whole.values())) < now:
                self._whole.popitem(last=False)
        return 0
