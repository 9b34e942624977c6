"""Faults at random moments. After each, the catalogue is held to what it acknowledged."""

import argparse
import random
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil

from tests.faults.ledger import Ledger
from tests.support.processes import COMMAND, serving
from tests.support.rdf import BASE, sparql
from triplecat import Catalogue

# Enough for the graph's bulk path.
BULK = 800
_OWN_MOUNTS = ["unshare", "--map-root-user", "--mount"]


class Harness:
    def __init__(self, work, seed):
        self.work, self.folder, self.random, self.ledger = (
            work,
            work / "catalogue",
            random.Random(seed),
            Ledger(),
        )
        self.catalogue = Catalogue.init(self.folder, base=BASE)
        self._seconds = {}

    def kills(self, count):
        Catalogue.init(self.work / "provider", base=BASE)
        with serving(self.work / "provider", oai_page_size=50) as provider:
            kinds = [self._load, self._saves, lambda: self._harvest(provider)]
            done = 0
            while done < count:
                done += kinds[done % len(kinds)]()
                self.ledger.verify(self.catalogue)

    def _command(self, group, *arguments):
        """Says whether it was killed. The first of each kind runs to its end, which times it."""
        started, usual = time.monotonic(), self._seconds.get(group)
        process = subprocess.Popen(
            [*COMMAND, "-C", self.folder, *arguments],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        try:
            errors = process.communicate(timeout=usual and self.random.uniform(0.3, 1.1) * usual)[1]
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()
            return True
        assert process.returncode == 0, errors
        self._seconds[group] = time.monotonic() - started
        self.ledger.acknowledge(group)
        return False

    def _load(self):
        (file := self.work / "bulk.ttl").write_bytes(self.ledger.file("bulk", BULK))
        return self._command("bulk", "load", file)

    def _harvest(self, provider):
        # oai_dc keeps the title, and the creator as text.
        provider.load(self.ledger.file("harvested", 300))
        return self._command("harvested", "harvest", provider.url + "oai")

    def _saves(self):
        with serving(self.folder) as server, self._writers(server, may_fail=True):
            time.sleep(self.random.uniform(0.2, 2))
            parent = psutil.Process(server.process.pid)
            for process in [*parent.children(), parent]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        return True

    def concurrent_writers(self, seconds):
        """Threads through the server, and commands, all at once, while query workers are killed."""
        with serving(self.folder) as server, self._writers(server, may_fail=False):
            deadline, commands = time.monotonic() + seconds, []
            while time.monotonic() < deadline:
                for group in ("left", "right"):
                    (file := self.work / f"{group}.ttl").write_bytes(self.ledger.file(group, 30))
                    commands.append(
                        (
                            group,
                            subprocess.Popen(
                                [*COMMAND, "-C", self.folder, "load", file],
                                stdout=subprocess.DEVNULL,
                            ),
                        )
                    )
                while commands:
                    group, process = commands.pop()
                    assert process.wait() == 0
                    self.ledger.acknowledge(group)
                self._kill_workers(server)
        self.ledger.verify(self.catalogue)

    def _kill_workers(self, server):
        for process in psutil.Process(server.process.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                if "triplecat.sparql.worker" in process.cmdline():
                    process.kill()
                    self.ledger.outcomes["workers killed"] += 1

    @contextmanager
    def _writers(self, server, *, may_fail):
        is_over, ledger = threading.Event(), self.ledger

        def put():
            return server.owner.put("/doc/saved-0", content=ledger.file("saved", 1), headers=exists)

        def update():
            gone = "DELETE WHERE { :updated-0 ?p ?o } ; DELETE WHERE { :updated-1 ?p ?o }"
            return server.owner.post(
                "/sparql",
                data={
                    "update": sparql(f"{gone} ; INSERT DATA {{ {ledger.version('updated', 2)} }}")
                },
            )

        def load():
            time.sleep(0.5)
            return server.owner.post("/api/load", content=ledger.file("bulk", BULK))

        def repeat(group, write):
            with suppress(*[httpx.TransportError] * may_fail):
                while not is_over.is_set():
                    # An update whose worker was killed is told to try again.
                    if (response := write()).status_code != 503:
                        assert response.is_success, response.text
                        ledger.acknowledge(group)

        def read():
            with suppress(*[httpx.TransportError] * may_fail):
                while not is_over.wait(0.05):
                    response = server.ask(
                        sparql("SELECT DISTINCT ?t { ?s dc:title ?t FILTER STRSTARTS(?t, 'bulk') }")
                    )
                    assert response.status_code in (200, 503), response.text
                    if response.is_success:
                        assert len(response.json()["results"]["bindings"]) <= 1

        server.load(ledger.file("saved", 1))
        ledger.acknowledge("saved")
        exists = {"If-Match": "*"}
        with ThreadPoolExecutor(4) as pool:
            threads = [
                pool.submit(repeat, *each)
                for each in (("saved", put), ("updated", update), ("bulk", load))
            ]
            threads.append(pool.submit(read))
            try:
                yield
            finally:
                is_over.set()
        for thread in threads:
            thread.result()

    def full_disk(self, rounds):
        """The folder must be on a small file system of its own."""
        ballast = self.work / "ballast"
        with serving(self.folder, log=Path(tempfile.mkdtemp()) / "log") as server:
            for _ in range(rounds):
                with suppress(OSError), ballast.open("wb", buffering=0) as file:
                    while file.write(bytes(2**20)):
                        pass
                with ballast.open("r+b") as file:
                    file.truncate(ballast.stat().st_size - int(2 ** self.random.uniform(10, 23)))
                for group, size in self.random.sample(
                    [("bulk", BULK), ("saved", 1), ("other", 20)], 3
                ):
                    response = server.owner.post("/api/load", content=self.ledger.file(group, size))
                    if response.is_success:
                        self.ledger.acknowledge(group)
                    else:
                        assert any(
                            words in response.json()["detail"]
                            for words in ("disk is full", "No space")
                        ), response.text
                        self.ledger.outcomes["refused for space"] += 1
                    assert server.anonymous.get("/doc/saved-0").status_code in (200, 404)
                ballast.unlink()
                self.ledger.verify(self.catalogue)
                server.load(self.ledger.file("saved", 1))
                self.ledger.acknowledge("saved")
        self.ledger.verify(self.catalogue)


def can_mount():
    with suppress(OSError), tempfile.TemporaryDirectory() as place:
        return not subprocess.run(
            [*_OWN_MOUNTS, "mount", "-t", "tmpfs", "none", place], capture_output=True
        ).returncode
    return False


def on_a_small_disk(work, rounds, seed):
    """Runs `full_disk` in a process with mounts of its own, and gives what it printed."""
    command = [
        *_OWN_MOUNTS,
        sys.executable,
        "-m",
        __spec__.name,
        "--mount",
        work,
        "--disks",
        str(rounds),
        "--seed",
        str(seed),
    ]
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[2]
    ).stdout


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seconds", type=int, default=60, help="of concurrent writers")
    parser.add_argument("--disks", type=int, default=30, help="how often the disk is filled")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--mount", type=Path, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.mount:
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=200m", "none", given.mount], check=True)
        (harness := Harness(given.mount, given.seed)).full_disk(given.disks)
        return print(dict(harness.ledger.outcomes))
    for name, size in (("kills", given.kills), ("concurrent_writers", given.seconds)):
        with tempfile.TemporaryDirectory() as work:
            getattr(harness := Harness(Path(work), given.seed), name)(size)
            print(f"{name} ({size}):", dict(harness.ledger.outcomes), flush=True)
    with tempfile.TemporaryDirectory() as work:
        outcome = (
            on_a_small_disk(work, given.disks, given.seed)
            if can_mount()
            else "not run: no user namespaces"
        )
    return print(f"full_disk ({given.disks}):", outcome)


if __name__ == "__main__":
    main()
