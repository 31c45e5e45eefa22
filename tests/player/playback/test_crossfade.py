from pathlib import Path

import pytest

from player.files.tags import Tags
from player.playback.crossfade import Crossfade, follows_on_album
from player.playback.jumps import Jumps
from player.playback.queue.modes import levelling_gain
from player.playback.queue.play_queue import Entry
from testbed.sounds import save, tone
from tests.support.fake_engine import play_for


def entry(path, **tags):
    return Entry(Path(path), tags=Tags("", **tags))


@pytest.mark.parametrize(
    ("one", "other", "follows"),
    [
        (entry("/a/1", album="X", track=3), entry("/a/2", album="x", track=4, artist="Guest"), True),
        (entry("/a/1", album="X"), entry("/a/2", album="X"), True),
        (entry("/a/1", album="X", track=9, disc=1), entry("/a/2", album="X", track=1, disc=2), True),
        (entry("/CD1/9", album="X", track=9), entry("/CD2/1", album="X", track=1), True),
        (entry("/a/1", album="X", track=3), entry("/a/2", album="X", track=7), False),
        (entry("/a/1", album="Hits", track=1, artist="A"), entry("/b/2", album="Hits", track=2), False),
        (entry("/a/1"), entry("/a/2"), False),
    ],
)
def test_which_tracks_were_made_to_follow_each_other(one, other, follows):
    assert follows_on_album(one, other) is follows


def test_songs_cross_but_an_albums_tracks_and_a_repeated_one_do_not(transport, tmp_path):
    tags = {"a": {}, "b": {"album": "X", "track": "1"}, "c": {"album": "X", "track": "2"}}
    paths = [save(tmp_path / f"{name}.flac", tone(440, 15), kind="flac", tags=tags[name]) for name in tags]
    Crossfade(transport, Jumps(transport), 4)
    transport.editor.play_paths(paths)
    play_for(transport, 30)
    transport.modes.set_repeat("one")
    play_for(transport, 15)
    assert transport.engine.crossings == [pytest.approx(4, abs=0.2)]
    assert [name for name, _, end in transport.engine.heard if end == 15] == ["b", "c"]


@pytest.mark.parametrize(("album_peak", "gain"), [(0.8, 1.25), (None, 1.0)])
def test_an_albums_tracks_get_one_gain_whatever_their_own_peaks(album_peak, gain):
    tracks = [Tags("", album_gain_db=6.0, peak=peak, album_peak=album_peak) for peak in (0.3, 0.8)]
    assert [levelling_gain(tags, "album") for tags in tracks] == [gain, gain]
