"""Which decoder is chosen, and what its crash costs."""

import os
import shutil
import signal
from contextlib import closing

import pytest

from player.playback.engine.interface import State
from player.playback.engine.process_engine import ProcessEngine
from player.sound.libvlc import load_libvlc
from tests.support.sound_process import sound_process_id

pytestmark = pytest.mark.usefixtures("sound_server")


@pytest.fixture
def chosen(qtbot):
    def choose():
        with closing(ProcessEngine()) as engine:
            qtbot.waitUntil(lambda: bool(engine.decoder))
            return engine.decoder

    return choose


def test_libvlc_comes_first_unless_the_environment_says_otherwise(chosen, monkeypatch):
    monkeypatch.delenv("CLIMAX_ENGINE", raising=False)
    assert chosen() == "vlc"
    monkeypatch.setenv("CLIMAX_ENGINE", "qt")
    assert chosen() == "qt"


def test_pyav_stands_in_for_a_missing_libvlc(chosen, monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHON_VLC_LIB_PATH", str(tmp_path / "absent.so"))
    assert chosen() == "qt"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("player.sound.vlc_stream._OPTIONS", ("--option-of-a-missing-plug-in",)),
        ("vlc.libvlc_get_version", lambda: b"4.0.0 Otto Chriek"),
    ],
    ids=["plug-in", "version"],
)
def test_a_libvlc_that_would_not_work_is_refused(monkeypatch, name, value):
    monkeypatch.setattr(name, value)
    assert load_libvlc() is None


def test_libvlc_is_not_looked_for_in_the_folder_that_the_player_was_started_in(qtbot, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with closing(ProcessEngine()) as engine:
        qtbot.waitUntil(lambda: bool(engine.decoder))
        assert not tmp_path.samefile(f"/proc/{sound_process_id(engine)}/cwd")


def test_a_song_goes_on_after_one_crash_and_is_left_after_two(qtbot, engine, new_transport, minute, tmp_path):
    songs = [shutil.copy(minute, tmp_path / name) for name in ("a.flac", "b.flac")]
    transport, problems = new_transport(engine), []
    transport.problem.connect(problems.append)
    transport.editor.play_paths(songs)
    qtbot.waitUntil(lambda: engine.position_s > 0)
    transport.seek(30)
    for _ in range(2):
        reached_s = engine.position_s
        qtbot.waitUntil(lambda reached_s=reached_s: engine.position_s > reached_s + 1)
        assert (transport.current.path, problems) == (songs[0], [])
        os.kill(sound_process_id(engine), signal.SIGSEGV)
    qtbot.waitUntil(lambda: transport.current.path == songs[1] and 0 < engine.position_s < 20)
    assert problems == [f"Cannot play {songs[0]}: it makes the decoder crash"]
    assert engine.state is State.PLAYING


def test_a_crash_during_a_pause_goes_unnoticed(qtbot, engine, minute):
    engine.load(minute, start_s=20, playing=False)
    qtbot.waitUntil(lambda: engine.duration_s > 0)
    os.kill(sound_process_id(engine), signal.SIGKILL)
    qtbot.wait(100)
    assert (engine.state, engine.position_s) == (State.PAUSED, 20)
    engine.play()
    qtbot.waitUntil(lambda: 20.2 < engine.position_s < 30)
