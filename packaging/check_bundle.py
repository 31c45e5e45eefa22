"""Uses a built Linux bundle as its user would: `CLIMAX_BUNDLE=FOLDER pytest packaging/check_bundle.py`."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from player.cli.main import COMMANDS
from player.demo.song import write_demo_song
from testbed.listening import clock, seconds_heard
from testbed.sounds import RATE, save

pytest_plugins = ["tests.conftest"]

ROOT = Path(__file__).resolve().parent.parent
BUNDLE = Path(os.environ["CLIMAX_BUNDLE"]).resolve()
_PASSED_ON = ("CLIMAX_HOME", "DISPLAY", "DBUS_", "PULSE_", "QT_AUDIO_BACKEND")


def start(folder, *arguments, **variables):
    """Start the bundle in `folder`, with nothing at all on PATH."""
    private = {name: value for name, value in os.environ.items() if name.startswith(_PASSED_ON)}
    variables = {"PATH": str(folder), "HOME": str(folder), "LANG": "C.UTF-8", **private, **variables}
    command = [BUNDLE / "climax", *arguments]
    return subprocess.Popen(command, cwd=folder, env=variables, stdout=subprocess.PIPE, encoding="utf-8")


def output(folder, *arguments):
    with start(folder, *arguments) as process:
        printed = process.stdout.read()
    assert process.returncode == 0
    return printed


def loaded_by(pid):
    """The files that a process and its descendants have mapped."""
    children = [
        child
        for task in Path(f"/proc/{pid}/task").iterdir()
        for child in (task / "children").read_text().split()
    ]
    return Path(f"/proc/{pid}/maps").read_text() + "".join(map(loaded_by, children))


def test_it_knows_its_version_and_every_command(tmp_path):
    assert output(tmp_path, "--version").startswith("Climax Player ")
    for command in COMMANDS:
        assert output(tmp_path, command, "--help").startswith(f"usage: climax {command}")


def test_two_workers_analyse_two_songs(tmp_path):
    songs = [write_demo_song(tmp_path), save(tmp_path / "시계.flac", clock(30), kind="flac")]
    printed = output(tmp_path, "analyze", "--jobs", "2", "--json", *songs)
    demo, other = map(json.loads, printed.splitlines())
    assert demo["choruses"]
    assert other["duration"] == pytest.approx(30, abs=0.1)


@pytest.mark.parametrize("has_vlc", [True, False], ids=["libVLC", "no libVLC"])
def test_the_window_plays_a_song(tmp_path, display, speaker, has_vlc):
    song = save(tmp_path / "clock.flac", clock(20, RATE), kind="flac")
    player = start(tmp_path, song, **{} if has_vlc else {"PYTHON_VLC_LIB_PATH": str(tmp_path / "absent")})
    try:
        began = time.time()
        while (first := speaker.first_sound(began)) is None:
            assert player.poll() is None and time.time() < began + 60
            time.sleep(0.2)
        moments, seconds = np.transpose(seconds_heard(speaker, first + 0.5, first + 3, step_s=0.1))
        loaded = loaded_by(player.pid)
    finally:
        player.terminate()
        player.communicate(timeout=30)
    assert player.returncode == 0
    assert np.median(seconds - (moments - first)) == pytest.approx(0, abs=0.5)
    assert ("libamem_plugin" in loaded) == has_vlc  # through which libVLC hands over its samples
    assert "libqxcb" in loaded
    for foreign in (ROOT, Path(sys.prefix, "lib/python3"), Path(sys.base_prefix, "lib/python3")):
        assert str(foreign) not in loaded
