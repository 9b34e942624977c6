"""A full oai_dc harvest over HTTP, as the server's side of it costs."""

import re
import statistics
import time

from tests.support.processes import serving


def harvesting(folder):
    with serving(folder) as server:

        def timed(arguments):
            started = time.perf_counter()
            body = server.anonymous.get("/oai", params={"verb": "ListRecords", **arguments}).text
            return time.perf_counter() - started, body

        first = following = {"metadataPrefix": "oai_dc"}
        seconds, count = 0, 0
        while following:
            last = following
            took, body = timed(last)
            seconds, count = seconds + took, count + body.count("<record>")
            token = re.search(r">([^<]+)</resumptionToken>", body)
            following = token and {"resumptionToken": token[1]}
        early, late = (
            statistics.median(timed(page)[0] for _ in range(9)) for page in (first, last)
        )
    print(f"OAI-PMH: {count:,} records in {seconds:.1f} s, {count / seconds:,.0f} a second")
    print(f"  first page {1000 * early:.0f} ms, last {1000 * late:.0f} ms, {late / early:.2f} x")
