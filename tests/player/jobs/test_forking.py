import subprocess
import sys

import pytest

from tests.support.command import environment

# In a process of its own, since pytest's has Qt's threads and must not fork.
SCRIPT = """
import os, signal
from pathlib import Path
from player.jobs.forking import ForkingRunner

runner = ForkingRunner()
progress = runner.relay(lambda fraction: print(fraction, os.getpid() == parent))
parent = os.getpid()

def task(path):
    if path.name == "killed":
        os.kill(os.getpid(), signal.SIGKILL)
    progress(0.5)
    return path.name

for name in ("killed", "sound"):
    print(runner.submit(task, Path(name)).wait())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_killed_child_costs_one_file_and_progress_reaches_the_parent():
    lines = subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment(), text=True).splitlines()
    assert lines == ["killed: the process working on it crashed or was killed", "0.5 True", "sound"]
