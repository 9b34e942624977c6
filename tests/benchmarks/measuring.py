"""Times a command and samples its memory, over all its processes."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

_BARE_LOAD = """
import gzip, sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[1])
for path in sys.argv[2:]:
    if path.endswith(".gz"):
        store.bulk_load(gzip.open(path).read(), pyoxigraph.RdfFormat.TURTLE)
    else:
        store.bulk_load(path=path)
store.flush()
"""


@dataclass
class Measured:
    """The time, memory and output of one run of a command."""

    seconds: float
    peak_mb: float
    output: str
    # When each line of standard error appeared.
    remarks: dict[str, float]


def measure(*command, statuses=(0,)):
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started, peak, remarks = time.perf_counter(), 0, {}
        process = psutil.Popen([str(part) for part in command], stdout=output, stderr=errors)
        while True:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            for line in os.pread(errors.fileno(), 2000, 0).decode(errors="replace").splitlines():
                remarks.setdefault(line, time.perf_counter() - started)
            with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                status = process.wait(0.1)
                break
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        if status not in statuses:
            raise SystemExit(f"{command} ended with status {status}:\n{errors.read()}")
        return Measured(seconds, peak / 2**20, output.read(), remarks)


def triplecat(folder, *arguments, statuses=(0,)):
    return measure(sys.executable, "-m", "triplecat", "-C", folder, *arguments, statuses=statuses)


def bare_load(store, *files):
    """Oxigraph's bulk loader and nothing else: what every load is compared with."""
    return measure(sys.executable, "-c", _BARE_LOAD, store, *files)


def judged(target, is_met):
    return f" [{target}: {'met' if is_met else 'MISSED'}]"
