"""The labels by which operators' dashboards select requests."""

import re


def test_route_labels_keep_their_published_names(shared, curator):
    published = {
        "/": "about.home",
        "/health": "about.health",
        "/.well-known/void": "about.void",
        "/profiles": "about.profiles",
        "/oai": "federation.oai",
        "/changes": "federation.changes",
        "/curate/records": "browsing.records",
        "/curate/saved": "keeping.page",
        "/curate/complete": "editing.complete",
        "/curate/import": "bringing.import_page",
        "/curate/upload": "bringing.upload_page",
        "/curate/jobs/unknown": "bringing.job",
        "/robots.txt": "sitemap.robots",
    }
    for path in published:
        curator.client.get(path)
    curator.client.delete("/resource")
    labels = set(re.findall(r'route="(.*?)"', curator.client.get("/metrics").text))
    assert labels >= {*published.values(), "writing.delete"}
