"""Jumps, loops and skipped silence, on a clock that the tests move."""

import numpy as np
import pytest

from player.playback.jumps import Jumps
from player.playback.silence import SilenceSkipper
from testbed.sounds import save, silence, tone
from tests.support.fake_engine import play_for


def start(qtbot, transport, *paths):
    transport.editor.play_paths(paths)
    qtbot.waitUntil(lambda: transport.analyser.analysis is not None)


@pytest.fixture
def jumps(qtbot, transport, clock_song, songs):
    start(qtbot, transport, clock_song, songs[0])
    return Jumps(transport)


def test_next_chorus_visits_each_and_comes_round(transport, jumps):
    for _ in range(3):
        jumps.next_chorus()
        play_for(transport, 1)
    assert [run.start for run in transport.engine.runs] == [20, 44, 20]


def test_a_section_loops_until_the_listener_jumps_out(transport, jumps):
    transport.seek(46)
    jumps.toggle_loop()
    play_for(transport, 5)
    jumps.next_section()
    play_for(transport, 1)
    assert transport.engine.heard == [
        ("clock", 46, 47),
        ("clock", 44, 47),
        ("clock", 44, 45),
        ("clock", 47, 48),
    ]
    assert jumps.loop is None


def test_a_loop_at_the_end_of_a_song_never_lets_the_next_begin(transport, jumps):
    jumps.loop_range(58, 60)
    play_for(transport, 4)
    assert transport.engine.heard == [("clock", 58, 59.8), ("clock", 58, 59.8), ("clock", 58, 58.4)]


def test_a_loop_ends_with_its_track(transport, jumps):
    jumps.loop_range(1, 3)
    transport.next_track()
    play_for(transport, 4)
    assert transport.engine.heard == [("a", 0, 4)]


def test_silence_around_a_song_is_skipped(qtbot, transport, songs, tmp_path):
    padded = save(tmp_path / "x.flac", np.concatenate([silence(60), tone(440, 1), silence(60)]), kind="flac")
    SilenceSkipper(transport, enabled=True)
    start(qtbot, transport, padded, songs[0])
    play_for(transport, 2)
    music, last_moment, following = transport.engine.runs
    assert (music.start, music.end) == pytest.approx((59.9, 61.15), abs=0.1)
    assert (last_moment.start, following.name) == (120.9, "a")


def test_the_silence_before_a_hidden_track_is_skipped_too(qtbot, transport, tmp_path):
    samples = np.concatenate([tone(440, 6), silence(300), tone(330, 20)])
    SilenceSkipper(transport, enabled=True)
    start(qtbot, transport, save(tmp_path / "x.flac", samples, kind="flac"))
    play_for(transport, 8)
    song, hidden = transport.engine.runs
    assert (song.start, song.end, hidden.start) == pytest.approx((0, 6.2, 305.9), abs=0.4)
