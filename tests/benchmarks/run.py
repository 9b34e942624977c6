"""Measures Triplecat beside a bare Oxigraph load. Run it alone: `make bench`."""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyoxigraph

from tests.benchmarks import make_records
from tests.benchmarks.harvesting import harvesting
from tests.benchmarks.importers import importers
from tests.benchmarks.measuring import bare_load, triplecat
from tests.benchmarks.portal import portal

PROFILE = Path(__file__).with_name("profile.ttl")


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


def load(job, folder, files, bare, count):
    options = ("--skip-invalid", "--json", "--rejects", folder.with_suffix(".rejected.ttl"))
    measured = triplecat(folder, "load", *files, *options, statuses=(0, 1))
    result = json.loads(measured.output)
    counts = ", ".join(f"{key} {result[key]}" for key in ("added", "unchanged", "rejected"))
    report(job, measured, bare, counts)
    if result["rejected"] != count // 100 or result["read"] != count:
        raise SystemExit("The counts are wrong.")


def loads(work, count, *, shuffle):
    thesaurus = write(work / "thesaurus.ttl", make_records.thesaurus())
    records = write(work / "records.ttl", make_records.records(count))
    if shuffle:
        records = scattered(records, work / "scattered.nt")
    bare = bare_load(work / "bare", thesaurus, records)
    report("Bare load", bare)
    triplecat(work / "catalogue", "profile", "add", PROFILE, "--name", "bench")
    for job in ("load --skip-invalid", "The same files again"):
        load(job, work / "catalogue", (thesaurus, records), bare, count)
    report("The first search, which indexes", triplecat(work / "catalogue", "search"), bare)
    portal(work / "catalogue", count)
    harvesting(work / "catalogue")


def thesaurus(work):
    """Medians of five, because each load is short."""
    if not (corpus := os.environ.get("TRIPLECAT_CORPUS")):
        print("The UNESCO thesaurus is not measured: TRIPLECAT_CORPUS is not set.")
        return
    path = Path(corpus, "skos", "unesco-thesaurus.ttl.gz")
    (one := work / "one.ttl").write_text('<a> <http://purl.org/dc/terms/title> "A" .')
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--shuffle", action="store_true", help="scatter the triples first")
    parser.add_argument("--only", choices=["loads", "importers"], help="run one part")
    arguments = parser.parse_args()
    parts = {
        "loads": lambda work: (
            start_up(),
            thesaurus(work),
            loads(work, arguments.records, shuffle=arguments.shuffle),
        ),
        "importers": lambda work: importers(work, arguments.records),
    }
    for name in [arguments.only] if arguments.only else parts:
        with tempfile.TemporaryDirectory() as work:
            parts[name](Path(work))


if __name__ == "__main__":
    main()
