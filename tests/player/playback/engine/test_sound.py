"""The sound of both engines: its level, and that it has no clicks."""

import ctypes
import threading
import time
from contextlib import closing

import numpy as np
import pytest
from PySide6.QtMultimedia import QAudioDevice

from player.files.finding import find_audio
from player.playback.engine import mixer, output
from player.playback.engine.choice import create_engine
from player.playback.engine.interface import State
from testbed.desktop import SINK_RATE
from testbed.listening import click_db
from testbed.sounds import save, tone

CLICK_DB = -40


@pytest.fixture(scope="module")
def sine(tmp_path_factory):
    return save(tmp_path_factory.mktemp("sine") / "sine.wav", tone(220, 30, 44100, level=0.5), 44100)


def clicks_db(speaker, since):
    return click_db(speaker.between(since, time.time()), amplitude=0.5)


def test_volume_is_linear_amplitude(engine, speaker, qtbot, tmp_path):
    def has_amplitude(amplitude):
        level = speaker.level(time.time() - 0.1, time.time() - 0.03)
        return level * np.sqrt(2) == pytest.approx(amplitude, rel=0.05)

    engine.set_volume(0.25)
    began = time.time()
    engine.load(save(tmp_path / "sine.wav", [tone(440, 30, level=0.4)] * 2))
    qtbot.waitUntil(lambda: has_amplitude(0.1))
    assert np.abs(speaker.between(began, time.time())).max() < 0.12
    engine.set_volume(1.0)
    qtbot.waitUntil(lambda: has_amplitude(0.4))


def test_no_click_is_heard(engine, speaker, qtbot, sine):
    crest_s = 0.25 / 220
    actions = {
        "start": (lambda: engine.load(sine, start_s=3 + crest_s), True),
        "jump": (lambda: engine.seek(9 + crest_s), True),
        "pause": (engine.pause, False),
        "resume": (engine.play, True),
        "volume": (lambda: engine.set_volume(0.5), True),
        "stop": (engine.stop, False),
    }
    for name, (action, sounds) in actions.items():
        asked = time.time()
        action()
        qtbot.wait(300)
        qtbot.waitUntil(lambda sounds=sounds: speaker.is_silent() != sounds)
        assert clicks_db(speaker, asked) < CLICK_DB, name


def test_the_sound_goes_on_while_python_is_busy(engine, speaker, qtbot, sine):
    def compute(until):
        while time.time() < until:
            pass

    engine.load(sine, start_s=1)
    qtbot.waitUntil(lambda: not speaker.is_silent())
    qtbot.wait(800)  # until it has been mixed well ahead
    began = time.time()
    analysis = threading.Thread(target=compute, args=(began + 1.3,))  # outlasts what is mixed ahead
    analysis.start()
    compute(began + 0.2)
    ctypes.PyDLL(None).usleep(250_000)  # keeps Python's lock, as a long call into Qt does
    analysis.join()
    assert not speaker.is_silent()
    assert clicks_db(speaker, began) < CLICK_DB


def test_the_output_turns_without_a_click_and_reopens_after_a_rest(qtbot, speaker, sine, monkeypatch):
    frames = output.RATE + 55  # no whole number of the sine's periods
    monkeypatch.setattr(output, "_LOOP_FRAMES", frames)
    monkeypatch.setattr(output, "_LOOP_BYTES", frames * 8)
    monkeypatch.setattr(output, "_REWIND_MS", 500)
    monkeypatch.setattr(mixer, "_LINGER_S", 0.1)

    with closing(create_engine()) as engine:
        began = time.time()
        engine.load(sine, start_s=1)
        qtbot.wait(2500)
        assert not speaker.is_silent()
        engine.pause()
        qtbot.waitUntil(lambda: all(thread.name != "mixer" for thread in threading.enumerate()))
        engine.play()
        qtbot.waitUntil(lambda: not speaker.is_silent())
        assert clicks_db(speaker, began) < CLICK_DB


def test_tracks_follow_within_a_tenth_of_a_second(qtbot, engine, new_transport, speaker, tmp_path):
    kinds = ("mp3-cbr", "mp3-vbr", "flac")
    paths = [save(tmp_path / f"{kind}.{kind[:4]}", tone(440, 2, 44100), 44100, kind=kind) for kind in kinds]
    transport, began = new_transport(engine), time.time()
    transport.editor.play_paths(paths)
    qtbot.waitUntil(lambda: not transport.is_playing and not transport.opening)
    loud = np.flatnonzero(np.abs(speaker.between(began, time.time() + 0.3)) > 0.01) / SINK_RATE
    assert np.diff(loud).max() <= 0.1
    assert loud[-1] - loud[0] == pytest.approx(6, abs=0.2)


def test_with_no_sound_device_it_fails(engine, qtbot, sine, monkeypatch):
    monkeypatch.setattr(output.QMediaDevices, "defaultAudioOutput", QAudioDevice)
    with qtbot.waitSignal(engine.failed) as failure:
        engine.load(sine)
    assert "no sound device" in failure.args[0]
    assert engine.state is State.STOPPED


def test_a_cue_sheets_tracks_join_without_a_click(qtbot, engine, speaker, tmp_path):
    save(tmp_path / "a.flac", tone(220, 3, 44100), 44100, kind="flac")
    (tmp_path / "a.cue").write_text(
        'FILE "a.flac" WAVE\nTRACK 1 AUDIO\nINDEX 01 0:0:0\nTRACK 2 AUDIO\nINDEX 01 0:1:37'
    )
    first, second = find_audio([tmp_path / "a.cue"])
    engine.load(first)
    engine.set_next(second)
    with qtbot.waitSignal(engine.advanced):
        pass
    joined = time.time()
    qtbot.waitUntil(lambda: engine.position_s > 0.6)
    assert click_db(speaker.between(joined - 0.5, joined + 0.5), amplitude=0.3) < -50
