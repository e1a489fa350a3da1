"""A store: a series of generations, a pointer to the live one, and one writer at a time."""

import logging
import os
import shutil
import sqlite3
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from archgraph.dates.days import MOMENT
from archgraph.errors import NotFoundError, RequestError, StoreError
from archgraph.model.uris import DEFAULT_BASE
from archgraph.settings import Settings
from archgraph.store.files import (
    copy_if_missing,
    patiently,
    remove_tree,
    replace_text,
    sync,
    sync_tree,
)
from archgraph.store.generation import Generation
from archgraph.store.manifest import FORMAT, write_manifest
from archgraph.store.rollback_copy import restore_graph, slim_if_large
from archgraph.store.sweeping import (
    finished_names,
    give_up_rollback,
    retire,
    rollback_folder,
    sweep,
)

if TYPE_CHECKING:
    from archgraph.store.draft import Draft
    from archgraph.store.journal import WarningGroup

_log = logging.getLogger("archgraph")

# A swap takes a moment. A mark as old as this was left by a writer that was killed.
_LONGEST_LANDING = timedelta(minutes=10)


# A generation's name, and when the pointer was written: a store made anew uses the names again.
_Pointing = tuple[str, int]


class Store:
    """Safe to share between threads. Take `current()` once for each question."""

    def __init__(self, folder: Path, settings: Settings | None = None) -> None:
        self.folder = folder.absolute()
        self.settings = settings or Settings.from_environment()
        self._generations = self.folder / "generations"
        self._pointer = self.folder / "current"
        # It exists from just before a revision is stamped until that revision is live.
        self._landing = self.folder / "landing"
        self.replica_mark = self.folder / "replica"
        self._open: tuple[_Pointing, Generation] | None = None
        self._suspect = False
        self._opening = threading.Lock()

    def exists(self) -> bool:
        return self._live_name() is not None

    def current(self) -> Generation:
        """The live generation. If its index is damaged or outdated, it is rebuilt first."""
        if (held := self._open) and held[0] == self._pointing():
            return held[1]
        with self._opening:
            pointing = self._pointing()
            if (held := self._open) and held[0] == pointing:
                return held[1]
            opened = self._require_live()
            if not opened.index_is_sound(thorough=self._suspect):
                with self.writing() as writer:
                    opened, pointing = writer.require_live(), self._pointing()
            # With no pointer to compare, as where the first import has just landed, hold nothing.
            self._open, self._suspect = pointing and (pointing, opened), False
            return opened

    def complete_until(self) -> str:
        """A moment before which no change is stamped that a later `current()` would lack.

        That is now, unless a stamped revision is about to go live, or may be yet to be copied here.
        """
        now = datetime.now(UTC)
        if self.replica_mark.exists() and self.exists():
            return self.current().manifest.revisions[-1]
        with suppress(FileNotFoundError, NotADirectoryError):
            began = datetime.fromtimestamp(self._landing.stat().st_mtime, UTC)
            if now - began < _LONGEST_LANDING:
                now = min(now, began)
        return now.strftime(MOMENT)

    def let_go(self) -> None:
        """Stop holding a generation, which a process that only forks would keep for ever."""
        self._open = None

    def doubt_index(self) -> None:
        """Have the next `current()` read the whole index through, after an unexplained failure."""
        self._open, self._suspect = None, True

    @contextmanager
    def writing(self, mend: bool = True) -> Iterator["Writer"]:
        """Wait to be the only writer. Whatever is not committed is gone afterwards."""
        from filelock import FileLock, Timeout

        # A store of a newer format is refused here, before anything is touched.
        self._live()
        existed = self.folder.exists()
        lock = FileLock(self.folder / "write.lock")
        try:
            try:
                lock.acquire(timeout=0)
            except Timeout:
                _log.warning("Waiting for another writer of %s", self.folder)
                lock.acquire()
            writer = Writer(self, self._live())
            try:
                self._refuse_if_pointer_is_lost()
                self._sweep()
                if mend and writer.live and not writer.live.index_is_sound(self._suspect):
                    _log.warning("The index is damaged or outdated; rebuilding it from the RDF")
                    writer.reindex(upgrade=False)
                yield writer
                writer.slim_the_copy()
            finally:
                try:
                    writer.close()
                    self._sweep()
                    # Under the lock, so that no other writer can have the file that is deleted.
                    tidy = self.exists() or self._leave_no_trace(existed)
                finally:
                    lock.release()
                if not tidy and not self.exists():
                    # Windows deletes no open file, so there this is both needed and safe.
                    self._leave_no_trace(existed)
        except (OSError, sqlite3.OperationalError) as error:
            cause = getattr(error, "strerror", None) or error
            raise StoreError(f"cannot write to the store at {self.folder}: {cause}") from None

    def _live_name(self) -> str | None:
        return pointing[0] if (pointing := self._pointing()) else None

    def _pointing(self) -> _Pointing | None:
        try:
            # On Windows it cannot be opened in the moment that it is replaced.
            return patiently(self._read_pointer) if os.name == "nt" else self._read_pointer()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise StoreError(f"cannot read {self._pointer}: {error.strerror}") from None

    def _read_pointer(self) -> _Pointing:
        with open(self._pointer, "rb", buffering=0) as file:  # noqa: PTH123 - twice as fast
            name = file.read(64).decode("ascii", "replace").strip()
            return name, os.fstat(file.fileno()).st_mtime_ns

    def _live(self) -> Generation | None:
        while (name := self._live_name()) is not None:
            opened = None
            with suppress(FileNotFoundError):
                if name.isdigit():
                    opened = Generation(self._generations / name, self.settings)
            # If it is still live now that it is held, no sweep can have begun on it.
            if name != self._live_name():
                continue
            if opened is None:
                raise StoreError(f"{self._pointer} names no generation: restore it from a backup")
            return opened
        return None

    def _require_live(self) -> Generation:
        if (live := self._live()) is None:
            self._refuse_if_pointer_is_lost()
            raise NotFoundError(f"there is no store at {self.folder}: `archgraph import` makes one")
        return live

    def _refuse_if_pointer_is_lost(self) -> None:
        """To start a new store here would sweep the old one away."""
        # In this order, a first import that lands meanwhile is not taken for damage.
        names = finished_names(self._generations)
        if names and not self._landing.exists() and not self.exists():
            raise StoreError(
                f"{self._pointer} is missing, but the store has data: "
                f"write {names[-1]} into that file to use its latest state"
            )

    def _sweep(self) -> None:
        live = self._live_name()
        sweep(self._generations, live)
        if live or not finished_names(self._generations):
            self._landing.unlink(missing_ok=True)

    def _leave_no_trace(self, keep_folder: bool) -> bool:
        """After a first import that failed. Whether the lock's file could be deleted."""
        with suppress(OSError):
            self._generations.rmdir()
        try:
            (self.folder / "write.lock").unlink(missing_ok=True)
        except OSError:
            return False
        if not keep_folder:
            with suppress(OSError):
                self.folder.rmdir()
        return True


