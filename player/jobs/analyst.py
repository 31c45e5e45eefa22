"""Analyses the songs that a listener wants, the most urgent first, from a thread of its own."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from analysis.errors import Cancelled, FileError
from analysis.song import Progress
from player.jobs.analyse import Analysed, analyse_files
from player.jobs.runner import ProcessRunner
from player.library.caches.results import ResultStore

_CLOSE_WAIT_S = 0.5
_POLL_S = 0.05


@dataclass(frozen=True)
class Request:
    path: Path
    method: str


class Analyst:
    """Both callbacks run on the background thread."""

    def __init__(
        self,
        store: ResultStore,
        on_progress: Callable[[Request, float], None],
        on_done: Callable[[Request, Analysed | FileError], None],
        fetch: Callable[[Path, Callable[[], object]], None] = lambda path, check: None,
    ) -> None:
        """`fetch` waits until a file is there, calling `check` meanwhile, or raises FileError."""
        self._fetch = fetch
        self._at_work: set[Request] = set()
        self._store = store
        self._on_progress = on_progress
        self._on_done = on_done
        self._wanted: list[Request] = []
        self._closed = False
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._work, name="analyst", daemon=True)
        self._thread.start()

    def want(self, requests: Sequence[Request]) -> None:
        """Replace the list of work. The running job is cancelled unless it is still the first."""
        with self._changed:
            self._wanted = list(dict.fromkeys(requests))
            self._changed.notify_all()

    def analyse(self, request: Request, progress: Progress) -> Analysed | FileError:
        """On the caller's thread. If another is at work on the same song, its result is used."""
        try:
            self._fetch(request.path, lambda: progress(0.0))
        except FileError as error:
            return error
        with self._changed:
            while request in self._at_work:
                self._changed.wait(_POLL_S)
                progress(0.0)
            self._at_work.add(request)
        try:
            with ProcessRunner() as runner:
                relayed = runner.relay(progress)
                (outcome,) = analyse_files(
                    [request.path], self._store, runner, method=request.method, progress=relayed
                )
            return outcome
        finally:
            self._at_work.remove(request)

    def close(self) -> None:
        self._closed = True
        self.want([])
        self._thread.join(_CLOSE_WAIT_S)

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._wanted or self._closed)
                if self._closed:
                    return
                request = self._wanted[0]
            try:
                outcome = self.analyse(request, partial(self._report, request))
            except Cancelled:
                continue
            with self._changed:
                if request not in self._wanted:
                    continue
                self._wanted.remove(request)
            self._on_done(request, outcome)

    def _report(self, request: Request, fraction: float) -> None:
        if self._wanted[:1] != [request]:
            raise Cancelled
        self._on_progress(request, fraction)
