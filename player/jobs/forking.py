"""Does one file at a time in a forked child, so that a decoder's crash costs only that file."""

import multiprocessing
import sys
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

from analysis.errors import FileError
from player.jobs.runner import CRASHED, Result, Runner, Ticket, attempt, prepare_worker


class ForkingRunner(Runner):
    """For commands, never the window. A fork starts in milliseconds, where a spawned worker imports anew.

    A task need not be picklable, but must not use a database connection that was opened before it began.
    Only Linux forks safely; elsewhere the work is done in this process.
    """

    def __init__(self) -> None:
        self._on_progress: Callable[[float], None] = lambda fraction: None
        self._to_parent: Connection | None = None

    def relay(self, on_progress: Callable[[float], None]) -> Callable[[float], None]:
        """Return a callback for tasks, which reaches `on_progress` in the process that is waiting."""
        self._on_progress = on_progress
        return self._report

    def _report(self, fraction: float) -> None:
        if self._to_parent:
            self._to_parent.send(fraction)
        else:
            self._on_progress(fraction)

    def submit(self, task: Callable[[Path], Result], path: Path) -> Ticket[Result]:
        if sys.platform != "linux":
            return super().submit(task, path)
        return Ticket(lambda: self._fork(task, path))

    def _fork(self, task: Callable[[Path], Result], path: Path) -> Result | FileError:
        receiver, sender = multiprocessing.Pipe(duplex=False)
        child = multiprocessing.get_context("fork").Process(
            target=self._work, args=(task, path, sender), daemon=True
        )
        with receiver:
            with sender:
                child.start()
            try:
                while not isinstance(message := receiver.recv(), list):
                    self._on_progress(message)
                outcome: Result | FileError = message[0]
                return outcome
            except (EOFError, OSError):  # OSError: it died in the middle of a message
                return FileError(path, CRASHED)
            finally:
                child.kill()
                child.join()

    def _work(self, task: Callable[[Path], Result], path: Path, sender: Connection) -> None:
        prepare_worker(low_priority=False)
        self._to_parent = sender
        sender.send([attempt(task, path)])  # boxed, to tell it from progress