class Writer:
    """What may be done while holding a store's lock. One `rollback` undoes all that it commits."""

    def __init__(self, store: Store, live: Generation | None) -> None:
        self.store = store
        self.live = live
        self._draft: Draft | None = None
        self._unfinished: Path | None = None
        self._has_changed_data = False
        self._has_committed = False

    def require_live(self) -> Generation:
        return self.live or self.store._require_live()

    def draft(
        self, base: str = "", source: Generation | None = None, upgrade: bool = True
    ) -> "Draft":
        """A new draft. An earlier one that was not committed is given up."""
        from archgraph.store.draft import Draft

        self.close()
        source = source or self.live
        base = base or (source.base if source else DEFAULT_BASE)
        self._draft = Draft(
            self._next_folder(), self.live, source, base, self.store.settings, upgrade
        )
        return self._draft

    def _next_folder(self) -> Path:
        generations = self.store._generations
        numbers = [int(path.name) for path in generations.glob("*") if path.name.isdigit()]
        self._unfinished = generations / f"{max(numbers, default=0) + 1:06d}"
        return self._unfinished

    def commit(
        self, draft: "Draft", warnings: "Mapping[str, Sequence[WarningGroup]] | None" = None
    ) -> Generation:
        """Finish a draft, make it the live generation, and publish it if a setting says so."""
        previous = self.live.manifest.previous if self.live else ""
        if draft.changes_data and not self._has_changed_data:
            previous, self._has_changed_data = self.live.name if self.live else "", True
        draft.finish(self.store._landing, previous, warnings or {})
        live = self._make_live(draft.folder)
        if self.store.settings.external_graph_store:
            from archgraph.store.mirroring import mirror

            try:
                mirror(live)
            except StoreError as error:
                raise StoreError(
                    f"the store has the change, but the external server does not: {error}. "
                    "`archgraph publish` tries again"
                ) from None
        return live

    def receive(self, source: Generation) -> Generation:
        """Make a copy of another store's generation the live one."""
        folder = self._next_folder()
        shutil.copytree(source.folder, folder, ignore=shutil.ignore_patterns("manifest.json"))
        if source.media_folder.exists():
            shutil.copytree(
                source.media_folder,
                self.store.folder / "media",
                copy_function=copy_if_missing,
                dirs_exist_ok=True,
            )
        sync_tree(folder)
        self.store._landing.touch()
        write_manifest(
            folder, replace(source.manifest, previous=self.live.name if self.live else "")
        )
        sync_tree(folder)
        return self._make_live(folder)

    def _make_live(self, folder: Path) -> Generation:
        sync(self.store._generations)
        replace_text(self.store._pointer, f"{folder.name}\n")
        self.store._landing.unlink(missing_ok=True)
        self._has_committed = True
        self.close()
        self.live = Generation(folder, self.store.settings)
        return self.live

    def close(self) -> None:
        """Give up the draft, unless it has become live."""
        if self._draft:
            self._draft.close()
        if (folder := self._unfinished) and folder.name != self.store._live_name():
            retire(folder)
            remove_tree(folder)
        self._draft = self._unfinished = None

    def reindex(self, upgrade: bool = True) -> Generation:
        """Build the whole index again from the RDF."""
        self.require_live()
        draft = self.draft(upgrade=upgrade)
        draft.build_index(anew=True)
        return self.commit(draft)

    def _previous(self) -> Generation | None:
        folder = rollback_folder(self.require_live().folder)
        return Generation(folder, self.store.settings) if folder else None

    def slim_the_copy(self) -> None:
        """After a write, keep the copy for `rollback` from doubling the store."""
        # A new index leaves a store to the earlier version that wrote it, which needs a whole copy.
        is_ours = self._has_committed and self.require_live().manifest.format == FORMAT
        if is_ours and (previous := self._previous()):
            try:
                slim_if_large(previous, self.require_live())
            except (OSError, StoreError) as error:
                # The change is made, and the copy is whole.
                _log.warning("The copy for rollback could not be packed: %s", error)

    def prune(self) -> bool:
        """Give up the copy for `rollback`. False if a reader keeps an old generation for now."""
        give_up_rollback(self.require_live().folder)
        self.store._sweep()
        return len(finished_names(self.store._generations)) == 1

    def roll_back(self) -> Generation:
        """Return to the previous data, as a new generation, so that harvesters see the change."""
        if (previous := self._previous()) is None:
            raise RequestError("there is no earlier state to roll back to")
        if previous.is_slim and not previous.index_is_sound(thorough=True):
            restore_graph(previous, self.require_live())
        draft = self.draft(source=previous)
        draft.build_index(anew=not previous.index_is_sound())
        return self.commit(draft)
