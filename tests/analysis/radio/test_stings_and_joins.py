from types import SimpleNamespace

import numpy as np
import pytest
import soxr

from analysis.radio.broadcast import monitor
from player.library.caches.fingerprints import FingerprintIndex
from player.library.home import Home
from testbed.band import drums, play, tune
from testbed.memory_index import MemoryIndex, fingerprint_of
from testbed.sounds import RATE, save
from tests.analysis.radio.test_auto import song, speech


@pytest.fixture
def listen(tmp_path):
    def segments(*parts, library=None):
        recording = save(tmp_path / "show.wav", np.concatenate([speech(20, 1), *parts, speech(20, 2)]))
        scratch = FingerprintIndex(Home(*[tmp_path] * 4))
        try:
            return monitor(recording, "auto", library, scratch, lambda done: None).segments
        finally:
            scratch.close()

    return segments


def labels(segments):
    return [segment.label for segment in segments]


def band(bpm, key, seed, seconds=70):
    """Two passages by turns, with drums."""
    random = np.random.default_rng(seed)
    passages = [play(random.integers(7, size=8), bpm=bpm, tune=seed + each, key=key) for each in range(2)]
    samples = np.resize(np.concatenate(passages), seconds * RATE)
    samples += np.resize(drums(16, bpm=bpm), len(samples)) * random.uniform(0.2, 0.8)
    return 0.1 * samples / samples.std()


@pytest.mark.parametrize("times", [2, 3])
def test_a_sting_played_over_and_over_is_talk(listen, times):
    assert labels(listen(*[song(3, 15)] * times)) == ["talk"]


@pytest.mark.parametrize(("loop_s", "times"), [(4, 10), (8, 4), (15, 8)])
def test_a_song_built_on_a_loop_is_music(listen, loop_s, times):
    assert labels(listen(*[song(3, loop_s)] * times)) == ["talk", "music", "talk"]


def test_two_unknown_songs_with_no_gap_are_parted(listen):
    found = listen(band(96, 0, 1), band(137, 6, 5))
    assert labels(found) == ["talk", "music", "music", "talk"]
    assert found[1].end == found[2].start == pytest.approx(90, abs=3)


def test_one_long_song_is_not(listen):
    assert labels(listen(band(96, 0, 1, 140))) == ["talk", "music", "talk"]


@pytest.mark.parametrize("speed", [0.96, 1.04])
def test_a_song_played_off_speed_is_named_with_its_speed(listen, speed):
    song_index = MemoryIndex()
    song_index.add("known", fingerprint_of(tune(2), RATE))
    library = SimpleNamespace(read=lambda action: action(song_index))
    played = soxr.resample(tune(2), RATE * speed, RATE)
    match = listen(0.1 * played / played.std(), library=library)[1].match
    assert (match.sound, match.speed) == ("known", pytest.approx(speed, abs=0.002))
