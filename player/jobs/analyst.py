"""Analyses the songs that a listener wants, the most urgent first, from a thread of its own."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from analysis.errors import Cancelled, FileError
from player.jobs.analyse import Analysed, analyse_files
from player.jobs.runner import ProcessRunner
from player.library.caches.results import ResultStore

_CLOSE_WAIT_S = 0.5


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
    ) -> None:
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
            self._changed.notify()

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
                with ProcessRunner() as runner:
                    progress = runner.relay(partial(self._report, request))
                    (outcome,) = analyse_files(
                        [request.path], self._store, runner, method=request.method, progress=progress
                    )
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
