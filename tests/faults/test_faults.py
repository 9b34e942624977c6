"""The harness, briefly. `make faults` runs it at length."""

import pytest

from tests.faults.harness import Harness, can_mount, on_a_small_disk
from tests.faults.ledger import Ledger
from tests.support.rdf import BASE


def test_kill_9_in_a_load_in_saves_and_in_a_harvest(tmp_path):
    (harness := Harness(tmp_path, seed=1)).kills(3)
    assert (
        harness.ledger.outcomes["acknowledged"]
        and harness.ledger.outcomes.total() > harness.ledger.outcomes["acknowledged"]
    )


def test_concurrent_writers_and_killed_workers(tmp_path):
    (harness := Harness(tmp_path, seed=1)).concurrent_writers(3)
    assert harness.ledger.outcomes["workers killed"] and harness.ledger.outcomes["acknowledged"] > 4


def test_a_full_disk(tmp_path):
    if not can_mount():
        pytest.skip("A small file system cannot be mounted without user namespaces")
    assert "refused for space" in on_a_small_disk(tmp_path, rounds=3, seed=1)


def test_the_ledger_notices_a_lost_and_a_partial_change(catalogue):
    ledger = Ledger()
    catalogue.load(ledger.file("a", 2))
    ledger.file("a", 2)
    ledger.acknowledge("a")
    with pytest.raises(AssertionError, match="has lost"):
        ledger.verify(catalogue)
    catalogue.delete(BASE + "a-1")
    with pytest.raises(AssertionError, match="is partial"):
        ledger.verify(catalogue)
