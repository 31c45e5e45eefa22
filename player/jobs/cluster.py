"""Runs tasks on a Dask cluster that someone else started, and whose workers see the same files."""

import logging
import os
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any
from uuid import uuid4

from analysis.errors import FileError
from analysis.identify import fingerprint
from analysis.song import version_of
from player.jobs.runner import Result, Runner, Ticket, attempt

_CONNECT_S = 3.0  # for the scheduler to answer at first, and then for it to have a worker
_PATIENCE_S = 20.0  # in mid-run, for a busy scheduler to answer or for dead workers to be restarted
_POLL_S = 0.25
_TASKS_A_THREAD = 4  # enough that one long file does not leave the other workers idle
_MOST_IN_FLIGHT = 10_000


class ClusterError(Exception):
    """No file is to blame, so the whole run stops. Shown as written."""


class ClusterRunner(Runner):
    def __init__(self, address: str, jobs: int | None = None) -> None:
        """`jobs` bounds the tasks in flight; by default the bound follows the cluster's size."""
        self._dask = _import_dask()
        self._address, self._jobs = address, jobs
        self._version = _version()
        self._pending: set[Any] = set()
        self._last_staffed = time.monotonic()
        self._client = self._connect()
        try:
            while not self._count_threads(_CONNECT_S):
                if time.monotonic() - self._last_staffed > _CONNECT_S:
                    raise self._error(f"has no workers; start some with `dask worker {address}`")
                time.sleep(_POLL_S)
        except BaseException:
            self.close()
            raise

    def submit(self, task: Callable[[Path], Result], path: Path) -> Ticket[Result]:
        parcel = pickle.dumps(_Call(self._version, pickle.dumps(task), os.fsencode(path.absolute())))
        return Ticket(partial(self._wait, self._send(parcel), parcel, path))

    def relay(self, on_progress: Callable[[float], None]) -> None:
        return None

    def close(self) -> None:
        """The scheduler drops the tasks of a client that has left."""
        self._pending.clear()
        with suppress(Exception):
            _within(_CONNECT_S, self._client.close)

    def _connect(self) -> Any:
        connect = partial(
            self._dask.Client,
            self._address,
            timeout=_CONNECT_S,
            set_as_default=False,
            direct_to_workers=False,  # only the scheduler need be within reach
        )
        try:
            client = _within(_CONNECT_S + 1, connect)
        except Exception as error:
            cause = "no Dask scheduler answers there" if isinstance(error, OSError) else error
            raise self._error(f"cannot be reached: {cause}") from error
        self._last_staffed = time.monotonic()
        return client

    def _send(self, parcel: bytes) -> Any:
        try:
            # Dask would name a task by its arguments, and answer for a changed file from memory.
            future = self._client.submit(pickle.loads, parcel, key=f"climax-{uuid4().hex}")
        except Exception as error:
            raise self._lost() from error
        self._pending.add(future)
        return future

    def _wait(self, future: Any, parcel: bytes, path: Path) -> Any:
        with suppress(self._dask.KilledWorker):
            return self._collect(future, path)
        # Dask blames every task that a dead worker held. Trying each alone finds the file that caused it.
        for other in list(self._pending):
            self._settle(other)
        with suppress(self._dask.KilledWorker):
            return self._collect(self._send(parcel), path)
        return FileError(path, "every worker that tried it crashed or was killed")

    def _collect(self, future: Any, path: Path) -> Any:
        try:
            reply = self._fetch(future)
        finally:
            self._pending.discard(future)
            future.release()
        version, readable, outcome = pickle.loads(reply)
        if version != self._version:
            raise self._error(
                f"has a worker with another version of Climax Player or its model ({version}; "
                f"this is {self._version}); install the same on all and restart them"
            )
        # As a file's failure this would be recorded, and would hide a sound track until it changed.
        if not readable and os.access(path, os.R_OK):
            raise self._error(f"has a worker that cannot read {path}; all need the files at the same paths")
        return outcome

    def _fetch(self, future: Any) -> bytes:
        while True:
            self._settle(future)
            try:
                return bytes(future.result(timeout=_PATIENCE_S))
            except self._dask.KilledWorker:
                raise
            except TimeoutError:  # the worker that held the result has died, and it is being made again
                self._check_health()
            except (ImportError, AttributeError) as error:
                raise self._error(
                    f"has a worker that lacks this version of Climax Player ({error}); install it on all"
                ) from error
            except (CancelledError, OSError) as error:
                raise self._lost() from error
            except Exception as error:
                self._check_health()
                raise self._error(f"could not run a task: {type(error).__name__}: {error}") from error

    def _settle(self, future: Any) -> None:
        """Wait for as long as the cluster is alive: Dask alone would wait for ever on an empty one."""
        self._last_staffed = time.monotonic()
        while not future.done():
            try:
                future.exception(timeout=_POLL_S)
            except TimeoutError:
                self._check_health()
            except Exception as error:
                raise self._lost() from error

    def _check_health(self) -> None:
        if self._count_threads(_PATIENCE_S):
            self._last_staffed = time.monotonic()
        elif time.monotonic() - self._last_staffed > _PATIENCE_S:
            raise self._error("has lost all its workers; start some and run the command again")

    def _count_threads(self, timeout_s: float) -> int:
        try:
            threads: int = sum(_within(timeout_s, self._client.nthreads).values())
        except Exception as error:
            raise self._lost() from error
        self.in_flight = self._jobs or min(_TASKS_A_THREAD * max(threads, 1), _MOST_IN_FLIGHT)
        return threads

    def _lost(self) -> ClusterError:
        return self._error("has stopped answering; run the command again to carry on")

    def _error(self, what: str) -> ClusterError:
        return ClusterError(f"the cluster at {self._address} {what}")


