"""What Prometheus scrapes."""

import shutil
from collections.abc import Iterator
from functools import cache

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from triplecat.api.services import Services

_SECONDS = (0.005, 0.025, 0.1, 0.25, 1, 5, 30)
# Operators' dashboards select by the `route` label, so it does not follow the modules' names.
_BLUEPRINT_LABELS = {
    "editor": "editing",
    "feeds": "federation",
    "home": "about",
    "imports": "bringing",
    "jobs": "bringing",
    "monitoring": "about",
    "oai": "federation",
    "profiles": "about",
    "records": "browsing",
    "rest_resources": "writing",
    "saved_items": "keeping",
    "uploads": "bringing",
    "void": "about",
}


class Metrics(Collector):
    """Times requests, and reads the state of the stores whenever it is scraped."""

    def __init__(self, services: Services) -> None:
        self._services = services
        self._registry = CollectorRegistry()
        purpose = "Requests, and how long they took."
        labels = ("route", "status")
        requests = Histogram(
            "triplecat_request_seconds", purpose, labels, buckets=_SECONDS, registry=self._registry
        )
        self._requests = cache(lambda route, status: requests.labels(_label(route), status))
        ProcessCollector(registry=self._registry)
        self._registry.register(self)

    def observe(self, route: str, status: int, seconds: float) -> None:
        self._requests(route, status).observe(seconds)

    def text(self) -> bytes:
        """All metrics in Prometheus's text format."""
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        workers = self._services.workers
        folder = self._services.folder
        stores = self._services.store_status()
        gauges = [
            ("journal_position", "Revisions in the journal.", stores.journal_position),
            (
                "graph_lag",
                "Revisions that the graph has yet to take in.",
                stores.graph_lag,
            ),
            (
                "indexed_records",
                "Public records in the search index.",
                stores.indexed_records,
            ),
            (
                "checkpoints",
                "Copies of the graph that queries read.",
                len(list(folder.checkpoints.glob("*"))),
            ),
            ("sparql_busy_workers", "Queries that are running.", workers.busy),
            ("sparql_cache_bytes", "The size of the cached answers.", workers.cache.size),
            (
                "disk_free_bytes",
                "Free space for the catalogue's folder.",
                shutil.disk_usage(folder.path).free,
            ),
        ]
        for name, purpose, value in gauges:
            yield GaugeMetricFamily(f"triplecat_{name}", purpose, value)
        yield CounterMetricFamily(
            "triplecat_sparql_cache_hits", "Queries answered from the cache.", workers.cache.hits
        )
        lag = GaugeMetricFamily(
            "triplecat_mirror_lag", "Revisions that a mirror lacks.", labels=["name"]
        )
        up = GaugeMetricFamily(
            "triplecat_mirror_up", "Whether the last try succeeded.", labels=["name"]
        )
        for mirror in self._services.mirrors.summaries():
            lag.add_metric([mirror.name], mirror.lag)
            up.add_metric([mirror.name], int(not mirror.error))
        yield from (lag, up)


def _label(endpoint: str) -> str:
    """The `route` label under which an endpoint's requests are counted."""
    blueprint, dot, function = endpoint.partition(".")
    return _BLUEPRINT_LABELS.get(blueprint, blueprint) + dot + function
