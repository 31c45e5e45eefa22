"""Both engines, judged by what comes out of the loudspeaker."""

import shutil
import time
from pathlib import Path

import av
import numpy as np
import pytest

from analysis.audio.decoder import open_audio
from player.playback.engine.interface import State
from testbed.listening import clock, second_heard, seconds_heard
from testbed.sounds import FORMATS, save, tone
from tests.support.sound_process import sound_process_id
from tests.support.systems import odd_name

LENGTH_S = 60


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    folder, samples = tmp_path_factory.mktemp("clocks"), clock(LENGTH_S)

    def make(kind="flac"):
        path = folder / (kind + FORMATS[kind][0])
        return path if path.exists() else save(path, samples, kind=kind)

    return make


@pytest.fixture
def hear(qtbot, speaker):
    """Wait until the clock is heard near a second, and return the first second heard there."""

    def wait(second):
        since = time.time()

        def is_near():
            heard = second_heard(speaker, time.time() - 0.12)
            return heard is not None and abs(heard - second) < 2

        qtbot.waitUntil(is_near)
        readings = seconds_heard(speaker, since - 0.15, time.time() - 0.05)
        return next((heard for _, heard in readings if abs(heard - second) < 2), None)

    return wait


@pytest.fixture
def reach(qtbot, engine):
    """Wait until the engine has played on a little from a second. It needs no listening."""
    return lambda second: qtbot.waitUntil(lambda: second < engine.position_s < second + 5)


def near(second):
    return pytest.approx(second, abs=0.25)


def record(signal):
    calls = []
    signal.connect(lambda *arguments: calls.append(arguments))
    return calls


def test_the_headerless_recording_misleads_a_guess_from_its_bit_rate(recording):
    with av.open(recording("mp3-vbr-headerless")) as container:
        assert container.duration / av.time_base < 50


@pytest.mark.parametrize("kind", FORMATS)
def test_a_jump_is_heard_at_its_target(engine, hear, recording, kind):
    engine.load(recording(kind), start_s=23.4)
    assert hear(23.4) == near(23.4)
    for target_s in (54.3, 6.6):
        engine.seek(target_s)
        assert engine.position_s == target_s
        assert hear(target_s) == near(target_s)
    assert engine.state is State.PLAYING
    assert not engine._track.has_faltered  # or our own decoder would be standing in for libVLC unnoticed


def test_only_the_last_of_many_early_jumps_is_heard(engine, hear, speaker, recording, qtbot):
    began = time.time()
    engine.load(recording(), start_s=12)
    for target_s in (22, 52, 42):
        qtbot.wait(5)
        engine.seek(target_s)
    assert hear(42) == near(42)
    assert all(second > 11 for _, second in seconds_heard(speaker, began, time.time()))


def test_jumps_leave_no_decoders_running(engine, reach, recording, qtbot):
    def count_threads():
        return len(list(Path(f"/proc/{sound_process_id(engine)}/task").iterdir()))

    engine.load(recording())
    reach(0)
    before = count_threads()
    for target_s in (10, 20, 30, 40, 50):
        engine.seek(target_s)
        reach(target_s)
    qtbot.waitUntil(lambda: count_threads() <= before)


def test_nothing_of_the_beginning_is_heard_when_starting_later(engine, speaker, qtbot, tmp_path):
    path = save(tmp_path / "loud.wav", np.concatenate([tone(440, 5, level=0.9), tone(440, 20, level=0.05)]))
    began = time.time()
    engine.load(path, start_s=7)
    qtbot.waitUntil(lambda: not speaker.is_silent())
    assert np.abs(speaker.between(began, time.time())).max() < 0.07


def test_seeking_works_in_every_state_and_keeps_it(engine, hear, speaker, recording, qtbot):
    changes = record(engine.state_changed)
    engine.load(recording(), start_s=5, playing=False)
    qtbot.waitUntil(lambda: engine.duration_s > 0)
    assert engine.duration_s == near(LENGTH_S)
    for target_s, fall_silent in ((15, engine.pause), (35, engine.stop), (25, engine.pause)):
        qtbot.waitUntil(lambda: speaker.is_silent())
        engine.seek(target_s)
        qtbot.wait(150)
        assert speaker.is_silent()
        assert engine.position_s == target_s
        engine.play()
        assert hear(target_s) == near(target_s)
        fall_silent()
    paused, playing, stopped = (State.PAUSED,), (State.PLAYING,), (State.STOPPED,)
    assert changes == [paused, playing, paused, playing, stopped, playing, paused]


