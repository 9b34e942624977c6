import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright

from tests.support.processes import Cli, serving
from tests.support.rdf import BASE
from triplecat import Catalogue

pytest_plugins = ["tests.support.site", "tests.support.speed"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """In CI, a test that lacks something it needs has failed."""
    report = yield
    if os.environ.get("CI") and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True, scope="session")
def _no_outside_settings():
    for name in [name for name in os.environ if name.startswith("TRIPLECAT_")]:
        if name != "TRIPLECAT_CORPUS":
            del os.environ[name]


@pytest.fixture(scope="session")
def corpus():
    if not os.environ.get("TRIPLECAT_CORPUS"):
        pytest.skip("TRIPLECAT_CORPUS does not name the folder of third-party files")
    return Path(os.environ["TRIPLECAT_CORPUS"]).resolve()


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "catalogue"


@pytest.fixture
def catalogue(folder):
    with Catalogue.init(folder, base=BASE) as opened:
        yield opened


@pytest.fixture
def cli(tmp_path):
    return Cli(tmp_path)


@pytest.fixture
def server(folder):
    """A listening server over an empty catalogue of its own."""
    Catalogue.init(folder, base=BASE)
    with serving(folder) as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    quiet = [
        f"--disable-{name}"
        for name in ("background-networking", "component-update", "sync", "quic")
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)
