"""Response times of search and pages, over HTTP, one request at a time."""

import random
import statistics
import time

from tests.benchmarks import make_records
from tests.benchmarks.measuring import judged
from tests.support.processes import serving

HTML = {"Accept": "text/html"}
CONCEPT = "http://bench.example/concept/"


def timed(job, client, requests, headers=None, limit=None, pause=0):
    times = []
    for path, parameters in requests:
        started = time.perf_counter()
        client.get(path, params=parameters, headers=headers).raise_for_status()
        times.append(1000 * (time.perf_counter() - started))
        time.sleep(pause)
    p95 = statistics.quantiles(times, n=20)[-1]
    print(
        f"{job:<44}median {statistics.median(times):6.1f} ms   p95 {p95:6.1f} ms of {len(times)}",
        judged(f"{limit} ms", p95 < limit) if limit else "",
    )


def portal(folder, count):
    rng = random.Random(3)
    words = make_records.lexicon(random.Random(1), 30000)
    labels = make_records.lexicon(random.Random(2), 2 * make_records.CONCEPTS)
    # As often as the records use them, so the commonest word is about one search in eleven.
    typed = rng.choices(words, cum_weights=make_records.zipf(len(words)), k=200)
    valid = [n for n in range(count) if n % 100 != 99]
    with serving(folder) as server:
        client = server.anonymous
        client.get("/api/search", params={"q": "warm"})
        timed(
            "Search with facets",
            client,
            [("/api/search", {"q": word}) for word in typed],
            limit=150,
        )
        # With spaces of its own, each is a search whose facets have not been counted.
        fresh = [("/api/search", {"q": word + " " * n}) for n, word in enumerate(typed, 1)]
        timed("  the same, none from the cache", client, fresh, limit=150)
        prefixes = [label[: rng.randint(1, 4)] for label in rng.sample(labels, 200)]
        timed("Suggestions", client, [("/api/suggest", {"q": prefix}) for prefix in prefixes])
        records = [f"http://bench.example/record/{n}" for n in rng.sample(valid, 200)]
        timed("A record's page", client, [("/resource", {"uri": iri}) for iri in records], HTML)
        for number in (1, 4000):
            total = client.get("/api/search", params={"subject": f"{CONCEPT}{number}"}).json()[
                "total"
            ]
            pages = [("/resource", {"uri": f"{CONCEPT}{number}"})] * 20
            timed(f"The page of a concept with {total:,} records", client, pages, HTML)
