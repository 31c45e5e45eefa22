"""What comes back after a restart."""

import json

import pytest

from player.playback.engine.interface import State
from player.playback.saved_queue import SavedQueue
from tests.support.qt import heard_from, wait_for_track
from tests.support.systems import odd_name


@pytest.fixture
def start(new_transport, home):
    def restored():
        transport = new_transport()
        transport.problems = heard_from(transport.problem)
        SavedQueue(transport, home).restore()
        return transport

    return restored


def test_queue_place_modes_and_round_come_back_paused(qtbot, start, songs):
    songs[1] = songs[1].rename(songs[1].with_name(odd_name(b"gr\xfcn.wav")))
    first = start()
    first.modes.set_shuffle(True)
    first.modes.set_repeat("all")
    first.modes.set_replay_gain("album")
    first.modes.set_volume(0.4)
    first.editor.play_paths(songs * 5, 1, from_s=7)
    order = [first.queue.entries.index(entry) for entry in first.queue.shuffle.to_come]
    first.close()
    second = start()
    wait_for_track(qtbot, second, songs[1])
    assert [entry.path for entry in second.queue.entries] == songs * 5
    assert [second.queue.entries.index(entry) for entry in second.queue.shuffle.to_come] == order
    assert (second.engine.state, second.position_s) == (State.PAUSED, 7)
    assert (second.modes.shuffle, second.modes.repeat, second.modes.replay_gain, second.modes.volume) == (
        True,
        "all",
        "album",
        0.4,
    )


def test_an_absent_drive_keeps_the_place(qtbot, start, songs):
    first = start()
    first.editor.play_paths(songs, from_s=7)
    first.close()
    songs[0].unlink()
    second = start()
    wait_for_track(qtbot, second, songs[0])
    assert second.position_s == 7
    assert second.queue.current.error


@pytest.mark.parametrize(
    "text",
    ['{"paths": ["/a', "[]", '{"paths": [1]}', '{"paths": [], "current": 5, "volume": NaN, "repeat": []}'],
)
def test_damaged_files_give_an_empty_queue(start, home, text):
    for name in ("queue.json", "playing.json"):
        (home.data / name).write_text(text)
    transport = start()
    assert (transport.queue.entries, transport.modes.volume, transport.modes.repeat) == ([], 1.0, "off")


def test_a_newer_file_is_left_untouched(start, home, songs):
    (home.data / "queue.json").write_text(text := json.dumps({"version": 99}))
    transport = start()
    transport.editor.play_paths(songs)
    transport.close()
    assert (home.data / "queue.json").read_text() == text
    assert "newer release" in transport.problems[0]
