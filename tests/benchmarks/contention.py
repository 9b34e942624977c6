"""Pages while a bulk load runs, and while every query worker is busy."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

from tests.benchmarks import make_records
from tests.benchmarks.portal import HTML, timed
from tests.support.processes import eventually, serving
from tests.support.workload import as_turtle

ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f }"


def pages(count, until):
    rng, words = random.Random(4), make_records.lexicon(random.Random(1), 3000)
    while not until():
        number = rng.randrange(count) // 100 * 100 + rng.randrange(99)
        yield "/resource", {"uri": f"http://bench.example/record/{number}"}
        yield rng.choice([("/search", {"q": rng.choice(words)}), ("/", {})])


def contention(folder, count):
    """It adds half as many records again, so it comes last."""
    more = as_turtle(make_records.records(count // 2)).replace(b"example/record/", b"example/more/")
    with serving(folder, sparql_timeout=15) as server, ThreadPoolExecutor(41) as pool:
        # The first page of each kind compiles its templates.
        for path, parameters in islice(pages(count, lambda: False), 20):
            server.anonymous.get(path, params=parameters, headers=HTML)
        asked = [pool.submit(server.ask, f"{ENDLESS} #{n}") for n in range(40)]
        eventually(lambda: "triplecat_sparql_busy_workers 4" in server.owner.get("/metrics").text)
        timed(
            "Pages with every query worker busy",
            server.anonymous,
            pages(count, lambda: all(a.done() for a in asked)),
            HTML,
            limit=250,
            pause=0.05,
        )
        answers = Counter(
            (a.result().status_code, "Retry-After" in a.result().headers) for a in asked
        )
        print(
            "  the 40 queries:",
            ", ".join(
                f"{n} got {status}{' with Retry-After' * told}"
                for (status, told), n in answers.items()
            ),
        )
        loading = pool.submit(
            server.owner.post, "/api/load?skip-invalid", content=more, timeout=None
        )
        timed(
            f"Pages during a load of {count // 2:,} records",
            server.anonymous,
            pages(count, loading.done),
            HTML,
            limit=250,
            pause=0.05,
        )
        loading.result().raise_for_status()
