"""A real Dask scheduler and workers on loopback, and tasks that those workers can import."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from testbed.command import environment


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


class Cluster:
    def __init__(self, folder):
        self._folder, self._processes = folder, []
        self.address = None

    def __enter__(self):
        note = self._folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", note)

        def address():
            with suppress(OSError, ValueError):
                return json.loads(note.read_text())["address"]

        try:
            self.address = until(address)
        except BaseException:
            self.__exit__()
            raise
        return self

    def add_worker(self, *arguments):
        return self._start("worker", self.address, "--nthreads", "1", *arguments)

    def __exit__(self, *_):
        for process in self._processes:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _start(self, *arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *map(str, arguments), *local],
            env=environment(
                DASK_TEMPORARY_DIRECTORY=str(self._folder),
                # The harshest setting: one death fails every task that the worker held.
                DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="0",
            ),
            cwd=self._folder,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._processes.append(process)
        return process


def name_or_die_once(path):
    """The first worker to try a file that exists removes it and is killed."""
    with suppress(FileNotFoundError):
        path.unlink()
        os.kill(os.getpid(), signal.SIGKILL)
    return path.name


def read(path):
    return Path(path).read_text()
