"""The demo song's instruments. Each returns one mono note that starts and ends in silence."""

import numpy as np

from analysis.arrays import Floats
from player.demo.score import EIGHTH_S

RATE = 32000  # Hz; nothing here is bright enough to need more


def voice(pitch: int, eighths: int) -> Floats:
    """A round, reedy lead whose vibrato sets in late, as a singer's does."""
    time_s = _times(eighths * EIGHTH_S + 0.05)
    vibrato = 0.007 * np.clip((time_s - 0.2) / 0.35, 0, 1) * np.sin(2 * np.pi * 5.3 * time_s)
    scoop = -0.015 * np.exp(-time_s / 0.025)
    phase = 2 * np.pi * _hz(pitch) * (time_s + np.cumsum(vibrato + scoop) / RATE)
    tone = _harmonics(phase, (1, 0.42, 0.26, 0.1, 0.07, 0.03, 0.015))
    return _fade(tone * (0.72 + 0.28 * np.exp(-time_s / 0.15)), 0.025, 0.1)


def piano(pitch: int, eighths: int) -> Floats:
    """An electric piano: a sine, modulated by itself less and less as the note dies."""
    time_s = _times(eighths * EIGHTH_S + 0.15)
    phase = 2 * np.pi * _hz(pitch) * time_s
    tone = np.sin(phase + (0.35 + 1.3 * np.exp(-time_s / 0.22)) * np.sin(phase))
    return _fade(tone * np.exp(-time_s / 0.9), 0.006, 0.18)


def bell(pitch: int, eighths: int) -> Floats:
    time_s = _times(eighths * EIGHTH_S + 0.6)
    phase = 2 * np.pi * _hz(pitch) * time_s
    strike = 0.3 * np.sin(2 * phase) + 0.16 * np.sin(4 * phase) * np.exp(-time_s / 0.1)
    return _fade((np.sin(phase) + strike * np.exp(-time_s / 0.4)) * np.exp(-time_s / 0.55), 0.004, 0.4)


def strings(pitch: int, eighths: int) -> Floats:
    """Three mellow saw waves, a few cents apart so that they shimmer."""
    time_s = _times(eighths * EIGHTH_S + 0.2)
    levels = tuple(0.85**index / (index + 1) for index in range(8))
    players = [
        _harmonics(2 * np.pi * _hz(pitch + cents / 100) * time_s + cents, levels) * level
        for cents, level in ((-8, 0.3), (0, 0.6), (7, 0.3))
    ]
    return _fade(np.sum(players, axis=0), 0.15, 0.3)


def bass(pitch: int, eighths: int) -> Floats:
    """Its overtones carry the line on loudspeakers too small for the fundamental."""
    time_s = _times(eighths * EIGHTH_S)
    tone = _harmonics(2 * np.pi * _hz(pitch) * time_s, (1, 0.55, 0.22, 0.1, 0.04))
    return _fade(tone * (0.5 + 0.5 * np.exp(-time_s / 0.25)), 0.008, 0.05)


def kick() -> Floats:
    time_s = _times(0.3)
    turns = 50 * time_s + 2.2 * (1 - np.exp(-time_s / 0.025))  # falls from about 140 Hz to 50 Hz
    return _fade(np.sin(2 * np.pi * turns) * np.exp(-time_s / 0.08), 0.002, 0.1)


def snare() -> Floats:
    time_s = _times(0.3)
    skin = np.sin(2 * np.pi * 190 * time_s) * np.exp(-time_s / 0.035)
    return _fade(0.7 * skin + 0.5 * noise(0.3, 700, 5000, seed=1) * np.exp(-time_s / 0.055), 0.002, 0.1)


def hi_hat() -> Floats:
    return _fade(noise(0.12, 6000, 11000, seed=2) * np.exp(-_times(0.12) / 0.025), 0.003, 0.04)


def cymbal() -> Floats:
    return _fade(noise(2.4, 3500, 9000, seed=3) * np.exp(-_times(2.4) / 0.6), 0.008, 0.8)


def noise(seconds: float, low_hz: float, high_hz: float, *, seed: int) -> Floats:
    """Return noise of unit power that rolls off gently outside a band."""
    count = round(seconds * RATE)
    hz = np.fft.rfftfreq(count, 1 / RATE)
    band = hz**2 / (hz**2 + low_hz**2) / (1 + (hz / high_hz) ** 4)
    samples = np.fft.irfft(np.fft.rfft(np.random.default_rng(seed).standard_normal(count)) * band, count)
    return np.asarray(samples / samples.std(), np.float32)


def _hz(pitch: float) -> float:
    return float(440 * 2 ** ((pitch - 69) / 12))


def _times(seconds: float) -> Floats:
    return np.arange(round(seconds * RATE), dtype=np.float32) / np.float32(RATE)


def _harmonics(phase: Floats, levels: tuple[float, ...]) -> Floats:
    tone = np.zeros_like(phase)
    for number, level in enumerate(levels, 1):
        tone += level * np.sin(number * phase)
    return tone


def _fade(samples: Floats, attack_s: float, release_s: float) -> Floats:
    for edge, seconds in ((samples, attack_s), (samples[::-1], release_s)):
        count = round(seconds * RATE)
        edge[:count] *= np.sin(np.linspace(0, np.pi / 2, count, dtype=np.float32)) ** 2
    return samples
