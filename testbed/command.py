"""Runs the real `climax` command in a child process."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
CLIMAX = [sys.executable, "-m", "player.cli"]


def environment(**changes):
    """This process's environment; a value of None removes a variable."""
    merged = os.environ | {"PYTHONPATH": str(ROOT)} | changes
    return {name: value for name, value in merged.items() if value is not None}


def climax(*arguments, cwd=None, **variables):
    """Run with no display, as on a server."""
    headless = dict.fromkeys(("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    done = subprocess.run(
        [*CLIMAX, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=environment(**headless | variables),
        cwd=cwd,
        timeout=120,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def json_lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]
