"""Times a child process and reads its peak memory."""

import gc
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from testbed.command import environment

# A child inherits its parent's peak memory, so the command is started from a small process.
_WATCHER = """import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[2:], stdout=open(sys.argv[1], "wb"), check=True)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"""


class Cost(NamedTuple):
    seconds: float
    peak_mib: float  # of the largest single process


def measure(
    command: Sequence[str | Path], *, home: Path | None = None, output: Path = Path(os.devnull)
) -> Cost:
    """With no `home`, the command gets an empty one, so nothing stored helps it."""
    with tempfile.TemporaryDirectory() as empty:
        watched = [sys.executable, "-S", "-c", _WATCHER, output, *command]
        report = subprocess.check_output(watched, env=environment(CLIMAX_HOME=str(home or empty)))
    return Cost(*map(float, report.split()))


def best_of(commands: dict[str, Sequence[str | Path]], rounds: int) -> dict[str, Cost]:
    """The commands take turns, so that a busy spell on the machine falls on all of them."""
    runs = [{name: measure(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: min(run[name] for run in runs) for name in commands}


def resident_mib() -> float:
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
