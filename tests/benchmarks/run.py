"""Measures Triplecat beside its peers. Run it alone: `make bench`."""

import argparse
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import pyoxigraph

from tests.benchmarks import jena, make_records
from tests.benchmarks.contention import contention
from tests.benchmarks.dereferencing import dereferencing
from tests.benchmarks.harvesting import harvesting
from tests.benchmarks.importers import importers
from tests.benchmarks.measuring import bare_load, judged, triplecat
from tests.benchmarks.portal import portal
from tests.benchmarks.queries import queries, queries_alone
from tests.benchmarks.saving import saving, starting
from tests.support.stores import Oxigraph, Virtuoso
from tests.support.workload import PROFILE


def write(path, statements):
    with path.open("w", encoding="utf-8") as file:
        file.write(make_records.PREFIXES)
        file.writelines(statements)
    return path


def scattered(source, path):
    """The same triples in random order, so that no subject's are adjacent."""
    lines = [f"{quad.triple} .\n" for quad in pyoxigraph.parse(path=source)]
    random.Random(1).shuffle(lines)
    path.write_text("".join(lines), "utf-8")
    return path


def report(job, measured, bare=None, remark=""):
    ratio = f"{measured.seconds / bare.seconds:5.2f} x bare" if bare else ""
    print(f"{job:<34}{measured.seconds:7.1f} s{measured.peak_mb:7.0f} MB  {ratio:<13}{remark}")


class Workload:
    """A number of records with their thesaurus, and the catalogue that they are loaded into."""

    def __init__(self, work, count, *, shuffle=False):
        work = work / str(count)
        work.mkdir()
        self.work, self.count, self.folder = work, count, work / "catalogue"
        records = write(work / "records.ttl", make_records.records(count))
        records = scattered(records, work / "scattered.nt") if shuffle else records
        self.files = (write(work / "thesaurus.ttl", make_records.thesaurus()), records)
        triplecat(self.folder, "profile", "add", PROFILE, "--name", "bench")

    def load(self):
        options = ("--skip-invalid", "--json", "--rejects", self.work / "rejected.ttl")
        measured = triplecat(self.folder, "load", *self.files, *options, statuses=(0, 1))
        result = json.loads(measured.output)
        if result["rejected"] != self.count // 100 or result["read"] != self.count:
            raise SystemExit("The counts are wrong.")
        return measured


def loads(workload, first, bare):
    stages = [
        (line[:-3].partition(" /")[0], at)
        for line, at in first.remarks.items()
        if line.endswith("...")
    ]
    ends = pairwise([*stages, ("", first.seconds)])
    print(
        "  its stages:",
        ", ".join(f"{name} {end - start:.0f} s" for (name, start), (_, end) in ends),
    )
    again = workload.load()
    report("The same files again", again, bare)
    print(
        f"  {again.seconds / first.seconds:.2f} x the first",
        judged("0.5 x", again.seconds <= first.seconds / 2),
    )
    if jena.IS_INSTALLED:
        validated, loaded = jena.validate_and_load(workload.work, workload.files)
        report(
            "Jena SHACL",
            validated,
            bare,
            f"{validated.output.count('sh:ValidationResult')} results",
        )
        report("Jena TDB2", loaded, bare)
        ratio = (validated.seconds + loaded.seconds) / first.seconds
        print(f"  Triplecat is {ratio:.2f} x as fast as both", judged("2.5 x", ratio >= 2.5))


def saves(workload):
    small = Workload(workload.work, 1000)
    small.load()
    (few, _), (many, p95) = (saving(each.folder, each.count) for each in (small, workload))
    verdicts = judged("100 ms", many < 100) + judged("2 x", many <= 2 * few)
    print(
        f"A save: median {many:.1f} ms, p95 {p95:.1f} ms; at 1,000 records {few:.1f} ms", verdicts
    )


def tenfold(work, count, first):
    large = Workload(work, 10 * count)
    measured = large.load()
    ratio = measured.seconds / first.seconds
    verdicts = judged("12 x", ratio <= 12) + judged("4 GB", measured.peak_mb < 4000)
    report(f"Load of {large.count:,}", measured, None, f"{ratio:.1f} x the first load{verdicts}")
    sizes = {
        part.name: sum(f.stat().st_size for f in [part, *part.rglob("*")]) >> 20
        for part in large.folder.iterdir()
    }
    print("  on disk, in MB:", {name: size for name, size in sizes.items() if size})
    seconds = starting(large.folder)
    print(f"  start-up {seconds:.2f} s", judged("3 s", seconds < 3))
    portal(large.folder, large.count)
    queries_alone(large.folder)
    median, p95 = saving(large.folder, large.count)
    print(f"A save: median {median:.1f} ms, p95 {p95:.1f} ms", judged("100 ms", median < 100))


def thesaurus(work):
    """Medians of five, because each load is short."""
    if not (corpus := os.environ.get("TRIPLECAT_CORPUS")):
        print("The UNESCO thesaurus is not measured: TRIPLECAT_CORPUS is not set.")
        return
    path = Path(corpus, "skos", "unesco-thesaurus.ttl.gz")
    one = work / "one.ttl"
    one.write_text('<a> <http://purl.org/dc/terms/title> "A" .')
    rounds = [
        (
            bare_load(work / f"b{n}", path),
            *(triplecat(work / f"{f.stem}{n}", "load", f) for f in (one, path)),
        )
        for n in range(5)
    ]
    bare, start, load = (
        statistics.median(m.seconds for m in jobs) for jobs in zip(*rounds, strict=True)
    )
    print(
        f"UNESCO thesaurus: bare {bare:.2f} s, load {load:.2f} s, of one record {start:.2f} s;",
        end=" ",
    )
    print(f"{(load - start) / bare:.2f} x bare beyond start-up")


def start_up():
    times = []
    for _ in range(9):
        started = time.perf_counter()
        command = [Path(sys.executable).with_name("triplecat"), "--help"]
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    print(f"{'triplecat --help, median of 9':<34}{statistics.median(times):7.2f} s")


def main():
    parts = {
        "loads": lambda: (start_up(), thesaurus(work), loads(workload, first, bare)),
        "portal": lambda: (portal(workload.folder, count), harvesting(workload.folder)),
        "queries": lambda: queries(workload.folder, work),
        "dereferencing": lambda: dereferencing(workload.folder, work / "bare", count),
        "saves": lambda: saves(workload),
        "contention": lambda: contention(workload.folder, count),
        "tenfold": lambda: tenfold(work, count, first),
        "importers": lambda: importers(work, count),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--shuffle", action="store_true", help="scatter the triples first")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, help="run these parts")
    arguments = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    peers = {
        "Oxigraph": Oxigraph.is_installed,
        "Virtuoso": Virtuoso.is_installed,
        "Jena": jena.IS_INSTALLED,
        "wrk": shutil.which("wrk"),
    }
    print(
        "Not installed, and so not measured:",
        ", ".join(name for name, found in peers.items() if not found) or "none",
    )
    with tempfile.TemporaryDirectory() as scratch:
        work, count = Path(scratch), arguments.records
        workload = Workload(work, count, shuffle=arguments.shuffle)
        bare = bare_load(work / "bare", *workload.files)
        report("Bare load", bare)
        first = workload.load()
        report(
            f"Load of {count:,}", first, bare, judged("2.5 x", first.seconds <= 2.5 * bare.seconds)
        )
        for name in (name for name in parts if name in arguments.only):
            parts[name]()


if __name__ == "__main__":
    main()
