"""Which engine is chosen, and whether there is a device to play on."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from player.playback.engine.choice import create_engine, has_sound_device
from player.playback.engine.interface import State


def chosen():
    engine = create_engine()
    engine.close()
    return engine.name


def test_libvlc_comes_first_unless_the_environment_says_otherwise(qapp, monkeypatch):
    monkeypatch.delenv("CLIMAX_ENGINE", raising=False)
    assert chosen() == "vlc"
    monkeypatch.setenv("CLIMAX_ENGINE", "qt")
    assert chosen() == "qt"


def test_qt_stands_in_quietly_for_a_missing_libvlc(sound_server, tmp_path, pytestconfig):
    program = (
        "from PySide6.QtCore import QCoreApplication; application = QCoreApplication([]);"
        "from player.playback.engine.choice import create_engine; print(create_engine('vlc').name)"
    )
    result = subprocess.run(
        [sys.executable, "-c", program],
        env=os.environ | {"PYTHON_VLC_LIB_PATH": str(tmp_path / "absent.so")},
        cwd=pytestconfig.rootpath,
        capture_output=True,
        text=True,
    )
    assert (result.returncode, result.stdout) == (0, "qt\n")


def test_qt_stands_in_for_a_libvlc_that_lacks_a_plug_in(qapp, monkeypatch):
    monkeypatch.setenv("CLIMAX_ENGINE", "vlc")
    monkeypatch.setattr("player.playback.engine.vlc_engine._OPTIONS", ("--option-of-a-missing-plug-in",))
    assert chosen() == "qt"


def test_with_neither_library_loading_fails_and_stays_stopped(qtbot, monkeypatch):
    monkeypatch.setitem(sys.modules, "player.playback.engine.vlc_engine", None)
    monkeypatch.setitem(sys.modules, "player.playback.engine.qt_engine", None)
    engine = create_engine()
    with qtbot.waitSignal(engine.failed) as failure:
        engine.load(Path("song.mp3"))
    assert "libVLC" in failure.args[0]
    assert engine.state is State.STOPPED


@pytest.mark.usefixtures("sound_server")
def test_only_a_listening_sound_server_is_a_device(monkeypatch, tmp_path):
    assert has_sound_device()
    monkeypatch.setenv("PULSE_SERVER", f"unix:{tmp_path}/absent")
    assert not has_sound_device()
