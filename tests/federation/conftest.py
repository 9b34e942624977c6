import pytest


@pytest.fixture(autouse=True)
def _short_waits(monkeypatch):
    monkeypatch.setenv("TRIPLECAT_SOURCE_BACKOFF", "0.01")
    monkeypatch.setenv("TRIPLECAT_OAI_PAGE_SIZE", "3")
