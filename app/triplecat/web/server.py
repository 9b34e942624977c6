"""Runs the application on granian, in one worker process that owns the folder."""

import atexit
import gc
import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any
from urllib.parse import quote, urlsplit

from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

from triplecat.api.connection import lock_of, open_local, open_locked
from triplecat.model.errors import TriplecatError, UsageError
from triplecat.model.progress import Progress, silent
from triplecat.storage.folder import Folder
from triplecat.web.middleware import memory

# More than all the slots for slow work together (see `Site`), so that pages always find one.
_THREADS = 96
_SHUTDOWN_SECONDS = 20
_LOG_TO_STDERR = {
    "handlers": {
        name: {
            "class": "logging.StreamHandler",
            "formatter": formatter,
            "stream": "ext://sys.stderr",
        }
        for name, formatter in (("console", "generic"), ("access", "access"))
    }
}


def usable_port(host: str, port: int) -> int:
    """Checks that the port is free and returns it, or picks one for port 0.

    granian would share a port with another server in silence.
    """
    try:
        family, address = _resolved(host, port)
        with socket.create_server(address, family=family) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        raise UsageError(f"Cannot listen on {host} port {port}: {reason}. Try another.") from None


def prepare(folder: Folder, progress: Progress) -> None:
    """Opens and closes the catalogue, so that errors, recovery and indexing come before serving."""
    folder.settings()
    with closing(open_local(folder, progress)) as backend:
        backend.components.indexer.indexed(progress)
        name = folder.settings().sparql_mirror
        if name and all(mirror.name != name for mirror in backend.components.mirrors.summaries()):
            logging.getLogger("triplecat").warning(
                "sparql_mirror is '%s', and there is no such mirror yet.", name
            )


def run(folder: Folder, host: str, port: int, say: Callable[[str], None]) -> None:
    """Serves until SIGINT or SIGTERM."""
    address = _resolved(host, port)[1][0]
    local = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    url = f"http://[{local}]:{port}/" if ":" in local else f"http://{local}:{port}/"

    def announce() -> None:
        while True:
            try:
                socket.create_connection((local, port)).close()
            except OSError:
                time.sleep(0.05)
            else:
                return say(f"Serving {folder.path} at {url} (Ctrl-C stops it)")

    threading.Thread(target=announce, daemon=True).start()
    # A fork would inherit RocksDB's thread pools without their threads.
    multiprocessing.set_start_method("spawn", force=True)
    # glibc would give each thread a heap of its own, none of which lends to another.
    os.environ.setdefault("MALLOC_ARENA_MAX", "4")
    Granian(
        "triplecat",
        address=address,
        port=port,
        interface=Interfaces.WSGI,
        http=HTTPModes.http1,
        blocking_threads=_THREADS,
        websockets=False,
        log_level=LogLevels.error,
        log_dictconfig=_LOG_TO_STDERR,
        workers_kill_timeout=_SHUTDOWN_SECONDS,
    ).serve(target_loader=partial(_application, folder, url, gc.get_threshold()), wrap_loader=False)


def _resolved(host: str, port: int) -> tuple[socket.AddressFamily, Any]:
    family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
    return family, address


def _application(
    folder: Folder, url: str, gc_thresholds: tuple[int, int, int]
) -> Callable[..., Any]:
    """Opens the catalogue in the worker process, and starts its background work."""
    from triplecat.api.background import start_scheduler
    from triplecat.web.application import create_application

    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        lock = lock_of(folder, silent)
        backend = open_locked(folder, lock, silent)
        backend.components.indexer.indexed(silent)
        application = create_application(backend, folder.token())
    except TriplecatError as error:
        sys.exit(f"Error: {error}")
    atexit.register(backend.close)
    _pass_signals_on()
    scheduler = start_scheduler(backend.components, [memory.tidy])
    # Exit handlers run in reverse, so the scheduler stops before the catalogue closes.
    atexit.register(scheduler.stop)
    # Scanning all that was imported would add 50 ms to a request now and then.
    gc.freeze()
    gc.set_threshold(*gc_thresholds)
    # A page lets go of the interpreter hundreds of times, and each time waits this long for a load.
    sys.setswitchinterval(0.0002)
    # Under the base's path, a route cannot be taken for that path, even if it is /api/.
    folder.announce(lock, url + quote(urlsplit(folder.settings().base).path[1:], "/%"))
    return application


def _pass_signals_on() -> None:
    """Wakes the main thread, which handles signals, when one lands on another thread."""
    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)
    signal.set_wakeup_fd(write_end, warn_on_full_buffer=False)
    signal.signal(signal.SIGURG, lambda *_: None)
    main = threading.get_ident()

    def wake() -> None:
        while True:
            if os.read(read_end, 1)[0] != signal.SIGURG:
                time.sleep(0.05)
                signal.pthread_kill(main, signal.SIGURG)

    threading.Thread(target=wake, daemon=True).start()


def _end_with_parent() -> None:
    """Ends this process when its parent dies, so that no orphan holds the folder and the port."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
