"""The order of playing, and ReplayGain's arithmetic."""

import random
from pathlib import Path

import pytest

from player.files.tags import Tags
from player.playback.queue.modes import levelling_gain
from player.playback.queue.play_queue import Entry, PlayQueue


def queue_of(count, *, shuffle=False):
    queue, entries = PlayQueue(), [Entry(Path(str(number))) for number in range(count)]
    queue.set_shuffle(shuffle)
    queue.replace(entries, entries[0])
    return queue


def walk(queue, steps, direction=1, *, wrap=False):
    visited = []
    while len(visited) < steps and (entry := queue.neighbour(direction, wrap=wrap)):
        queue.go_to(entry, direction)
        visited.append(entry)
    return visited


@pytest.mark.parametrize("count", [2, 3, 17])
def test_shuffle_plays_each_once_a_round_and_retraces(count):
    random.seed(count)
    queue = queue_of(count, shuffle=True)
    shown = queue.entries.copy()
    played = [queue.current, *walk(queue, 5 * count - 1, wrap=True)]
    for first in range(0, len(played), count):
        assert set(played[first : first + count]) == set(shown)
    assert all(played[at] is not played[at + 1] for at in range(len(played) - 1))
    assert walk(queue, 999, -1) == played[-2::-1]
    assert walk(queue, 999) == played[1:]
    assert queue.entries == shown


@pytest.mark.parametrize("seed", range(20))
def test_a_shuffled_round_stays_whole_through_edits(seed):
    random.seed(seed)
    queue = queue_of(12, shuffle=True)
    played = [queue.current]
    for _ in range(6):
        queue.extend([Path("late")] * random.randrange(3))
        queue.remove({random.choice(queue.entries)} - {queue.current})
        queue.move(set(random.sample(queue.entries, 3)), random.choice([None, *queue.entries]))
        wanted = queue.extend([Path("x"), Path("y")], next_up=True)
        assert walk(queue, 2) == wanted
        played += wanted
    played += walk(queue, 999)
    assert len(set(played)) == len(played)
    assert set(played) >= set(queue.entries)


@pytest.mark.parametrize(
    ("moved", "before", "order"), [([3, 1], 0, "13024"), ([0], None, "12340"), ([0, 2], 2, "10234")]
)
def test_move(moved, before, order):
    queue = queue_of(5)
    queue.move({queue.entries[at] for at in moved}, None if before is None else queue.entries[before])
    assert "".join(entry.path.name for entry in queue.entries) == order
    assert queue.current_index == order.index("0")


@pytest.mark.parametrize(
    ("mode", "track", "album", "peak", "gain"),
    [
        ("track", -20, -40, 1.0, 0.1),
        ("album", -20, -40, 1.0, 0.01),
        ("album", -20, None, None, 0.1),
        ("off", -20, -40, 1.0, 1.0),
        ("track", 20, None, 0.5, 2.0),
        ("track", 20, None, None, 1.0),
        ("track", float("nan"), 1e9, 0.0, 1.0),
    ],
)
def test_replay_gain_never_clips(mode, track, album, peak, gain):
    tags = Tags("", track_gain_db=track, album_gain_db=album, peak=peak)
    assert levelling_gain(tags, mode) == pytest.approx(gain)
