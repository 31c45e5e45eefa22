"""The logic of the queue, on a clock that the tests move."""

from functools import partial

import pytest

from player.files.tags import Tags
from player.jobs import analyse
from player.playback import opening
from player.playback.engine.interface import State
from testbed.sounds import save, tone
from tests.support.fake_engine import play_for
from tests.support.qt import heard_from, wait_for_track
from tests.support.tasks import crash_on_a


def test_tracks_follow_each_other_and_the_queue_then_stops(transport, songs):
    transport.editor.play_paths(songs, from_s=18)
    play_for(transport, 45)
    assert transport.engine.heard == [("a", 18, 20), ("b", 0, 20), ("c", 0, 20)]
    assert not transport.is_playing


@pytest.mark.parametrize(("repeat", "names"), [("off", "c"), ("all", "ca"), ("one", "cc")])
def test_what_follows_the_last_track(transport, songs, repeat, names):
    transport.modes.set_repeat(repeat)
    transport.editor.play_paths(songs, 2, from_s=19)
    play_for(transport, 2)
    assert "".join(run.name for run in transport.engine.runs) == names


def test_previous_restarts_a_track_unless_it_has_just_begun(transport, songs):
    transport.editor.play_paths(songs, 1)
    for seconds in (4, 2):
        play_for(transport, seconds)
        transport.previous_track()
    play_for(transport, 1)
    assert transport.engine.heard == [("b", 0, 4), ("b", 0, 2), ("a", 0, 1)]


def test_replay_gain_and_volume_multiply(new_transport, songs):
    transport = new_transport(
        tags_of=lambda path: Tags("", track_gain_db=-6.02, album_gain_db=12.0, peak=0.4, album_peak=0.5)
    )
    modes = transport.modes
    transport.editor.play_paths(songs)
    for change, value in ((modes.set_replay_gain, "album"), (modes.set_volume, 0.5), (modes.set_muted, True)):
        play_for(transport, 0.1)
        change(value)
    play_for(transport, 0.1)
    assert [run.gain for run in transport.engine.runs] == pytest.approx([0.5, 2.0, 0.25, 0.0], abs=1e-3)


def test_an_edit_just_before_the_end_decides_what_follows(transport, songs):
    transport.editor.play_paths(songs, from_s=19)
    play_for(transport, 0.99)
    transport.editor.remove([transport.queue.entries[1]])
    play_for(transport, 1.01)
    assert transport.engine.heard == [("a", 19, 20), ("c", 0, 1)]


def test_removing_the_playing_entry_goes_on_and_clearing_stops(qtbot, transport, songs):
    transport.editor.play_paths(songs)
    transport.editor.remove(transport.queue.entries[:2])
    wait_for_track(qtbot, transport, songs[2])
    assert transport.is_playing
    transport.editor.clear()
    assert (transport.queue.entries, transport.queue.current) == ([], None)
    assert transport.engine.state is State.STOPPED


def test_each_repeat_is_a_play_and_skipped_sound_is_not(transport, songs, tmp_path):
    short = save(tmp_path / "short.wav", tone(440, 1))
    listened = heard_from(transport.listened)
    transport.editor.play_paths([songs[0], short, songs[1]])
    play_for(transport, 1)
    transport.seek(19.5)
    play_for(transport, 0.6)
    transport.modes.set_repeat("one")
    play_for(transport, 1.8)
    assert listened == [short, short]


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize("repeat", ["all", "one"])
def test_a_queue_of_broken_files_stops(transport, tmp_path, repeat, shuffle):
    problems = heard_from(transport.problem)
    transport.modes.set_repeat(repeat)
    transport.modes.set_shuffle(shuffle)
    transport.editor.play_paths([tmp_path / f"{name}.mp3" for name in "abc"])
    play_for(transport, 1)
    assert not transport.is_playing
    assert len(problems) == 3


def test_a_playlists_missing_entries_stay_listed_with_one_message(qtbot, transport, songs, tmp_path):
    (tmp_path / "list.m3u").write_text("gone.mp3\na.wav\nftp://radio.invalid/live\nlost.mp3\nb.wav\n")
    problems = heard_from(transport.problem)
    transport.editor.open([tmp_path / "list.m3u"])
    wait_for_track(qtbot, transport, songs[0])
    transport.seek(19.8)
    play_for(transport, 1)
    assert transport.queue.current.path == songs[1]
    assert [bool(entry.error) for entry in transport.queue.entries] == [True, False, True, True, False]
    assert len(problems) == 1


@pytest.mark.parametrize(
    ("module", "name"),
    [(opening, "check_playable"), (analyse, "analyse_song")],
    ids=["header", "later"],
)
def test_a_file_that_crashes_the_decoder_costs_only_itself(
    qtbot, transport, songs, monkeypatch, module, name
):
    monkeypatch.setattr(module, name, partial(crash_on_a, getattr(module, name)))
    problems = heard_from(transport.problem)
    transport.editor.play_paths(songs)
    wait_for_track(qtbot, transport, songs[1])
    qtbot.waitUntil(lambda: transport.analyser.analysis is not None)
    assert transport.is_playing
    assert problems == [f"Cannot play {songs[0]}: it makes the decoder crash"]
