"""Keeps a long-running server's memory from creeping."""

import ctypes
import gc
import time

from triplecat.model.progress import Progress


def tidy(progress: Progress) -> float:
    """Frees unused memory, and returns the seconds until it should run again.

    Cycles hold on to old search snapshots, and glibc to what a load has freed.
    """
    started = time.thread_time()
    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    return 15 + 200 * (time.thread_time() - started)
