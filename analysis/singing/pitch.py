"""The pitch of one voice every 10 ms: autocorrelation peaks (Boersma, 1993), joined by the cheapest path."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Framer
from analysis.singing.whistle import strongest_partials, whistled
from analysis.viterbi import best_path

RATE = 16_000
HOP = 160
HOP_S = HOP / RATE
LOWEST_HZ, HIGHEST_HZ = 62, 1400

_WINDOW, _FFT = 720, 1024  # samples; the window holds nearly three of the longest periods
_HZ = np.fft.rfftfreq(_FFT, 1 / RATE).astype(np.float32)
_ABOVE_RUMBLE = _HZ**4 / (_HZ**4 + 70.0**4)
_BLOCK = 1000 * HOP
_CANDIDATES = 7
_VOICED = 0.5  # the correlation at which a frame is as likely voiced as not
_OCTAVE_BONUS = 0.035  # for the higher of two candidates, since twice a period is a period too
_SEMITONE_COST = 0.07
_SWITCH_COST = 0.35  # between voiced and unvoiced
_RANGE_SEMITONES = 9  # this far from the middle of the voice is free
_QUIET_DB = 27  # below the loud frames; quieter ones need ever clearer periods


@dataclass(frozen=True)
class PitchTrack:
    """One value a frame; frame k is centred on k * HOP_S."""

    midi: Floats  # NaN where unvoiced
    clarity: Floats  # 0 for noise, 1 for a perfectly periodic sound
    level_db: Floats  # relative to the take's loud frames


def spectra(samples: Floats, window: int, size: int) -> Iterator[Floats]:
    """Yield blocks of power spectra, shape (frames, size // 2 + 1), one for each hop begun."""
    framer, taper = Framer(window, HOP, lead=window // 2), np.hanning(window).astype(np.float32)

    def power(frames: Floats) -> Floats:
        spectrum = np.fft.rfft((frames - frames.mean(1, keepdims=True)) * taper, size)
        return np.asarray(spectrum.real**2 + spectrum.imag**2)

    for first in range(0, len(samples), _BLOCK):
        yield power(framer.feed(samples[first : first + _BLOCK]))
    yield power(framer.flush())


def track_pitch(samples: Floats) -> PitchTrack:
    """samples: mono at RATE, not empty."""
    powers = (power * _ABOVE_RUMBLE for power in spectra(samples, _WINDOW, _FFT) if len(power))
    blocks = [(*_candidates(power), *strongest_partials(power, _HZ), power.sum(1)) for power in powers]
    midi, height, energy, partial, share, whole = (np.concatenate(part) for part in zip(*blocks, strict=True))
    is_whistled = whistled(partial, share, whole)
    midi[is_whistled], height[is_whistled] = partial[is_whistled, None], np.sqrt(share[is_whistled, None])
    energy[is_whistled] = whole[is_whistled]
    clarity = height.max(1).clip(0, 1)
    level_db = 10 * np.log10(energy + 1e-12)
    periodic = level_db[(clarity > 0.7) & (level_db > level_db.max() - 45)]
    level_db -= np.percentile(periodic, 90) if len(periodic) else level_db.max()
    unvoiced = _VOICED + 0.04 * np.maximum(0, -level_db - _QUIET_DB)
    score = (
        height
        + _OCTAVE_BONUS * (midi - midi.max(1, where=height > 0.3, initial=0)[:, None]).clip(None, 0) / 12
    )
    path = best_pitches(midi, score, unvoiced)
    if np.isfinite(path).any():  # again, now knowing where this voice lies
        outside = np.maximum(0, np.abs(midi - np.nanmedian(path)) - _RANGE_SEMITONES)
        path = best_pitches(midi, score - np.minimum(0.012 * outside, 0.12), unvoiced)
    return PitchTrack(path, clarity, level_db)


def _candidates(power: Floats) -> tuple[Floats, Floats, Floats]:
    """The MIDI pitch and height of each frame's best autocorrelation peaks, and the frame's energy."""
    power = power / (1 + (_HZ / 1800) ** 4)
    # Flattening the spectrum a little keeps one harmonic on a formant from passing for the fundamental.
    correlation = np.fft.irfft(power**0.8)[:, : RATE // LOWEST_HZ + 2]
    of_window = np.fft.irfft(np.abs(np.fft.rfft(np.hanning(_WINDOW), _FFT)) ** 2)[: correlation.shape[1]]
    correlation *= (of_window[0] / of_window).astype(np.float32) ** 0.95 / (correlation[:, :1] + 1e-12)
    shortest = RATE // HIGHEST_HZ
    before, at, after = (
        correlation[:, shortest - 1 : -2],
        correlation[:, shortest:-1],
        correlation[:, shortest + 1 :],
    )
    shift = (0.5 * (after - before) / np.maximum(2 * at - before - after, 1e-9)).clip(-0.5, 0.5)
    height = np.where((at > before) & (at >= after), np.minimum(at + 0.25 * (after - before) * shift, 1), -1)
    lag = shortest + np.arange(at.shape[1], dtype=np.float32) + shift
    best = np.argpartition(0.05 * np.log2(lag) - height, _CANDIDATES, axis=1)[:, :_CANDIDATES]
    midi = 69 + 12 * np.log2(RATE / 440 / np.take_along_axis(lag, best, 1))
    return midi, np.take_along_axis(height, best, 1), power.sum(1)


def best_pitches(
    midi: Floats, score: Floats, unvoiced: Floats, costs: tuple[float, float] = (_SEMITONE_COST, _SWITCH_COST)
) -> Floats:
    """One of each frame's candidates, or NaN. costs: of a semitone's leap, and of starting or stopping."""
    count, candidates = midi.shape

    def moves() -> Iterator[Floats]:
        for first in range(0, count - 1, 1000):
            part = midi[first : first + 1001]
            tables = np.full((len(part) - 1, candidates + 1, candidates + 1), -costs[1])
            tables[:, :-1, :-1] = -costs[0] * np.abs(part[1:, :, None] - part[:-1, None])
            tables[:, -1, -1] = 0
            yield from tables

    path = best_path(np.column_stack((score, unvoiced)), moves())
    return np.column_stack((midi, np.full(count, np.nan))).astype(np.float32)[np.arange(count), path]
