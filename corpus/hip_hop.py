"""Invents hip-hop, which the data lacks: a drum machine, a looped sample, and quick speech as the rap."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.random import Generator

from analysis.arrays import Floats
from corpus.clips import RATE, excerpt, level, mixed
from corpus.programmes import compressed, filtered, gain, sound_of, talk

_STEPS = 32  # sixteenths in the pattern


def beat(songs: Sequence[Path], seconds: float, random: Generator) -> Floats:
    step = round(RATE * 15 / random.uniform(72, 112))
    times = np.arange(RATE) / RATE
    hz = random.uniform(42, 65) * (1 + random.uniform(0.5, 2) * np.exp(-40 * times))
    kick = np.tanh(2 * np.sin(2 * np.pi * np.cumsum(hz) / RATE) * np.exp(-times / random.uniform(0.04, 0.3)))
    hiss = random.standard_normal(RATE)
    snare = filtered(hiss, "bandpass", (180, 5000), 1) * np.exp(-times / random.uniform(0.02, 0.08))
    hat = filtered(hiss, "highpass", 5000) * np.exp(-times / 0.015)
    kicks = [
        0,
        16,
        *random.choice([3, 6, 7, 10, 11, 14, 19, 22, 23, 26, 27, 30], random.integers(2, 6), False),
    ]
    parts = (
        (kick, kicks, 0),
        (snare, range(4, _STEPS, 8), -5),
        (hat, range(0, _STEPS, random.integers(1, 3)), -14),
    )
    loop = np.zeros(_STEPS * step)
    for sound, places, db in parts:
        loudness = gain(db + random.uniform(-4, 4))
        for place in places:
            loop[(place * step + np.arange(RATE)) % len(loop)] += loudness * sound
    sample = excerpt([sound_of(song) for song in songs], len(loop) // int(random.integers(1, 3)), random)
    return np.resize(
        mixed(loop, np.resize(sample, len(loop)), random.uniform(-18, -2)), round(seconds * RATE)
    )


def hip_hop(songs: Sequence[Path], speech: Sequence[Path], seconds: float, random: Generator) -> Floats:
    """The kick and the bass hold most of the power."""
    backing = beat(songs, seconds, random)
    voice = filtered(
        compressed(talk(speech, seconds, random, ["fast", "fast", "plain"]), random), "highpass", 110
    )
    track = mixed(backing, np.resize(voice, len(backing)), random.uniform(-9, 0))
    return track / level(track)
