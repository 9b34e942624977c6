"""Long work that a browser starts and then looks in on."""

import logging
import secrets
import shutil
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from triplecat.model.errors import BusyError, NotFoundError, RefusedError, TriplecatError
from triplecat.model.progress import Progress
from triplecat.model.report import Report

_KEPT_SECONDS = 6 * 3600
_MAX_RUNNING = 8


@dataclass
class Job:
    """One user's piece of background work, with its progress and its outcome."""

    id: str
    user: str
    # For its files, which go when it does.
    folder: Path
    title: str = ""
    # What a later step needs to know.
    facts: dict[str, Any] = field(default_factory=dict)
    progress: tuple[str, int, int | None] = ("", 0, None)
    is_running: bool = False
    report: Report | None = None
    error: str | None = None
    touched: float = field(default_factory=time.monotonic)


class Jobs:
    """The server's jobs. They are held in memory, and do not outlast it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.Lock()
        self._jobs: dict[str, Job] = {}
        shutil.rmtree(folder, ignore_errors=True)

    def new(self, user: str, title: str) -> Job:
        """Makes a job with an empty folder, and forgets those that are long finished."""
        with self._lock:
            for old in list(self._jobs.values()):
                if not old.is_running and time.monotonic() - old.touched > _KEPT_SECONDS:
                    shutil.rmtree(self._jobs.pop(old.id).folder, ignore_errors=True)
            id = secrets.token_hex(12)
            job = Job(id, user, self._folder / id, title)
            self._jobs[id] = job
        job.folder.mkdir(parents=True)
        return job

    def get(self, id: str, user: str) -> Job:
        """Finds a job. Another user's is treated as unknown."""
        if (job := self._jobs.get(id)) and job.user == user:
            return job
        raise NotFoundError("This work is no longer known. Start it again.")

    def start(self, job: Job, work: Callable[[Progress], Report]) -> None:
        """Runs `work` in a thread of its own, and waits a second at most for it."""

        def progress(stage: str, done: int, total: int | None) -> None:
            job.progress = (stage, done, total)

        def run() -> None:
            try:
                job.report = work(progress)
            except TriplecatError as error:
                job.report = error.report if isinstance(error, RefusedError) else None
                job.error = str(error)
            except BaseException:
                logging.getLogger("triplecat").exception("%s failed.", job.title)
                job.error = "The server's log has the cause."
            finally:
                job.is_running = False
                job.touched = time.monotonic()

        with self._lock:
            if job.is_running or sum(j.is_running for j in self._jobs.values()) >= _MAX_RUNNING:
                raise BusyError("Other work is under way. Try again in a moment.")
            job.is_running = True
            job.report = None
            job.error = None
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        # Most are done by then, which saves the browser a round.
        thread.join(1)
