import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest

from analysis.identify.fingerprint import VERSION, Fingerprint
from analysis.identify.spectrum import BINS, HOP_S
from player.library.caches import postings
from player.library.caches.fingerprints import FingerprintIndex
from player.library.database import StorageError
from testbed.band import tune
from testbed.memory_index import fingerprint_of
from testbed.sounds import RATE, silence

SONG = tune(1)
CLIP = SONG[10 * RATE : 18 * RATE]

ADDS_FOR_EVER = """
import itertools, sys
import numpy as np
from testbed.memory_index import fingerprint_of
from player.library.caches.fingerprints import FingerprintIndex
from player.library.home import Home
index = FingerprintIndex(Home.find())
fingerprint = fingerprint_of(np.random.default_rng(0).normal(size=80_000), 8000)
for number in itertools.count():
    index.add(f"{sys.argv[1]} {number}", fingerprint)
    print(number, flush=True)
"""


@pytest.fixture
def index(home):
    with closing(FingerprintIndex(home)) as index:
        yield index


def scattered(seed):
    random = np.random.default_rng(seed)
    frames = random.integers(1, 600)
    cells = np.unique(random.integers(frames * BINS, size=3 * frames))
    return Fingerprint(frames * HOP_S, *np.divmod(cells, BINS), random.random(len(cells)) < 0.25)


def assert_song_is_found(index):
    match = index.match(CLIP, RATE)
    assert (match.sound, match.offset) == ("song", pytest.approx(10, abs=0.05))


def test_an_empty_index_knows_nothing(index):
    assert (index.sounds(), index.match(CLIP, RATE), index.copies_of("song")) == (set(), None, [])
    assert index.fingerprint("song") is None


def test_songs_are_kept_and_copies_grouped(home, index):
    for sound, samples in [("song", SONG), ("song", SONG), ("other", tune(2)), ("silent", silence(2))]:
        index.add(sound, fingerprint_of(samples, RATE))
    index.close()
    with closing(FingerprintIndex(home)) as reopened:
        assert_song_is_found(reopened)
        reopened.add("copy", fingerprint_of(np.concatenate((silence(1.3), SONG)), RATE))
        assert [reopened.copies_of(sound) for sound in ("song", "copy", "other")] == [["copy"], ["song"], []]


@pytest.mark.parametrize("seed", range(2))
def test_every_landmark_stays_with_its_song_through_merges_and_removals(index, monkeypatch, seed):
    monkeypatch.setattr(postings, "_BATCH_POSTINGS", 2000)
    random = np.random.default_rng(seed)
    alive = {}
    for number in range(60):
        alive[str(number)] = scattered(100 * seed + number)
        index.add(str(number), alive[str(number)])
        if random.random() < 0.2:
            del alive[random.choice(list(alive))]
            index.keep_only(set(alive))

    def stored(song_index):
        found = set()
        for which, positions in song_index.postings(hashes):
            for hash_, position in zip(hashes[which].tolist(), positions.tolist(), strict=True):
                if place := song_index.locate(position):
                    found.add((place[0], hash_, position - place[1]))
        return found

    expected = {(sound, *pair) for sound in alive for pair in zip(*alive[sound].landmarks(), strict=True)}
    hashes = np.unique([hash_ for _, hash_, _ in expected])
    assert index.sounds() == set(alive)
    assert index.read(stored) == expected


def test_the_file_shrinks_with_the_library(index):
    def size():
        return sum(file.stat().st_size for file in index.path.parent.iterdir())

    index.add("song", fingerprint_of(SONG, RATE))
    for number in range(200):
        index.add(str(number), scattered(number))
    index.close()
    before = size()
    index.keep_only({"song"})
    assert size() < before / 5
    assert_song_is_found(index)
    index.keep_only(set())
    assert index.match(CLIP, RATE) is None


@pytest.mark.parametrize(
    "damage",
    [
        "junk",
        "cut short",
        f"PRAGMA user_version = {VERSION - 1}",
        "UPDATE peaks SET packed = x'0102'",
        "UPDATE buckets SET postings = x'01'",
    ],
)
def test_a_damaged_or_older_index_starts_again(index, damage):
    index.add("song", fingerprint_of(SONG, RATE))
    index.close()
    if damage in ("junk", "cut short"):
        index.path.write_bytes(b"junk" * 5000 if damage == "junk" else index.path.read_bytes()[:9000])
    else:
        with closing(sqlite3.connect(index.path)) as connection:
            connection.executescript(damage)
    assert index.match(CLIP, RATE) is None
    assert index.sounds() == set()
    index.add("song", fingerprint_of(SONG, RATE))
    assert_song_is_found(index)


def test_a_folder_that_cannot_be_made_is_reported(home, index):
    home.cache.parent.mkdir(parents=True, exist_ok=True)
    home.cache.write_text("a file is in the way")
    with pytest.raises(StorageError, match="fingerprints"):
        index.sounds()


def test_threads_may_add_at_once(index):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: index.add(str(number), scattered(number)), range(24)))
    assert index.sounds() == {str(number) for number in range(24)}


def test_writers_that_are_killed_lose_nothing_they_had_added(index):
    index.add("song", fingerprint_of(SONG, RATE))
    writers = [
        subprocess.Popen([sys.executable, "-c", ADDS_FOR_EVER, name], stdout=subprocess.PIPE) for name in "ab"
    ]
    try:
        for writer in writers:
            assert [int(writer.stdout.readline()) for _ in range(10)] == list(range(10))
        assert_song_is_found(index)
    finally:
        for writer in writers:
            writer.kill()
            writer.communicate()
    assert index.sounds() >= {f"{name} {number}" for name in "ab" for number in range(10)}
    assert_song_is_found(index)
