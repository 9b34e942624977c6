"""Turtle of random records on eight connections, with wrk."""

import re
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.measuring import judged
from tests.support.processes import serving
from tests.support.stores import free_port, running

_SCRIPT = """
request = function()
  local number = math.random(0, %d) * 100 + math.random(0, 98)
  local path = "/resource?uri=http%%3A%%2F%%2Fbench.example%%2Frecord%%2F" .. number
  return wrk.format("GET", path, { Accept = "text/turtle" })
end
"""


def rate(url, script):
    output = subprocess.check_output(["wrk", "-t1", "-c8", "-d4s", "-s", script, url], text=True)
    if "Non-2xx" in output:
        raise SystemExit(output)
    return float(re.search(r"Requests/sec:\s*(\S+)", output)[1])


def dereferencing(folder, bare_store, count):
    if not shutil.which("wrk"):
        return
    script = folder.with_suffix(".lua")
    script.write_text(_SCRIPT % (count // 100 - 1))
    port, granian = free_port(), Path(sys.executable).with_name("granian")
    command = [
        "env",
        f"BARE_STORE={bare_store}",
        granian,
        "--interface",
        "wsgi",
        "--port",
        port,
        "--blocking-threads",
        8,
        "tests.benchmarks.bare_flask:app",
    ]
    with (
        serving(folder) as server,
        running(command, url := f"http://127.0.0.1:{port}/", Path(__file__).parents[2]),
    ):
        rounds = [(rate(server.url, script), rate(url, script)) for _ in range(3)]
    own, bare = map(statistics.median, zip(*rounds, strict=True))
    print(
        f"Dereferencing: {own:,.0f} a second, bare Flask {bare:,.0f}; {own / bare:.2f} x",
        judged("0.7 x", own >= 0.7 * bare),
    )
