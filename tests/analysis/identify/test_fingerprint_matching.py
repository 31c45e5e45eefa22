import pickle

import numpy as np
import pytest

from analysis.identify import matcher
from analysis.identify.duplicates import copies_of, grouped
from analysis.identify.fingerprint import Fingerprint, Fingerprinter
from analysis.identify.matcher import match_clip
from analysis.identify.query import NEAR, Query
from corpus.clips import across_a_room, by_a_phone, changed, encoded, mixed, noise
from testbed.band import note, tune
from testbed.memory_index import MemoryIndex, fingerprint_of
from testbed.sounds import RATE, silence, tone


@pytest.fixture(scope="module")
def songs():
    return {f"tune {seed}": tune(seed) for seed in range(4)}


@pytest.fixture(scope="module")
def song_index(songs):
    return index_of(songs)


def index_of(songs):
    song_index = MemoryIndex()
    for name, samples in songs.items():
        song_index.add(name, fingerprint_of(samples, RATE))
    return song_index


def cut(samples, start_s, seconds=8):
    return samples[round(start_s * RATE) : round((start_s + seconds) * RATE)]


def voice(length, seed):
    """Syllables with pauses between them."""
    random = np.random.default_rng(seed)
    syllables = [
        note(random.uniform(50, 80), random.uniform(0.1, 0.4), random.random() < 0.7)
        for _ in range(10 * length // RATE)
    ]
    return np.concatenate(syllables)[:length]


def peaks(fingerprint):
    return [fingerprint.frames.tolist(), fingerprint.bins.tolist(), fingerprint.strong.tolist()]


@pytest.mark.parametrize("seed", range(3))
def test_how_the_sound_is_cut_into_blocks_changes_nothing(songs, seed):
    song = songs["tune 0"]
    fingerprinter = Fingerprinter(RATE)
    for block in np.split(song, np.sort(np.random.default_rng(seed).integers(len(song), size=40))):
        fingerprinter.feed(block)
    fingerprint = fingerprinter.finish()
    assert fingerprint.duration == len(song) / RATE
    assert peaks(fingerprint) == peaks(fingerprint_of(song, RATE))


@pytest.mark.parametrize("gap_s", [0, 90])
def test_a_fingerprint_survives_packing_and_pickling(songs, gap_s):
    fingerprint = fingerprint_of(np.concatenate((silence(gap_s), songs["tune 1"])), RATE)
    assert peaks(Fingerprint.from_bytes(fingerprint.duration, fingerprint.to_bytes())) == peaks(fingerprint)
    assert peaks(pickle.loads(pickle.dumps(fingerprint))) == peaks(fingerprint)


@pytest.mark.parametrize("seconds", [0, 0.001, 3])
def test_silence_has_no_peaks(seconds):
    assert not len(fingerprint_of(silence(seconds), RATE).frames)


@pytest.mark.parametrize("seed", range(12))
def test_a_clip_is_named_and_placed(songs, song_index, seed):
    random = np.random.default_rng(seed)
    name, start_s = f"tune {seed % 4}", random.uniform(0, 30)
    clip = cut(songs[name], start_s)
    heard = [0.001 * clip, mixed(clip, voice(len(clip), seed), 10), across_a_room(clip, random)][seed % 3]
    match = match_clip(song_index, heard, RATE)
    assert (match.sound, match.offset) == (name, pytest.approx(start_s, abs=0.1))
    assert 0.5 <= match.score < 1
    assert (match.speed, match.pitch) == (1, 0)


def test_a_clip_may_begin_long_before_its_song(songs, song_index):
    clip = np.concatenate((0.1 * voice(15 * RATE, 0), cut(songs["tune 2"], 0, 12)))
    match = match_clip(song_index, clip, RATE)
    assert (match.sound, match.offset) == ("tune 2", pytest.approx(-15, abs=0.1))


def test_other_sounds_are_refused(song_index):
    strangers = [cut(tune(seed), 5) for seed in range(4, 12)]
    others = [
        voice(8 * RATE, 0),
        noise(8 * RATE, np.random.default_rng(0)),
        tone(440, 8),
        silence(8),
        silence(0),
    ]
    assert [match_clip(song_index, clip, RATE) for clip in strangers + others] == [None] * 13


def test_sliding_agrees_with_laying_the_clip_at_each_frame(songs, song_index):
    phase = Query(cut(songs["tune 0"], 3, 2), RATE).phases[1]
    song = song_index.fingerprint("tune 0")
    expected = [phase.evidence_for(song, frame).sum() for frame in range(-40, 200)]
    assert phase.sums_along(song, -40, 200) == pytest.approx(expected, abs=1e-3)


def test_copies_are_duplicates_but_sung_versions_and_excerpts_are_not(songs):
    song = songs["tune 0"]
    hiss = 0.03 * noise(51_234, np.random.default_rng(0))
    versions = songs | {
        "copy": encoded(song),
        "copy behind hiss": encoded(np.concatenate((hiss, 0.5 * song))),
        "copy behind silence": np.concatenate((silence(45.01), song)),
        "sung": mixed(song, voice(len(song), 1), -3),
        "sung otherwise": mixed(song, voice(len(song), 2), -3),
        "excerpt": cut(song, 10, 12),
        "silent": silence(5),
        "silent too": silence(5),
    }
    song_index = index_of(versions)
    groups = grouped({name: copies_of(song_index, name) for name in versions})
    assert groups == [["copy", "copy behind hiss", "copy behind silence", "tune 0"]]


@pytest.mark.parametrize("start_s", [1.003, 13.21, 25.777])
def test_of_three_like_verses_the_one_that_was_cut_is_named(songs, start_s):
    verses = np.tile(cut(songs["tune 0"], 0, 12.01), 3)
    song = mixed(verses, noise(len(verses), np.random.default_rng(0)), -45)
    match = match_clip(index_of({"song": song}), cut(song, start_s), RATE)
    assert match.offset == pytest.approx(start_s, abs=0.05)


CHANGES = [
    (0.8, -3.86),
    (1.015, 0.258),
    (1.25, 3.86),
    (0.9, 0),
    (0.95, 0),
    (1.03, 0),
    (1.07, 0),
    (1.1, 0),
    (1, -2),
    (1, 0.7),
]


@pytest.mark.parametrize(("speed", "semitones"), CHANGES)
def test_a_clip_at_another_speed_or_pitch_is_named_and_a_stranger_is_not(songs, song_index, speed, semitones):
    match = match_clip(song_index, changed(cut(songs["tune 1"], 12, 10 * speed), speed, semitones), RATE)
    assert (match.sound, match.offset) == ("tune 1", pytest.approx(12, abs=0.15))
    assert (match.speed, match.pitch) == (pytest.approx(speed, abs=0.008), pytest.approx(semitones, abs=0.1))
    assert match_clip(song_index, changed(cut(tune(7), 5, 10), speed, semitones), RATE) is None


def test_clips_that_a_phone_heard_across_a_hall_are_named(monkeypatch):
    random = np.random.default_rng(0)
    parts = [np.concatenate([note(random.uniform(45, 90), 0.25, 0.1) for _ in range(160)]) for _ in range(4)]
    song_index = index_of({"song": (song := sum(parts)), "other": tune(0)})
    talk = [voice(20 * RATE, 0)]
    heard = [by_a_phone(cut(song, 2 * n, 4), talk, random, far=True) for n in range(12)]

    def named():
        return [
            match.sound for clip in heard if (match := match_clip(song_index, clip, RATE, search="plain"))
        ]

    with_distant_hearing = named()
    monkeypatch.setattr(matcher, "DISTANT", NEAR)
    assert set(with_distant_hearing) == {"song"}
    assert len(with_distant_hearing) >= len(named()) + 2
