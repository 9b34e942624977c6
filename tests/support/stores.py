"""Other SPARQL servers, as processes on loopback."""

import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil

from tests.support.processes import eventually

OXIGRAPH = shutil.which("oxigraph", path=Path(sys.executable).parent) or shutil.which("oxigraph")
VIRTUOSO = shutil.which("virtuoso-t")

_VIRTUOSO_SETTINGS = """
[Database]
DatabaseFile = virtuoso.db
[TempDatabase]
DatabaseFile = temporary.db
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty}
MaxQueryMem = 1G
DirsAllowed = ., {data}
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 10
MaxKeepAlives = 10
[SPARQL]
ResultSetMaxRows = {rows}
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running(command, url, cwd=None):
    """Until the block ends, when it is killed."""
    process = subprocess.Popen(
        list(map(str, command)), cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )

    def answers():
        assert process.poll() is None, f"{command} has ended."
        with suppress(httpx.TransportError):
            return httpx.get(url, trust_env=False, verify=False).status_code < 500

    try:
        eventually(answers, 120)
        yield process
    finally:
        for each in [*psutil.Process(process.pid).children(recursive=True), process]:
            each.kill()
        process.wait()


class Oxigraph:
    name, is_installed = "Oxigraph", bool(OXIGRAPH)

    def __init__(self, folder):
        self.folder, self._address = folder, f"127.0.0.1:{free_port()}"
        self.url = self.url_with_password = f"http://{self._address}/query"

    def up(self):
        return running(
            [OXIGRAPH, "serve", "--location", self.folder, "--bind", self._address], self.url
        )

    def load(self, *files):
        subprocess.run(
            [OXIGRAPH, "load", "--location", self.folder, "--file", *files],
            check=True,
            capture_output=True,
        )


class Virtuoso:
    name, is_installed = "Virtuoso", bool(VIRTUOSO)

    def __init__(self, folder, *, buffers=10_000, rows=1000):
        self.folder, self._sql_port, port = folder, free_port(), free_port()
        self.url = f"http://127.0.0.1:{port}/sparql"
        # The password with which Virtuoso makes a new database.
        self.url_with_password = self.url.replace("//", "//dba:dba@")
        self._settings = _VIRTUOSO_SETTINGS.format(
            sql_port=self._sql_port,
            port=port,
            buffers=buffers,
            dirty=buffers * 3 // 4,
            data=folder.parent,
            rows=rows,
        )

    def up(self):
        self.folder.mkdir(exist_ok=True)
        (self.folder / "virtuoso.lck").unlink(missing_ok=True)
        (self.folder / "virtuoso.ini").write_text(self._settings)
        return running(
            [VIRTUOSO, "+foreground", "+configfile", "virtuoso.ini"], self.url, self.folder
        )

    def load(self, *files):
        """Into a server that is up."""
        calls = (
            "".join(f"ld_add('{file}', 'urn:bench');" for file in files)
            + "rdf_loader_run(); checkpoint;"
        )
        subprocess.run(
            ["isql-vt", f"127.0.0.1:{self._sql_port}", "dba", "dba", f"exec={calls}"],
            check=True,
            capture_output=True,
        )
