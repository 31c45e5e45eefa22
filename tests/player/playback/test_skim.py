"""Skimming and playing every chorus, on a clock that the tests move."""

import pytest

from player.playback.queue.play_queue import Entry
from player.playback.skim import WHOLE_CHORUS, Skim
from tests.support.fake_engine import play_for
from tests.support.qt import heard_from


@pytest.fixture
def skim(transport):
    return Skim(transport, WHOLE_CHORUS)


def test_only_the_climaxes_play_at_one_loudness_and_count_no_plays(transport, skim, album):
    listened = heard_from(transport.listened)
    skim.start([Entry(path) for path in album])
    play_for(transport, 5)
    # Each is left as its fade begins.
    assert transport.engine.heard == [("10", 10, 11.2), ("20", 20, 21.2), ("30", 30, 31.2)]
    loud, quiet, other = (run.gain for run in transport.engine.runs)
    assert (quiet / loud, other / loud) == pytest.approx((4, 1), rel=0.05)
    assert (listened, transport.is_playing) == ([], False)


def test_from_the_top_plays_one_song_whole_and_skimming_goes_on(transport, skim, album):
    skim.start([Entry(path) for path in album])
    play_for(transport, 1)
    skim.play_from_the_top()
    play_for(transport, 14)
    assert transport.engine.heard == [("10", 10, 11), ("10", 0, 13), ("20", 20, 21)]


@pytest.mark.parametrize("ending", ["by itself", "turned off", "stopped"])
@pytest.mark.parametrize("was_playing", [True, False])
def test_the_queue_is_as_it_was_when_a_skim_ends(transport, skim, album, songs, ending, was_playing):
    transport.modes.set_shuffle(True)
    transport.modes.set_repeat("all")
    transport.editor.play_paths(songs, 1)
    play_for(transport, 4)
    transport.play() if was_playing else transport.pause()
    queue = transport.queue
    before = (queue.current, list(queue.entries), list(queue.shuffle.to_come), list(queue.shuffle.played))
    skim.start([Entry(path) for path in album])
    play_for(transport, 1)
    while ending == "by itself" and skim.is_on and transport.engine.elapsed_ms < 9000:
        play_for(transport, 0.01)
    if ending != "by itself":
        assert transport.queue_position_s == 4  # which is what a restart would find
        transport.stop() if ending == "stopped" else transport.end_audition()
    play_for(transport, 0)
    assert (transport.current, queue.entries, queue.shuffle.to_come, queue.shuffle.played) == before
    assert transport.position_s == pytest.approx(4, abs=0.05)
    assert (transport.is_playing, skim.is_on) == (was_playing and ending != "stopped", False)


def test_a_skim_goes_on_after_a_jump_and_can_go_back(transport, skim, album):
    skim.start([Entry(path) for path in album], 1)
    play_for(transport, 0.5)
    transport.previous_track()
    play_for(transport, 0.5)
    skim.seconds = 5
    transport.play_from(2)
    play_for(transport, 1.7)
    assert transport.engine.heard[:3] == [("20", 20, 20.5), ("10", 10, 10.5), ("10", 2, 3.2)]
    assert transport.current.path == album[1]


def test_an_excerpt_is_skimmed_whole(transport, skim, mp3, tmp_path):
    (path := tmp_path / "excerpt.mp3").write_bytes(mp3)
    skim.seconds = 5
    skim.start([Entry(path)])
    play_for(transport, 31)
    assert transport.engine.heard == [("excerpt", 0, 29.6)]


def test_a_choice_from_the_queue_overrides_an_audition(transport, songs, album):
    transport.editor.play_paths(songs)
    play_for(transport, 1)
    transport.start_audition([Entry(album[0])], from_s=10)
    play_for(transport, 1)
    transport.editor.remove(transport.queue.entries[:1])
    play_for(transport, 3)
    transport.start_audition([Entry(album[0])], from_s=10)
    transport.play_queued(transport.queue.entries[1])
    play_for(transport, 1)
    assert transport.engine.heard == [("a", 0, 1), ("10", 10, 13), ("b", 0, 1), ("c", 0, 1)]


def test_every_chorus_of_one_song(qtbot, transport, skim, clock_song):
    transport.editor.play_paths([clock_song])
    qtbot.waitUntil(lambda: transport.analyser.analysis is not None)
    skim.play_every_chorus()
    play_for(transport, 14)
    assert transport.engine.heard == [("clock", 20, 29.6), ("clock", 44, 46.6)]
