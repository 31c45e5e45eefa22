from dataclasses import replace

import numpy as np
import pytest

from analysis.start.paper import NO_SKIPPING, NOISE_SKIPPING, RATE_HZ, WaveCounter, find_music
from testbed.sounds import silence, tone


def music_in(samples, thresholds=NOISE_SKIPPING, rate=RATE_HZ):
    counter = WaveCounter(rate, thresholds)
    return find_music(np.concatenate((counter.feed(samples), counter.flush())), thresholds)


NOISES = {  # name: (the noise, the thresholds without the one rule that skips it)
    "A, faint": (tone(440, 0.5, RATE_HZ, level=0.005), {"amplitude": 0}),
    "B, brief": (tone(440, 0.012, RATE_HZ), {"frames": 1}),
    "C, one-sided": (np.abs(tone(440, 0.5, RATE_HZ)), {"sign_share": 0}),
    "D, dense": (tone(3000, 0.5, RATE_HZ), {"waves": np.inf}),
}


@pytest.mark.parametrize("kind", NOISES)
def test_each_rule_skips_its_kind_of_noise(kind):
    noise, without_rule = NOISES[kind]
    samples = np.concatenate((noise, silence(1, RATE_HZ)))[:RATE_HZ]
    samples = np.concatenate((samples, tone(440, 1, RATE_HZ)))
    assert music_in(samples).start == pytest.approx(1, abs=0.006)
    assert music_in(samples, replace(NOISE_SKIPPING, **without_rule)).start == 0
    assert music_in(samples, NO_SKIPPING).start == 0


def test_a_minimum_wave_has_more_than_three_samples():
    frame = np.zeros(220, np.float32)
    frame[:16] = np.repeat([0.1, -0.1, 0.1, -0.1], [4, 3, 5, 4])
    assert WaveCounter(RATE_HZ).feed(frame).tolist() == [[2, 1]]


@pytest.mark.parametrize("rate", [8000, 22050, 96000])
def test_the_rate_does_not_move_the_span(rate):
    music = music_in(np.concatenate((silence(1, rate), tone(440, 1, rate), silence(1, rate))), rate=rate)
    assert (music.start, music.end) == pytest.approx((1, 2), abs=0.006)


@pytest.mark.parametrize("seconds", [0, 0.01, 1])
def test_silence_has_no_start(seconds):
    assert music_in(silence(seconds, RATE_HZ)) is None
