"""Pitch every 10 ms. The paper takes it from Praat, so this is an autocorrelation tracker of that kind.

Not librosa's pYIN, which is another method, and takes 78 times as long as all of the default one.
"""

import numpy as np

from analysis.arrays import Floats, Framer
from analysis.singing.pitch import best_pitches

HOP_S = 0.01

_LOWEST_HZ = 65.0
_HIGHEST_HZ = 1100.0
_PERIODS_A_FRAME = 3  # of the lowest pitch
_CANDIDATES = 6
_LAG_STEPS = 2  # a sample; with one, the narrow peaks of a high voice lose to the octave below
_BLOCK_S = 5  # bounds the working memory
_SILENCE = 0.03  # of the recording's peak
_VOICING = 0.45  # the correlation above which a frame is voiced
_OCTAVE_COST = 0.01  # an octave down; a periodic sound correlates as well at two periods as at one
_JUMP_COST = 0.35  # an octave between frames
_SWITCH_COST = 0.14  # between voiced and unvoiced


def to_midi(hertz: Floats) -> Floats:
    return 69 + 12 * np.log2(hertz / 440)


def to_hertz(midi: Floats) -> Floats:
    return 440 * np.exp2((midi - 69) / 12)


def track_pitch(samples: Floats, rate: int) -> Floats:
    """Return the MIDI pitch at each multiple of `HOP_S`, NaN in pauses. rate: a multiple of 100 Hz."""
    size = round(_PERIODS_A_FRAME * rate / _LOWEST_HZ)
    framer = Framer(size, round(HOP_S * rate), lead=size // 2)
    step = _BLOCK_S * rate
    blocks = (
        np.nan_to_num(samples[at : at + step], posinf=0, neginf=0) for at in range(0, len(samples), step)
    )
    found = [_candidates(framer.feed(block), rate) for block in blocks]
    found.append(_candidates(framer.flush(), rate))
    pitches, strengths, peaks = (np.concatenate(parts) for parts in zip(*found, strict=True))
    if not peaks.any():
        return np.full(len(peaks), np.nan, np.float32)
    unvoiced = _VOICING + np.maximum(0, 2 - peaks / peaks.max() * (1 + _VOICING) / _SILENCE)
    return best_pitches(pitches, strengths, unvoiced, (_JUMP_COST / 12, _SWITCH_COST))


def _candidates(frames: Floats, rate: int) -> tuple[Floats, Floats, Floats]:
    """Return MIDI pitches and their strengths, both (n, _CANDIDATES), and each frame's peak level."""
    size = frames.shape[1]
    centred = frames - frames.mean(axis=1, keepdims=True, dtype=np.float64)
    window = np.hanning(size)
    lag_rate = rate * _LAG_STEPS
    shortest, longest = int(lag_rate / _HIGHEST_HZ), int(lag_rate / _LOWEST_HZ)
    # Dividing by the window's own correlation undoes its taper.
    correlation = _autocorrelation(centred * window, longest + 2) / _autocorrelation(window, longest + 2)
    before, here, after = (correlation[:, shortest + by : longest + 1 + by] for by in (-1, 0, 1))
    is_peak = (here > before) & (here >= after)
    offset = np.divide(after - before, 2 * (2 * here - before - after), np.zeros_like(here), where=is_peak)
    heights = np.minimum(here + (after - before) * offset / 4, 1)
    hertz = lag_rate / (np.arange(shortest, longest + 1) + offset)
    strengths = np.where(is_peak, heights - _OCTAVE_COST * np.log2(_HIGHEST_HZ / hertz), -np.inf)
    best = np.argpartition(-strengths, _CANDIDATES, axis=1)[:, :_CANDIDATES]
    return (
        to_midi(np.take_along_axis(hertz, best, 1)).astype(np.float32),
        np.take_along_axis(strengths, best, 1).astype(np.float32),
        np.abs(centred[:, size // 3 : -size // 3]).max(axis=1),
    )


def _autocorrelation(frames: Floats, lags: int) -> Floats:
    """Along the last axis, at `_LAG_STEPS` lags a sample: 1 at lag 0, or all 0 for silence."""
    padded = 1 << (frames.shape[-1] + lags // _LAG_STEPS).bit_length()
    spectrum = np.fft.rfft(frames, padded)
    products = np.fft.irfft(spectrum.real**2 + spectrum.imag**2, padded * _LAG_STEPS)[..., :lags]
    return np.asarray(products / np.maximum(products[..., :1], 1e-30))
