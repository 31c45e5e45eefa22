"""Runs a task on many files, here or in other processes, and gives the outcomes in order."""

import logging
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from types import TracebackType
from typing import Generic, Self, TypeVar

from analysis.allocator import keep_freed_memory
from analysis.errors import Cancelled, FileError, TooLarge

Result = TypeVar("Result")
Note = TypeVar("Note")

CRASHED = "the process working on it crashed or was killed"

_log = logging.getLogger(__name__)


def attempt(task: Callable[[Path], Result], path: Path) -> Result | FileError:
    """Whatever goes wrong with one file stays with that file."""
    try:
        return task(path)
    except FileError as error:
        return error
    except Cancelled:
        raise
    except MemoryError:
        return TooLarge(path, "there is not enough memory for it")
    except Exception as error:
        _log.debug("Unexpected failure on %s", path, exc_info=True)
        return FileError(path, f"unexpected {type(error).__name__}: {error}")


@dataclass(frozen=True)
class Ticket(Generic[Result]):
    """A claim on one file's outcome."""

    wait: Callable[[], Result | FileError]

    @staticmethod
    def done(outcome: Result | FileError) -> "Ticket[Result]":
        return Ticket(lambda: outcome)


class Runner:
    """Does the work in the calling thread. Subclasses send it elsewhere."""

    in_flight = 1

    def submit(self, task: Callable[[Path], Result], path: Path) -> Ticket[Result]:
        """`task` must be picklable, and must not open the library."""
        return Ticket(lambda: attempt(task, path))

    def run(self, task: Callable[[Path], Result], path: Path) -> Result:
        """Wait for one file's outcome, and raise it if it is a failure."""
        if isinstance(outcome := self.submit(task, path).wait(), FileError):
            raise outcome
        return outcome

    def in_order(
        self, tickets: Iterable[tuple[Note, Ticket[Result]]]
    ) -> Iterator[tuple[Note, Result | FileError]]:
        """Draw tickets only as fast as they are used, so that any number of files fits in memory."""
        waiting: deque[tuple[Note, Ticket[Result]]] = deque()
        source = iter(tickets)
        while True:
            while len(waiting) < self.in_flight and (drawn := next(source, None)):
                waiting.append(drawn)
            if not waiting:
                return
            note, ticket = waiting.popleft()
            yield note, ticket.wait()

    def close(self) -> None:
        """Abandon the work that is not finished."""

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()


class ProcessRunner(Runner):
    def __init__(self, jobs: int, *, low_priority: bool = False) -> None:
        self._jobs, self._low_priority = jobs, low_priority
        self._abandoned = False
        self._pools: list[ProcessPoolExecutor] = []
        self._pool: ProcessPoolExecutor | None = None
        self.in_flight = 4 * jobs  # enough that one long file does not leave the other workers idle

    def submit(self, task: Callable[[Path], Result], path: Path) -> Ticket[Result]:
        self._pool = self._pool or self._start_pool(self._jobs)
        try:
            future = self._pool.submit(attempt, task, path)
        except BrokenExecutor:
            self._stop_pool(self._pool)
            self._pool = self._start_pool(self._jobs)
            future = self._pool.submit(attempt, task, path)
        return Ticket(lambda: self._wait(future, task, path))

    def abandon(self) -> None:
        """From another thread: make whoever is waiting for this runner raise Cancelled."""
        self._abandoned = True
        for pool in list(self._pools):
            _terminate(pool)

    def close(self) -> None:
        for pool in list(self._pools):
            self._stop_pool(pool)
        self._pool = None

    def _wait(
        self, future: "Future[Result | FileError]", task: Callable[[Path], Result], path: Path
    ) -> Result | FileError:
        try:
            return future.result()
        except BrokenExecutor:
            pass
        # A dead worker fails every task in flight. Trying each alone finds the file that caused it.
        alone = self._start_pool(1)
        try:
            return alone.submit(attempt, task, path).result()
        except BrokenExecutor:
            if self._abandoned:
                raise Cancelled from None
            return FileError(path, CRASHED)
        finally:
            self._stop_pool(alone)

    def _start_pool(self, jobs: int) -> ProcessPoolExecutor:
        if self._abandoned:
            raise Cancelled
        spawning = multiprocessing.get_context("spawn")
        pool = ProcessPoolExecutor(jobs, spawning, prepare_worker, (self._low_priority,))
        self._pools.append(pool)
        return pool

    def _stop_pool(self, pool: ProcessPoolExecutor) -> None:
        _terminate(pool)
        pool.shutdown()
        if pool in self._pools:
            self._pools.remove(pool)


def _terminate(pool: ProcessPoolExecutor) -> None:
    # Before Python 3.14 there is no public way to stop a task that has started.
    for process in list((pool._processes or {}).values()):
        process.terminate()


def prepare_worker(low_priority: bool) -> None:
    if low_priority and hasattr(os, "nice"):
        os.nice(19)
    keep_freed_memory()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the caller's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
