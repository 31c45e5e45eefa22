import tracemalloc
from itertools import pairwise

import numpy as np
import pytest
import soxr
from scipy import signal

from analysis.radio.auto import Classifier
from analysis.radio.talk_timeline import Evidence, segments_of
from testbed.band import tune
from testbed.sounds import RATE, silence

pytestmark = pytest.mark.filterwarnings("error")


def vowel(hz, random):
    """A buzz that follows `hz`, one value for each sample, through two formants."""
    buzz = signal.sawtooth(2 * np.pi * np.cumsum(hz) / RATE)
    formants = (random.uniform(300, 800), random.uniform(1000, 2300))
    sound = sum(signal.lfilter(*signal.iirpeak(formant, 4, fs=RATE), buzz) for formant in formants)
    return 0.1 * sound / sound.std()


def speech(seconds, seed=0):
    """Syllables of uneven length whose pitch glides, with a pause now and then."""
    random, parts = np.random.default_rng(seed), []
    while sum(map(len, parts)) < seconds * RATE:
        count = int(random.uniform(0.1, 0.3) * RATE)
        hz = random.uniform(110, 170) * np.geomspace(1, random.choice([0.8, 1.2]), count)
        parts.append(vowel(hz, random) * np.hanning(count) * random.uniform(0.7, 2))
        parts.append(random.normal(0, 0.002, int(random.choice([0.02, 0.02, 0.06, 0.25]) * RATE)))
    return np.concatenate(parts)[: seconds * RATE].astype(np.float32)


def singing(notes):
    random, count = np.random.default_rng(0), RATE * 3 // 4
    pitches = 220 * 2 ** (random.choice([0, 2, 4, 5, 7, 9], notes) / 12)
    return np.concatenate(
        [vowel(np.full(count, hz), random) * signal.get_window(("tukey", 0.3), count) for hz in pitches]
    )


def song(seed, seconds=40):
    samples = np.resize(tune(seed), seconds * RATE)
    return 0.1 * samples / samples.std()


def classify(*parts, rate=RATE, block=50_000):
    samples = np.concatenate(parts).astype(np.float32)
    classifier = Classifier(rate)
    for first in range(0, len(samples), block):
        classifier.feed(samples[first : first + block])
    return classifier.finish(len(samples) / rate)


def labels(segments):
    return [segment.label for segment in segments]


def assert_covers(segments, duration):
    assert (segments[0].start, segments[-1].end) == (0, duration)
    assert all(segment.length > 0 for segment in segments)
    assert all(one.end == other.start and one.label != other.label for one, other in pairwise(segments))


@pytest.fixture(scope="module")
def programme():
    return np.concatenate([speech(20), song(1), speech(20, 1)])


@pytest.mark.parametrize(("rate", "gain"), [(RATE, 1), (8000, 1), (48000, 0.01)])
def test_a_song_is_cut_out_at_any_rate_and_level(programme, rate, gain):
    segments = classify(gain * soxr.resample(programme, RATE, rate), rate=rate)

    assert labels(segments) == ["talk", "music", "talk"]
    assert 19 <= segments[1].start <= 20.2
    assert 59.8 <= segments[1].end <= 61


def test_the_size_of_the_blocks_changes_nothing(programme):
    assert classify(programme, block=1151) == classify(programme, block=len(programme))


def test_talk_over_a_bed_is_talk():
    voice = speech(40)
    assert labels(classify(voice + song(2) * voice.std() * 10 * 10 ** (-12 / 20))) == ["talk"]


def test_a_jingle_inside_talk_is_talk():
    assert labels(classify(speech(20), song(2, 10), speech(20, 1))) == ["talk"]


def test_unaccompanied_singing_is_music():
    assert labels(classify(speech(15), singing(9), silence(0.6), singing(9), speech(15, 1))) == [
        "talk",
        "music",
        "talk",
    ]


def test_a_quiet_intro_and_a_fade_out_belong_to_the_song():
    gains_db = np.interp(np.arange(40 * RATE) / RATE, [0, 8, 9, 30, 40], [-25, -25, 0, 0, -40])
    _, music, _ = classify(speech(20), song(3) * 10 ** (gains_db / 20), speech(20, 1))

    assert music.start <= 20.3
    assert music.end >= 59.7


def test_a_few_spoken_words_and_a_pause_stay_in_the_song():
    assert labels(classify(song(1, 25), speech(3), song(1, 25), silence(2), song(1, 20))) == ["music"]


def test_a_gap_parts_two_songs():
    segments = classify(song(1, 50), silence(2), song(2, 50))

    assert labels(segments) == ["music", "silence", "music"]
    assert 50 <= segments[1].start < segments[1].end <= 52


def test_dead_air_is_silence_and_hiss_is_no_song():
    assert labels(classify(speech(15), silence(10), speech(15))) == ["talk", "silence", "talk"]
    assert labels(classify(silence(30))) == ["silence"]
    assert "music" not in labels(classify(np.random.default_rng(0).normal(0, 0.05, 60 * RATE)))


@pytest.mark.parametrize("value", [0, 1e-30, 0.5, 1e30, np.nan, np.inf])
@pytest.mark.parametrize("count", [1, RATE // 10, 3 * RATE + 1])
def test_any_input_is_covered(value, count):
    assert_covers(classify(np.full(count, value)), count / RATE)


@pytest.mark.parametrize("seed", range(40))
def test_any_evidence_gives_segments_that_cover_the_recording(seed):
    random = np.random.default_rng(seed)
    band, singing_odds = (
        np.repeat(random.normal(mean, 4, 60), random.integers(1, 30, 60))[:300] for mean in (1, -4)
    )
    power = np.repeat(random.random(300) > 0.2, random.integers(1, 80, 300))[:3000].astype(float)
    duration = random.uniform(0.01, 310)

    assert_covers(
        segments_of(Evidence(band, singing_odds, random.normal(0, 2, 3000), power), duration), duration
    )


def test_a_long_recording_neither_drifts_nor_fills_memory(programme):
    rate = 11025  # no whole number of its samples makes a frame
    block = soxr.resample(programme, RATE, rate)
    classifier = Classifier(rate)
    tracemalloc.start()
    held = []
    for _ in range(20):
        classifier.feed(block)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    songs = [segment for segment in classifier.finish(20 * 80) if segment.label == "music"]

    assert (held[-1] - held[1]) / (18 * 80) < 200  # bytes for each second
    assert songs[-1].start - songs[0].start == pytest.approx(19 * 80, abs=0.11)