class _Call:
    """Unpickling it calls `_work`. Dask then carries only bytes, so the scheduler needs none of our code,
    and a worker that lacks it fails the task in the ordinary way."""

    def __init__(self, version: str, task: bytes, path: bytes) -> None:
        self._arguments = version, task, path

    def __reduce__(self) -> tuple[Callable[..., bytes], tuple[str, bytes, bytes]]:
        return _work, self._arguments


def _work(wanted_version: str, task: bytes, name: bytes) -> bytes:
    """On a worker. Every task checks the version, because workers may join at any time."""
    version, path = _version(), Path(os.fsdecode(name))
    outcome = attempt(pickle.loads(task), path) if version == wanted_version else None
    return pickle.dumps((version, os.access(path, os.R_OK), outcome))


def _version() -> str:
    """The caller stores results under its own versions, so a worker's must be the same."""
    return f"{_RELEASE}/{version_of('auto')}/{version_of('paper')}/{fingerprint.VERSION}"


def _release() -> str:
    try:
        return metadata.version("climax-player")
    except metadata.PackageNotFoundError:
        return "uninstalled"


_RELEASE = _release()  # read once, so that it names the code that is loaded even after an upgrade


def _import_dask() -> Any:
    try:
        import distributed
    except ImportError as error:
        if getattr(sys, "frozen", False):
            raise ClusterError(
                "--cluster needs Dask, which this bundle lacks; use the Python package"
            ) from error
        raise ClusterError(
            "--cluster needs Dask; install it with `pip install '.[cluster]'` in Climax Player's folder"
        ) from error
    if not os.environ.get("CLIMAX_DEBUG"):  # each failure gets one message of ours instead
        for name in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).handlers = [logging.NullHandler()]
            logging.getLogger(name).propagate = False
        warnings.filterwarnings("ignore", module="distributed")
    return distributed


def _within(seconds: float, call: Callable[[], Result]) -> Result:
    """Dask's own timeouts do not cover a peer that accepts a connection and then says nothing."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome.result(seconds)
