"""The sound of both engines: its level, and that it has no clicks."""

import ctypes
import subprocess
import threading
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from player.files.finding import find_audio
from player.playback.engine.process_engine import ProcessEngine
from testbed.desktop import SINK_RATE
from testbed.listening import click_db
from testbed.sounds import save, tone
from tests.support.sound_process import sound_process_id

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


def test_the_device_is_let_go_during_a_pause_and_opened_again(qtbot, speaker, sine):
    def is_open():
        return b"Climax Player" in subprocess.check_output(["pactl", "list", "sink-inputs"])

    with closing(ProcessEngine()) as engine:
        began = time.time()
        engine.load(sine, start_s=1)
        qtbot.waitUntil(lambda: not speaker.is_silent())
        assert is_open()
        engine.pause()
        qtbot.waitUntil(lambda: not is_open())
        engine.play()
        qtbot.waitUntil(lambda: not speaker.is_silent())
        assert clicks_db(speaker, began) < CLICK_DB


def test_a_crossfade_keeps_its_loudness_and_a_pause_ends_both_songs(engine, speaker, qtbot, sine, tmp_path):
    engine.load(sine, start_s=1)
    engine.set_next(save(tmp_path / "next.wav", tone(330, 30, level=0.5)))
    qtbot.waitUntil(lambda: engine.position_s > 1.5)
    with qtbot.waitSignal(engine.advanced):
        engine.cross_to_next(3)
    qtbot.waitUntil(lambda: engine.position_s > 1.6)
    middle = speaker.between(time.time() - 0.2, time.time())
    spectrum = np.abs(np.fft.rfft(middle, SINK_RATE))
    assert 0.4 < spectrum[220] / spectrum[330] < 2.5
    assert np.std(middle) * np.sqrt(2) == pytest.approx(0.5, abs=0.06)
    engine.pause()
    assert speaker.level(time.time() + 0.5, time.time() + 0.6) == 0


def test_tracks_follow_within_a_tenth_of_a_second(qtbot, engine, new_transport, speaker, tmp_path):
    kinds = ("mp3-cbr", "mp3-vbr", "flac")
    paths = [save(tmp_path / f"{kind}.{kind[:4]}", tone(440, 2, 44100), 44100, kind=kind) for kind in kinds]
    transport, began = new_transport(engine), time.time()
    transport.editor.play_paths(paths)
    qtbot.waitUntil(lambda: not transport.is_playing and not transport.opening)
    loud = np.flatnonzero(np.abs(speaker.between(began, time.time() + 0.3)) > 0.01) / SINK_RATE
    assert np.diff(loud).max() <= 0.1
    assert loud[-1] - loud[0] == pytest.approx(6, abs=0.2)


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


def test_libvlc_hands_over_to_pyav_unheard(qtbot, speaker, tmp_path):
    glide = 0.5 * np.sin(2 * np.pi * np.cumsum(np.linspace(150, 300, 20 * 44100)) / 44100)
    with closing(ProcessEngine("vlc")) as engine:
        engine.load(save(tmp_path / "glide.flac", glide, 44100, kind="flac"), start_s=3.21)
        qtbot.waitUntil(lambda: engine.position_s > 3.6)
        began = time.time()
        engine.set_unattended(True)
        qtbot.wait(2600)
        assert not engine._track.has_faltered
        opened = [file.resolve().name for file in Path(f"/proc/{sound_process_id(engine)}/fd").iterdir()]
        assert opened.count("glide.flac") == 1
    heard = speaker.between(began, began + 2.51)[:120_000]
    assert click_db(heard, amplitude=0.5) < -50
    assert np.abs(heard.reshape(-1, 480)).max(axis=1).min() > 0.47