def test_the_position_is_smooth_and_true_and_survives_a_pause(engine, hear, speaker, recording, qtbot):
    engine.load(recording(), start_s=31)
    hear(31)
    positions = []
    for _ in range(60):
        positions.append(engine.position_s)
        qtbot.wait(10)
    assert (np.diff(positions) >= 0).all()
    assert len(set(positions)) > 40
    engine.pause()
    paused_s = engine.position_s
    assert paused_s == near(seconds_heard(speaker, time.time() - 0.5, time.time())[-1][1])
    qtbot.wait(400)
    engine.play()
    assert hear(paused_s) == near(paused_s)


def test_it_plays_again_after_the_end(engine, reach, recording, qtbot):
    with qtbot.waitSignal(engine.ended):
        engine.load(recording(), start_s=LENGTH_S - 0.4)
    assert engine.state is State.STOPPED
    assert engine.position_s == near(LENGTH_S)
    engine.play()
    reach(0)


def test_a_jump_back_from_the_last_moment_does_not_end_the_song(engine, reach, recording):
    endings = record(engine.ended)
    engine.load(recording(), start_s=LENGTH_S - 1)
    reach(LENGTH_S - 1)
    engine.seek(14)
    reach(14)
    assert endings == []


@pytest.mark.parametrize("kind", ["flac", "mp3-vbr-headerless"])
def test_a_jump_past_the_end_ends_the_song(engine, reach, recording, qtbot, kind):
    engine.load(recording(kind))
    reach(0)
    with qtbot.waitSignal(engine.ended):
        engine.seek(LENGTH_S + 20)
    assert engine.state is State.STOPPED


@pytest.mark.parametrize(
    "name", ["후렴 #1 100%25: a?.mp3", odd_name(b"caf\xe9 \xff.mp3")], ids=["signs", "bytes"]
)
def test_any_name_plays(engine, reach, recording, tmp_path, name):
    shutil.copy(recording("mp3-cbr"), tmp_path / name)
    engine.load(tmp_path / name, start_s=4)
    reach(4)
    assert not engine._track.has_faltered


@pytest.mark.parametrize("kind", ["flac", "mp3-cbr"])
def test_a_damaged_file_plays_as_far_as_it_decodes(engine, speaker, qtbot, tmp_path, kind):
    path = save(tmp_path / f"cut{FORMATS[kind][0]}", clock(3), kind=kind)
    data = path.read_bytes()
    path.write_bytes(data[: len(data) * 2 // 5] + np.random.default_rng(0).bytes(500))
    with open_audio(path) as decoder:
        decodable_s = sum(block.size for block in decoder.blocks()) / decoder.rate
    began = time.time()
    with qtbot.waitSignal(engine.ended):
        engine.load(path)
    assert max(second for _, second in seconds_heard(speaker, began, time.time())) > decodable_s - 0.3


def test_a_tenth_of_a_second_ends(engine, qtbot, tmp_path):
    with qtbot.waitSignal(engine.ended):
        engine.load(save(tmp_path / "blip.wav", tone(440, 0.1)))
    assert engine.state is State.STOPPED


def test_bad_files_fail_with_their_cause(engine, recording, qtbot, tmp_path):
    endings = record(engine.ended)
    (tmp_path / "empty.mp3").touch()
    (tmp_path / "list.mp3").write_text(f"#EXTM3U\n{recording()}\n")
    for name, cause in (("missing.mp3", "no such file"), ("empty.mp3", "empty"), ("list.mp3", "not audio")):
        with qtbot.waitSignal(engine.failed) as failure:
            engine.load(tmp_path / name)
        assert cause in failure.args[0]
        assert name not in failure.args[0]
        assert engine.state is State.STOPPED
    assert endings == []


def test_a_file_that_vanishes_during_a_pause_fails(engine, recording, qtbot, tmp_path):
    path = shutil.copy(recording(), tmp_path / "song.flac")
    engine.load(path, playing=False)
    qtbot.waitUntil(lambda: engine.duration_s > 0)
    path.unlink()
    with qtbot.waitSignal(engine.failed) as failure:
        engine.play()
    assert "no such file" in failure.args[0]


def test_an_earlier_file_says_nothing_about_the_current_one(engine, reach, recording, qtbot, tmp_path):
    engine.load(save(tmp_path / "short.wav", tone(440, 0.3)))
    qtbot.waitUntil(lambda: engine.position_s > 0)
    endings, failures = record(engine.ended), record(engine.failed)
    time.sleep(0.5)  # its end now waits in the event queue
    engine.load(tmp_path / "missing.mp3")
    engine.load(recording(), start_s=33)
    reach(33)
    assert endings == failures == []
