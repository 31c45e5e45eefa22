"""Skimming and playing every chorus, on a clock that the tests move."""

import pytest

from player.playback.skim import WHOLE_CHORUS, Skim
from tests.support.fake_engine import play_for
from tests.support.qt import heard_from


@pytest.fixture
def skim(transport):
    return Skim(transport, WHOLE_CHORUS)


def test_only_the_climaxes_play_at_one_loudness_and_count_no_plays(transport, skim, album):
    listened = heard_from(transport.listened)
    skim.turn_on()
    transport.editor.play_paths(album)
    play_for(transport, 5)
    # Each is left as its fade begins.
    assert transport.engine.heard == [("10", 10, 11.2), ("20", 20, 21.2), ("30", 30, 31.2)]
    loud, quiet, other = (run.gain for run in transport.engine.runs)
    assert (quiet / loud, other / loud) == pytest.approx((4, 1), rel=0.05)
    assert (listened, transport.is_playing) == ([], False)


def test_from_the_top_plays_one_song_whole_and_skimming_goes_on(transport, skim, album):
    skim.turn_on()
    transport.editor.play_paths(album)
    play_for(transport, 1)
    skim.play_from_the_top()
    play_for(transport, 14)
    assert transport.engine.heard == [("10", 10, 11), ("10", 0, 13), ("20", 20, 21)]


def test_turned_off_the_song_plays_on(transport, skim, album):
    skim.turn_on()
    transport.editor.play_paths(album)
    play_for(transport, 1)
    skim.turn_off()
    play_for(transport, 3)
    assert transport.engine.heard == [("10", 10, 11), ("10", 11, 13), ("20", 0, 1)]


def test_every_chorus_of_one_song(qtbot, transport, skim, clock_song):
    transport.editor.play_paths([clock_song])
    qtbot.waitUntil(lambda: transport.analyser.analysis is not None)
    skim.play_every_chorus()
    play_for(transport, 14)
    assert transport.engine.heard == [("clock", 20, 29.6), ("clock", 44, 46.6)]
