"""A long mixed load on a catalogue of constant size, to see that nothing grows: `make soak`."""

import argparse
import random
import statistics
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path

import psutil

from tests.benchmarks import make_records
from tests.faults.ledger import Ledger
from tests.support.processes import serving
from tests.support.workbench import signed_in
from tests.support.workload import PROFILE, QUERIES, as_turtle
from triplecat import Catalogue

RECORDS = 5000
# How far the last quarter's median may lie above the second's. The first is for caches to fill.
ALLOWED = {"memory in MB": 1.1, "open files": 1.1, "checkpoints": 1.0, "threads": 1.1}


def jobs(server, ledger):
    """Each with the seconds between two of its turns."""
    rng, turns, curator = random.Random(1), count(), signed_in(server)
    words, get = make_records.lexicon(random.Random(1), 3000), server.anonymous.get

    def record():
        return (
            f"http://bench.example/record/{rng.randrange(RECORDS) // 100 * 100 + rng.randrange(99)}"
        )

    def edit():
        page = curator.edit(record())
        return page.press("Save", {page.name("Publisher"): f"Museum {next(turns)}"}).response

    def load(group, size):
        response = server.owner.post("/api/load", content=ledger.file(group, size))
        ledger.acknowledge(group)
        return response

    return {
        "Turtle": (0.05, lambda: get("/resource", params={"uri": record()})),
        "pages": (0.5, lambda: get("/resource", params={"uri": record(), "format": "html"})),
        "searches": (0.5, lambda: get("/search", params={"q": rng.choice(words)})),
        "queries": (
            0.5,
            lambda: server.ask(f"{rng.choice(list(QUERIES.values()))} #{rng.randrange(3)}"),
        ),
        "OAI pages": (10, lambda: get("/oai?verb=ListRecords&metadataPrefix=oai_dc")),
        "edits": (2, edit),
        "small loads": (2, lambda: load("small", 3)),
        "bulk loads": (60, lambda: load("bulk", 800)),
    }


def sample(server, folder):
    found = Counter({"checkpoints": len(list(folder.glob("checkpoints/*")))})
    parent = psutil.Process(server.process.pid)
    for process in [parent, *parent.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            found.update(
                {
                    "memory in MB": process.memory_info().rss >> 20,
                    "open files": process.num_fds(),
                    "threads": process.num_threads(),
                }
            )
    return found


def soak(folder, seconds):
    with Catalogue.init(folder) as catalogue:
        catalogue.add_profile(PROFILE, name="bench")
        catalogue.load(
            as_turtle([*make_records.thesaurus(), *make_records.records(RECORDS)]),
            skip_invalid=True,
        )
    ledger, is_over, done, samples = Ledger(), threading.Event(), Counter(), []

    def repeat(name, pause, job):
        while not is_over.is_set():
            job().raise_for_status()
            done[name] += 1
            is_over.wait(pause)

    with serving(folder) as server, ThreadPoolExecutor(10) as pool:
        threads = [pool.submit(repeat, name, *job) for name, job in jobs(server, ledger).items()]
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and not any(thread.done() for thread in threads):
            time.sleep(seconds / 360)
            samples.append(sample(server, folder))
            if not len(samples) % 18:
                print(dict(samples[-1]), flush=True)
        is_over.set()
        for thread in threads:
            thread.result()
    ledger.verify(Catalogue(folder))
    return done, samples


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60)
    with tempfile.TemporaryDirectory() as work:
        done, samples = soak(Path(work, "catalogue"), 60 * parser.parse_args().minutes)
    print(dict(done))
    grown, size = [], len(samples) // 4
    for name, allowed in ALLOWED.items():
        quarters = [
            statistics.median(s[name] for s in samples[n * size : (n + 1) * size]) for n in range(4)
        ]
        print(f"{name}, median by quarter: {quarters}; most {max(s[name] for s in samples)}")
        grown += [name] * (quarters[3] > allowed * quarters[1])
    if grown:
        raise SystemExit(f"These grew: {', '.join(grown)}.")


if __name__ == "__main__":
    main()
