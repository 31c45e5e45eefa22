"""Keeps the library up to date in the background: tags first, then analysis, and again when files change."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from analysis.errors import Cancelled, FileError
from player.jobs.runner import ProcessRunner, usable_cores
from player.jobs.scan import analyse_tracks, drop_old_fingerprints, pending_analysis, scan_tags
from player.jobs.watcher import Watcher
from player.library.caches.results import ResultStore
from player.library.library import Library, Query

_log = logging.getLogger(__name__)

_SETTLE_S = 1.5  # a copy or a tag editor makes many changes in a row
_RESCAN_S = 300.0  # for what no watcher sees: network shares, linked folders, drives that come back
_CLOSE_WAIT_S = 0.4


@dataclass(frozen=True)
class Status:
    activity: str = ""  # "tags", "analysis", "paused", or "" when all is done
    done: int = 0
    total: int = 0


class LibraryUpdater:
    """The callbacks run on the updater's thread."""

    def __init__(
        self,
        open_library: Callable[[], Library],
        store: ResultStore,
        on_status: Callable[[Status], None],
        on_failure: Callable[[Exception], None],
    ) -> None:
        self._open_library, self._store = open_library, store
        self._on_status, self._on_failure = on_status, on_failure
        self._wake = threading.Event()
        self._scan_at = 0.0  # monotonic seconds
        self._paused = self._closed = False
        self._runner: ProcessRunner | None = None
        self._watcher = Watcher(lambda: self.rescan(_SETTLE_S))
        self._thread = threading.Thread(target=self._work, name="library updater", daemon=True)

    def start(self, after_s: float) -> None:
        self._scan_at = time.monotonic() + after_s
        self._thread.start()

    def rescan(self, after_s: float = 0.0) -> None:
        self._scan_at = min(self._scan_at, time.monotonic() + after_s)
        self._wake.set()

    def set_paused(self, paused: bool) -> None:
        """Only analysis pauses; new files still appear."""
        self._paused = paused
        self._stop_analysis()
        self.rescan()

    def close(self) -> None:
        self._closed = True
        self._stop_analysis()
        self._wake.set()
        if self._thread.is_alive():
            self._thread.join(_CLOSE_WAIT_S)

    def _stop_analysis(self) -> None:
        if runner := self._runner:
            runner.abandon()

    def _work(self) -> None:
        while not self._closed:
            if (wait_s := self._scan_at - time.monotonic()) > 0:
                self._wake.wait(wait_s)
                self._wake.clear()
                continue
            try:
                with suppress(Cancelled):
                    self._catch_up(self._open_library())
            except Exception as error:
                self._scan_at = time.monotonic() + _RESCAN_S
                if not self._closed:
                    _log.warning("The library was not brought up to date", exc_info=True)
                    self._on_status(Status())
                    self._on_failure(error)
        self._watcher.watch([])

    def _catch_up(self, library: Library) -> None:
        self._scan_at = time.monotonic() + _RESCAN_S
        self._watcher.watch(library.folders.all())
        for failure in scan_tags(library, on_progress=self._report_tags):
            _log.info("%s", failure)  # the library lists it too
        pending = pending_analysis(library, self._store)
        if pending and not self._paused:
            self._analyse(library, pending)
        drop_old_fingerprints(library, self._store)
        library.groups.whole_albums(Query())  # so that they are ready to be shown
        self._on_status(Status("paused", 0, len(pending)) if pending and self._paused else Status())

    def _report_tags(self, files_seen: int) -> None:
        if self._closed:
            raise Cancelled
        self._on_status(Status("tags", files_seen))

    def _analyse(self, library: Library, pending: list[Path]) -> None:
        """In other processes at the lowest priority, so the playing song and its analysis go first."""
        self._on_status(Status("analysis", 0, len(pending)))
        with ProcessRunner(max(1, usable_cores() // 2), low_priority=True) as self._runner:
            for done, outcome in enumerate(analyse_tracks(library, self._store, self._runner, pending), 1):
                if isinstance(outcome, FileError):
                    _log.info("%s", outcome)
                self._on_status(Status("analysis", done, len(pending)))
                if self._closed or self._scan_at <= time.monotonic():
                    raise Cancelled
