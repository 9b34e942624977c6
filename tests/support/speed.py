"""A pytest plugin that keeps the suite quick: where its files go, and how many workers it has."""

import gc
import os
import shutil
import tempfile
from pathlib import Path

import pytest

MEMORY_FOLDER = Path("/dev/shm")
NEEDED_BYTES = 6 * 2**30


def memory_folder_suits():
    return (
        os.access(MEMORY_FOLDER, os.W_OK)
        and shutil.disk_usage(MEMORY_FOLDER).free >= NEEDED_BYTES
        and not os.statvfs(MEMORY_FOLDER).f_flag & os.ST_NOEXEC
    )


def pytest_configure():
    # On a disk, a small catalogue spends most of its time waiting for fsync.
    if "TMPDIR" not in os.environ and memory_folder_suits():
        os.environ["TMPDIR"] = tempfile.tempdir = str(MEMORY_FOLDER)


def pytest_collection_finish():
    # The imported modules and collected tests last to the end, so collections need not visit them.
    gc.freeze()
    gc.set_threshold(20_000, 10, 10)


@pytest.fixture(autouse=True, scope="session")
def _memory_given_back(request, tmp_path_factory):
    """Removes the files that a run kept in memory, unless a failure makes them worth a look."""
    yield
    files = tmp_path_factory.getbasetemp()
    if files.is_relative_to(MEMORY_FOLDER) and not request.session.testsfailed:
        shutil.rmtree(files, ignore_errors=True)


@pytest.hookimpl(wrapper=True, optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more worker than there are cores, because many tests only wait for a server."""
    cores = yield
    return cores + 1
