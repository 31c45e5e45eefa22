"""Keeps slow calls off the window's thread."""

import threading
from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from analysis.errors import Cancelled, FileError

Result = TypeVar("Result")


class Background(QObject):
    """Runs calls one after another on a thread, and hands each result back on the window's thread."""

    failed = Signal(object)  # the FileError that a call raised
    gave_up = Signal()  # a call raised anything at all, so its result will not come
    _finished = Signal(int, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._waiting: deque[tuple[int, Callable[[], Any], Callable[[Any], object]]] = deque()
        self._lock = threading.Lock()
        self._working = False
        self._thread: threading.Thread | None = None
        self._generation = 0
        self._running_generation = 0
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def run(self, work: Callable[[], Result], then: Callable[[Result], object] = lambda _: None) -> None:
        with self._lock:
            self._waiting.append((self._generation, work, then))
            if not self._working:
                self._working = True
                self._thread = threading.Thread(target=self._work, daemon=True)
                self._thread.start()

    def replace(self, work: Callable[[], Result], then: Callable[[Result], object]) -> None:
        """Like `run`, for a call that makes all earlier ones pointless."""
        self.cancel()
        self.run(work, then)

    def cancel(self) -> None:
        """Drop the waiting calls, and the result of the running one."""
        with self._lock:
            self._generation += 1
            self._waiting.clear()

    def finish(self, timeout_s: float) -> None:
        """Block until the calls are done. Only for closing, when they must not be lost."""
        if self._thread:
            self._thread.join(timeout_s)

    def stop_if_cancelled(self, _fraction: float = 0.0) -> None:
        """For long work to call now and then, or to use as its progress callback."""
        if self._running_generation != self._generation:
            raise Cancelled

    def _work(self) -> None:
        while True:
            with self._lock:
                if not self._waiting:
                    self._working = False
                    return
                self._running_generation, work, then = self._waiting.popleft()
            try:
                result = work()
            except Cancelled:
                continue
            except Exception as error:
                then, result = self._fail, error
            try:
                self._finished.emit(self._running_generation, then, [result])
            except RuntimeError:  # the window has gone
                return

    def _fail(self, error: Exception) -> None:
        self.gave_up.emit()
        if not isinstance(error, FileError):
            raise error  # a bug, which the window logs and tells of like any on its own thread
        self.failed.emit(error)

    def _deliver(self, generation: int, then: Callable[[Any], object], boxed: list[Any]) -> None:
        if generation == self._generation:
            then(boxed[0])
