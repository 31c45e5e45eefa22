from itertools import pairwise

import numpy as np
import pytest

from analysis.radio.paper import Classifier, lasting_a_minute, musical_blocks
from testbed.sounds import silence, tone

RATE = 11025
pytestmark = pytest.mark.filterwarnings("error")


def music(seconds):
    return tone(220, seconds, RATE, 0.1) + tone(330, seconds, RATE, 0.1)


def talk(seconds):
    syllables = np.arange(seconds * RATE) / RATE % 0.5 < 0.3
    return tone(150, seconds, RATE) * syllables


def classify(*parts, block=100_000):
    samples, classifier = np.concatenate(parts), Classifier(RATE)
    for first in range(0, len(samples), block):
        classifier.feed(samples[first : first + block])
    return [(each.label, each.start, each.end) for each in classifier.finish(len(samples) / RATE)]


@pytest.mark.parametrize(("gain", "block"), [(1, 100_000), (1e-5, 999), (3e4, 10**7)])
def test_the_same_answer_at_any_level_and_block_size(gain, block):
    parts = [gain * part for part in (talk(20), music(80), talk(20), silence(16, RATE), music(61))]
    expected = [("talk", 0, 20), ("music", 20, 100), ("talk", 100, 120), ("silence", 120, 136)]
    assert classify(*parts, block=block) == [*expected, ("music", 136, 197)]


def test_a_jingle_is_not_a_song():
    assert classify(talk(20), music(40), talk(20)) == [("talk", 0, 80)]


@pytest.mark.parametrize(("length", "kept"), [(2, 40), (3, 37)])
def test_a_minute_tolerates_two_other_blocks(length, kept):
    musical = np.ones(40, bool)
    musical[18 : 18 + length] = False
    assert lasting_a_minute(musical).sum() == kept


@pytest.mark.parametrize(
    ("second", "musical"),
    [
        ((0.2, 1, -10), True),
        ((3.5, 1, -10), False),
        ((0.2, 4, -10), False),
        ((0.2, 1, -17.1), False),
        ((0.2, 1, -15), True),
        ((3, 1, -10), True),
        ((3, 1, -15), False),
        ((0.2, 3.7, -15), False),
    ],
)
def test_the_three_rules(second, musical):
    block = np.array([(0.2, 1, -10)] * 3 + [second])
    assert musical_blocks(*block.T[:, None]).tolist() == [musical]


def test_any_input_is_covered_in_order():
    random = np.random.default_rng(0)
    for seconds in (0.001, 0.1, 3.99, 4, 4.001, *random.uniform(1, 90, 5)):
        assert classify(silence(seconds, RATE))[0][0] == "silence"
        count = round(seconds * RATE)
        levels = np.repeat(random.choice([0, 1e-6, 1], 20), count // 20 + 1)[:count]
        segments = classify(random.normal(size=count) * levels)
        assert (segments[0][1], segments[-1][2]) == (0, count / RATE)
        assert all(start < end for _, start, end in segments)
        assert all(one[2] == other[1] and one[0] != other[0] for one, other in pairwise(segments))
