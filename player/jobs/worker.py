"""A process that makes one call at a time, so that a decoder's crash cannot reach the caller."""

import atexit
import ctypes
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.util import is_exiting
from typing import Any, NamedTuple

from analysis.allocator import keep_freed_memory
from analysis.errors import Cancelled

# In milliseconds, by a fork; otherwise each imports numpy anew. macOS's own libraries, which numpy and PyAV
# load, may crash after a fork.
STARTS_QUICKLY = sys.platform == "linux"
MOST_WORKERS = 61 if sys.platform == "win32" else sys.maxsize  # Windows waits on no more at once
_NAME = "climax worker"
_PRELOADED = ["analysis.song", "player.jobs.runner"]

_to_caller: Connection | None = None  # set in a worker
_may_fork = True


class Reply(NamedTuple):
    value: Any


def report_progress(fraction: float) -> None:
    """The progress callback for a call that a worker makes."""
    if _to_caller:
        _to_caller.send(fraction)


def caller() -> Connection:
    """For a call that stays in its worker, and talks with the process that made it."""
    assert _to_caller
    return _to_caller


def start_fork_server() -> None:
    """A process that holds Qt or connections must not fork, so from now on its workers come from a clean
    one. Starting that early lets its imports overlap Qt's."""
    global _may_fork
    _may_fork = False
    if STARTS_QUICKLY:
        from multiprocessing import forkserver

        forkserver.set_forkserver_preload(_PRELOADED)
        with suppress(OSError), _interrupts_held():  # each worker is then spawned instead
            forkserver.ensure_running()


class Worker:
    def __init__(self, *, low_priority: bool) -> None:
        """Raises OSError when the system has no room for another process."""
        self.connection, far_end = multiprocessing.Pipe()
        with far_end:
            try:
                self._process = _start(_start_method(), far_end, low_priority)
            except (OSError, EOFError):
                if is_exiting():
                    raise Cancelled from None
                # The fork server's socket is in the temporary folder, which may be full or have been cleared.
                self._process = _start("spawn", far_end, low_priority)

    def send(self, pickled_call: bytes) -> None:
        with suppress(OSError):  # it has died, which `receive` will tell
            self.connection.send_bytes(pickled_call)

    def receive(self) -> Any:
        """The call's Reply, its progress or whatever else it sends; None when the process has died."""
        try:
            return self.connection.recv()
        except (EOFError, OSError):  # OSError: in the middle of a message
            return None

    def kill(self) -> None:
        """Safe from any thread."""
        self._process.kill()

    def close(self) -> bool:
        """Return whether it ended by a kill, such as the system's when memory runs out, not by a crash."""
        self.connection.close()
        self._process.join()
        ended_by = -(self._process.exitcode or 0)  # None if another thread is just now collecting it
        return sys.platform != "win32" and ended_by in (signal.SIGKILL, signal.SIGTERM)


def _start(method: str, connection: Connection, low_priority: bool) -> Any:
    if method == "forkserver":
        start_fork_server()
    context: Any = multiprocessing.get_context(method)
    process = context.Process(target=_serve, name=_NAME, args=(connection, low_priority), daemon=True)
    with _interrupts_held(spawning=method != "fork"):
        process.start()
    return process


@atexit.register
def _kill_strays() -> None:
    """Ctrl-C can come before a new worker has an owner. Python would send it SIGTERM, which a process that is
    just starting can miss, and then wait for it for ever."""
    for process in multiprocessing.active_children():
        if process.name == _NAME:
            process.kill()


def _start_method() -> str:
    if not STARTS_QUICKLY:
        return "spawn"
    return "fork" if _may_fork and "PySide6" not in sys.modules else "forkserver"


@contextmanager
def _interrupts_held(*, spawning: bool = True) -> Iterator[None]:
    """Ctrl-C is the caller's to handle. A process that is started meanwhile never gets it."""
    if sys.platform == "win32":
        yield
        return
    if spawning:
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # now, since starting it lets the signal through again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(connection: Connection, low_priority: bool) -> None:
    global _to_caller
    _to_caller = connection
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if low_priority:
        _lower_priority()
    keep_freed_memory()
    with suppress(RuntimeError):  # a tight cap on memory has no room for a thread's stack
        threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        while True:
            call: Callable[[], object] = connection.recv()
            connection.send(Reply(call()))
    except (EOFError, OSError):  # the caller has gone
        return
    except MemoryError:  # outside the call, so no reply can be made; this is how the system would end it
        os.kill(os.getpid(), signal.SIGTERM)


def _lower_priority() -> None:
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        kernel.SetPriorityClass(ctypes.c_void_p(kernel.GetCurrentProcess()), subprocess.IDLE_PRIORITY_CLASS)
    else:
        os.nice(19)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
