"""Times a child process and reads its peak memory."""

import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tests.support.command import environment


class Cost(NamedTuple):
    seconds: float
    peak_mib: float  # of the largest single process


def measure(command: Sequence[str | Path], *, home: Path | None = None) -> Cost:
    """With no `home`, the command gets an empty one, so nothing stored helps it."""
    with tempfile.TemporaryDirectory() as empty:
        began = time.perf_counter()
        child = subprocess.Popen(
            command, stdout=subprocess.DEVNULL, env=environment(CLIMAX_HOME=str(home or empty))
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return Cost(seconds, usage.ru_maxrss / 1024)


def best_of(commands: dict[str, Sequence[str | Path]], rounds: int) -> dict[str, Cost]:
    """The commands take turns, so that a busy spell on the machine falls on all of them."""
    runs = [{name: measure(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: min(run[name] for run in runs) for name in commands}
