"""A save in the editor, and the server's start."""

import random
import statistics
import time

from tests.support.processes import serving
from tests.support.workbench import signed_in


def saving(folder, count):
    """The median in ms, from sending the form until the change is stored, indexed and acknowledged."""
    rng, times = random.Random(5), []
    with serving(folder) as server:
        curator = signed_in(server)
        for turn in range(41):
            page = curator.edit(
                f"http://bench.example/record/{rng.randrange(count) // 100 * 100 + turn}"
            )
            form = dict(page.tree.get_element_by_id("editor").form_values()) | {
                page.name("Publisher"): f"Museum {time.time()}"
            }
            started = time.perf_counter()
            response = curator.client.post("/curate/edit", data=form, follow_redirects=False)
            times.append(1000 * (time.perf_counter() - started))
            assert "Saved." in curator.open(response.headers["Location"]).text
    return statistics.median(times[1:]), statistics.quantiles(times[1:], n=20)[-1]


def starting(folder):
    """Seconds from the command to the answer to a first search, the median of three."""
    times = []
    for _ in range(3):
        started = time.perf_counter()
        with serving(folder) as server:
            server.anonymous.get("/api/search", params={"q": "first"}).raise_for_status()
            times.append(time.perf_counter() - started)
    return statistics.median(times)
