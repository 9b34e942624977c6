"""The methods of `Catalogue` that work on its folder as a whole."""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO

from triplecat.api import connection
from triplecat.api.local import LocalBackend
from triplecat.api.session import Session
from triplecat.catalogue.repository import Repository
from triplecat.model.errors import RefusedError, UsageError
from triplecat.model.report import Report
from triplecat.storage import bases
from triplecat.storage.folder import Folder
from triplecat.storage.journal import Journal
from triplecat.storage.journal_file import copy_journal
from triplecat.storage.settings import checked_base


class MaintenanceMethods(Session):
    """The part of `Catalogue` that backs up, restores, rebuilds and rebases its folder."""

    def backup(self, file: str | os.PathLike[str]) -> Path:
        """Writes an archive, even while a server runs. For a folder, it chooses the file's name."""
        from triplecat.maintenance.backups import back_up

        return back_up(self._own_folder(), Path(file), self._progress)

    def restore(self, file: str | os.PathLike[str]) -> None:
        """Makes this catalogue, whose folder must be new or empty, from a backup."""
        from triplecat.maintenance.backups import restore

        restore(Path(file), self._own_folder(), self._progress)

    def rebuild(self) -> None:
        """Makes the graph and the search index again from the journal. No server may be running."""
        from triplecat.maintenance.derived_stores import rebuild

        with self._exclusive_lock() as lock:
            rebuild(self._folder, lock, self._progress)

    def rebase(self, base: str) -> None:
        """Moves the IRIs under the base to a new one. No server may be running."""
        folder = self._folder
        new = checked_base(base)
        with self._exclusive_lock() as lock:
            # It closes a copy of the lock, so that nobody comes between.
            held = os.fdopen(os.dup(lock.fileno()))
            with closing(LocalBackend(Repository(folder, held, self._progress))) as backend:
                old = backend.repository.settings.base
            if old == new:
                raise UsageError(f"The base is {new} already.")
            trial = Folder(folder.path / "rebasing")
            try:
                self._try_base(trial, old, new)
                folder.discard_derived()
                # A log of the old journal must not be applied to the new.
                for suffix in ("-wal", "-shm"):
                    Path(f"{folder.journal}{suffix}").unlink(missing_ok=True)
                for path in filter(Path.exists, (trial.journal, *reversed(trial.derived))):
                    path.replace(folder.path / path.name)
                folder.set_base(new)
            finally:
                shutil.rmtree(trial.path, ignore_errors=True)

    def _try_base(self, trial: Folder, old: str, new: str) -> None:
        """Rebases a copy in `trial` and validates it, since a profile may refuse the new IRIs."""
        from triplecat.catalogue.check import check
        from triplecat.maintenance.derived_stores import catch_up_all
        from triplecat.maintenance.rebase import rewrite

        shutil.rmtree(trial.path, ignore_errors=True)
        trial.path.mkdir()
        shutil.copy(self._folder.settings_file, trial.settings_file)
        trial.set_base(new)
        copy_journal(self._folder.journal, trial.journal)
        with closing(Journal(trial.journal)) as journal:
            rewrite(journal, old, new, self._progress)
        with closing(connection.open_local(trial, self._progress)) as backend:
            found = check(backend.repository, None, self._progress)
            if found.rejected:
                report = Report(rejected=found.rejected, problems=found.violations)
                raise RefusedError("Nothing was changed: records would break a rule.", report)
            catch_up_all(backend.repository, self._progress)
        with closing(Journal(trial.journal)) as journal:
            bases.announce(journal, new)

    def _own_folder(self) -> Folder:
        if self._url:
            raise UsageError("This works on a folder, not through a URL.")
        return self._folder

    @contextmanager
    def _exclusive_lock(self) -> Iterator[IO[str]]:
        """Closes the catalogue and takes its lock. It is an error if a server has it."""
        self._own_folder().settings()
        self.close()
        with connection.lock_of(self._folder, self._progress) as lock:
            yield lock
