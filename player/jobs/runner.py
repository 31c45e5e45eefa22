"""Runs a task on many files, here or in other processes, and gives the outcomes in order."""

import logging
import os
import pickle
import traceback
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import wait
from pathlib import Path
from types import TracebackType
from typing import Any, Generic, Self, TypeVar

from analysis.errors import Cancelled, Crashed, FileError, TooLarge
from player.jobs.worker import MOST_WORKERS, Reply, Worker, report_progress

Result = TypeVar("Result")
Note = TypeVar("Note")

_PATIENCE_S = 0.05  # a task that reports no progress can still be cancelled this soon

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
        failure = FileError(path, f"unexpected {type(error).__name__}: {error}")
        failure.add_note(traceback.format_exc())  # a worker has no log, so this travels with the outcome
        return failure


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

    def relay(self, on_progress: Callable[[float], None]) -> Callable[[float], None] | None:
        """Return a callback for tasks that reaches `on_progress`, or None if there can be none.

        `on_progress` runs on the thread that waits, and may raise Cancelled.
        """
        return on_progress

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


@dataclass
class _Job:
    path: Path
    pickled_call: bytes
    reply: Reply | None = None
    was_killed: bool = False


class ProcessRunner(Runner):
    """A crash costs one file. It has no thread: work is handed out within `submit` and a ticket's `wait`."""

    def __init__(self, jobs: int = 1, *, low_priority: bool = False) -> None:
        self._jobs, self._low_priority = min(jobs, MOST_WORKERS), low_priority
        self._waiting: deque[_Job] = deque()
        self._workers: dict[Worker, _Job | None] = {}
        self._on_progress: Callable[[float], None] = lambda fraction: None
        self._fraction = 0.0
        self._abandoned = False
        # Enough that one long file does not leave the other workers idle.
        self.in_flight = 4 * jobs if jobs > 1 else 1

    def submit(self, task: Callable[[Path], Result], path: Path) -> Ticket[Result]:
        self._waiting.append(job := _Job(path, pickle.dumps(partial(attempt, task, path))))
        self._collect(0)
        return Ticket(partial(self._wait, job))

    def relay(self, on_progress: Callable[[float], None]) -> Callable[[float], None] | None:
        if self._jobs > 1:  # the fractions of several files would be mixed up
            return None
        self._on_progress = on_progress
        return report_progress

    def abandon(self) -> None:
        """From another thread: make whoever is waiting for this runner raise Cancelled."""
        self._abandoned = True
        for worker in list(self._workers):
            worker.kill()

    def close(self) -> None:
        self._waiting.clear()
        while self._workers:
            worker, _ = self._workers.popitem()
            worker.kill()
            worker.close()

    def _wait(self, job: _Job) -> Any:
        while job.reply is None:
            self._collect(_PATIENCE_S)
            self._on_progress(self._fraction)
        self._fraction = 0.0
        for trace in getattr(job.reply.value, "__notes__", ()):
            _log.debug("Unexpected failure on %s\n%s", job.path, trace)
        return job.reply.value

    def _collect(self, timeout_s: float) -> None:
        """Take in what the workers have sent, and give work to those that have none."""
        ready = wait([worker.connection for worker in self._workers], timeout_s) if self._workers else []
        if self._abandoned:
            raise Cancelled
        for worker, job in list(self._workers.items()):
            if worker.connection not in ready:
                continue
            message = worker.receive()
            if message is None:
                self._bury(worker, job)
            elif not isinstance(message, Reply):
                self._fraction = message
            elif job:
                job.reply, self._workers[worker] = message, None
        self._hand_out()

    def _hand_out(self) -> None:
        while self._waiting:
            idle = next((worker for worker, job in self._workers.items() if job is None), None)
            if idle is None and len(self._workers) >= self._jobs:
                return
            try:
                idle = idle or Worker(low_priority=self._low_priority)
            except OSError as error:
                if self._workers:  # those that there are will do
                    self._jobs = len(self._workers)
                    return
                job = self._waiting.popleft()
                job.reply = Reply(TooLarge(job.path, f"no process can be started for it: {error.strerror}"))
            else:
                self._workers[idle] = job = self._waiting.popleft()
                idle.send(job.pickled_call)

    def _bury(self, worker: Worker, job: _Job | None) -> None:
        del self._workers[worker]
        killed = worker.close()
        if job is None:
            return
        if not killed:
            job.reply = Reply(Crashed(job.path, "it makes the decoder crash"))
        elif job.was_killed:
            job.reply = Reply(TooLarge(job.path, "the work on it was killed, probably for lack of memory"))
        else:  # another file may have taken the memory, so this one gets a second try
            job.was_killed = True
            self._waiting.appendleft(job)


def run_apart(
    task: Callable[[Path], Result], path: Path, on_progress: Callable[[float], None] = lambda fraction: None
) -> Result:
    """`Runner.run` in a process of its own. A task that has progress to tell is given `report_progress`."""
    with ProcessRunner() as runner:
        runner.relay(on_progress)
        return runner.run(task, path)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
