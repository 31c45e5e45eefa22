"""A small radio programme whose every edge is known."""

import numpy as np
import soxr

from testbed.band import tune
from testbed.sounds import RATE


def song(seed):
    return tune(seed, bars=32)


def talk(seconds, seed=0):
    """Syllables with gliding pitch, formants and pauses."""
    random, parts, length = np.random.default_rng(seed), [], 0
    while length < seconds * RATE:
        time = np.arange(round(random.uniform(0.1, 0.26) * RATE)) / RATE
        pitch = random.uniform(100, 170) * (1 + random.uniform(-1.2, 1.2) * time)
        formants = np.array([random.uniform(300, 800), random.uniform(1000, 2300)])
        phase = 2 * np.pi * np.cumsum(pitch) / RATE
        gains = [np.sum(1 / (1 + ((k * pitch[0] - formants) / 120) ** 2)) for k in range(1, 25)]
        vowel = sum(gain * np.sin(k * phase) for k, gain in enumerate(gains, 1)) * np.hanning(len(time))
        consonant = np.diff(random.normal(0, 0.03, round(random.uniform(0.02, 0.08) * RATE)))
        parts += [consonant, 0.15 * vowel, np.zeros(round(random.choice([0.02, 0.04, 0.06, 0.4]) * RATE))]
        length += sum(map(len, parts[-3:]))
    return np.concatenate(parts)[: seconds * RATE].astype(np.float32)


def programme():
    """Talk; songs 0 and 1 back to back, the second 2% fast; talk; song 2; talk; song 2 again.

    Returns the samples, and the time of each edge.
    """
    parts = [talk(25), song(0), soxr.resample(song(1), 1.02, 1), talk(25, 1), song(2), talk(25, 2), song(2)]
    return np.concatenate(parts), (np.cumsum([0, *map(len, parts)]) / RATE).tolist()
