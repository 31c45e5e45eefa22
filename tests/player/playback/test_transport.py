"""The queue as it is heard."""

import time
from functools import partial

import numpy as np
import pytest

from player.files.tags import Tags
from player.jobs import analyse
from player.playback import opening
from player.playback.engine.interface import State
from testbed.desktop import SINK_RATE
from testbed.sounds import save, tone
from tests.player.playback.transport_fixtures import (
    heard_from,
    new_transport,
    songs,
    transport,
    wait_for_track,
)
from tests.support.tasks import crash_on_a

__all__ = ["new_transport", "songs", "transport"]  # fixtures


def wait_for_end(qtbot, transport):
    qtbot.waitUntil(lambda: not transport.is_playing and not transport.opening)


@pytest.mark.parametrize("engine", ["vlc", "qt"])
def test_tracks_follow_within_a_tenth_of_a_second(qtbot, new_transport, speaker, tmp_path, engine):
    kinds = ("mp3-cbr", "mp3-vbr", "flac")
    paths = [save(tmp_path / f"{kind}.{kind[:4]}", tone(440, 1.2, 44100), 44100, kind=kind) for kind in kinds]
    transport = new_transport(engine)

    def is_joined():
        began = time.time()
        transport.editor.play_paths(paths)
        wait_for_end(qtbot, transport)
        loud = np.flatnonzero(np.abs(speaker.between(began, time.time() + 0.3)) > 0.01) / SINK_RATE
        return np.diff(loud).max() <= 0.1 and loud[-1] - loud[0] == pytest.approx(3.6, abs=0.2)

    assert any(is_joined() for _ in range(3))  # a starved sound server leaves gaps by itself now and then


def test_replay_gain_and_volume_are_heard(qtbot, transport, speaker, songs):
    def wait_for_gain(gain):
        expected = pytest.approx(0.3 * gain / np.sqrt(2), rel=0.05, abs=1e-4)
        qtbot.waitUntil(lambda: speaker.level(time.time() - 0.1, time.time() - 0.03) == expected)

    transport.read_tags = lambda path: Tags("", track_gain_db=-6.02, album_gain_db=12.0, peak=0.5)
    transport.editor.play_paths(songs)
    wait_for_gain(0.5)
    transport.modes.set_replay_gain("album")
    wait_for_gain(2.0)
    transport.modes.set_volume(0.5)
    wait_for_gain(0.25)
    transport.modes.set_muted(True)
    wait_for_gain(0.0)


def test_an_edit_just_before_the_end_decides_what_follows(qtbot, transport, songs):
    transport.editor.play_paths(songs, from_s=18.5)
    qtbot.waitUntil(lambda: transport.position_s > 19.2)
    transport.editor.remove([transport.queue.entries[1]])
    wait_for_track(qtbot, transport, songs[2])
    assert transport.is_playing


def test_removing_the_playing_entry_goes_on_and_clearing_stops(qtbot, transport, songs):
    transport.editor.play_paths(songs)
    transport.editor.remove(transport.queue.entries[:2])
    wait_for_track(qtbot, transport, songs[2])
    assert transport.is_playing
    transport.editor.clear()
    assert (transport.queue.entries, transport.queue.current) == ([], None)
    assert transport.engine.state is State.STOPPED


def test_each_repeat_is_a_play_and_skipped_sound_is_not(qtbot, transport, songs, tmp_path):
    short = save(tmp_path / "short.wav", tone(440, 1))
    listened = heard_from(transport.listened)
    transport.editor.play_paths([songs[0], short, songs[1]])
    wait_for_track(qtbot, transport, songs[0])
    transport.seek(19.5)
    wait_for_track(qtbot, transport, short)
    transport.modes.set_repeat("one")
    qtbot.waitUntil(lambda: len(listened) == 2)
    assert listened == [short, short]


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize("repeat", ["all", "one"])
def test_a_queue_of_broken_files_stops(qtbot, transport, tmp_path, repeat, shuffle):
    problems = heard_from(transport.problem)
    transport.modes.set_repeat(repeat)
    transport.modes.set_shuffle(shuffle)
    transport.editor.play_paths([tmp_path / f"{name}.mp3" for name in "abc"])
    wait_for_end(qtbot, transport)
    assert len(problems) == 3


def test_a_playlists_missing_entries_stay_listed_with_one_message(qtbot, transport, songs, tmp_path):
    (tmp_path / "list.m3u").write_text("gone.mp3\na.wav\nhttp://radio.invalid/live\nlost.mp3\nb.wav\n")
    problems = heard_from(transport.problem)
    transport.editor.open([tmp_path / "list.m3u"])
    wait_for_track(qtbot, transport, songs[0])
    transport.seek(19.8)
    wait_for_track(qtbot, transport, songs[1])
    assert [bool(entry.error) for entry in transport.queue.entries] == [True, False, True, True, False]
    assert len(problems) == 1


@pytest.mark.parametrize(
    ("module", "name"), [(opening, "check_playable"), (analyse, "analyse_song")], ids=["header", "later"]
)
def test_a_file_that_crashes_the_decoder_costs_only_itself(
    qtbot, transport, songs, monkeypatch, module, name
):
    monkeypatch.setattr(module, name, partial(crash_on_a, getattr(module, name)))
    problems = heard_from(transport.problem)
    transport.modes.set_repeat("one")  # so that it cannot be left by playing to its end
    transport.editor.play_paths(songs)
    wait_for_track(qtbot, transport, songs[1])
    qtbot.waitUntil(lambda: transport.analyser.analysis is not None)
    assert transport.is_playing
    assert problems == [f"Cannot play {songs[0]}: it makes the decoder crash"]
