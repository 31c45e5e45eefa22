from analysis.identify.types import Match
from analysis.radio.naming import _without_scraps
from analysis.radio.types import Segment


def test_a_sliver_left_before_a_named_song_joins_it_and_moves_its_offset():
    cut = [Segment(0.0, 0.25, "music"), Segment(0.25, 25.0, "music", Match("song", 40.25, 1.0))]
    assert _without_scraps(cut, whole=set()) == [Segment(0.0, 25.0, "music", Match("song", 40.0, 1.0))]
