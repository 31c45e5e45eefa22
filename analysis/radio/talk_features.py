"""Measures what tells talk from music, in blocks. Only `Measures.power` depends on the level."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.arrays import Floats
from analysis.smoothing import moving_mean

RATE = 8000  # what a telephone voice has, and what every codec keeps
FRAME, HOP = 512, 160
FRAMES_A_SECOND = RATE // HOP
TICKS_A_SECOND = 10
CONTEXT_S = 3  # needed on each side of the seconds measured

_HZ = np.fft.rfftfreq(FRAME, 1 / RATE)
_WINDOW = (np.hanning(FRAME) / np.sqrt(FRAME**2 * 3 / 16)).astype(np.float32)  # bins add up to mean square
_BANDS_HZ = [(30, 95), (95, 300), (300, 800), (800, 1800), (1800, 3700), (300, 3400), (30, 3700)]
_BASS, _LOW, _MIDDLE, _UPPER, _HIGH, _VOICE, _ALL = range(len(_BANDS_HZ))
_BANDS = np.array([(low <= _HZ) & (high > _HZ) for low, high in _BANDS_HZ], np.float32).T
_PARTIALS = slice(6, 166)  # 94 to 2600 Hz
_PARTIAL_REACH = 7  # bins on either side, which a partial must stand out from
_STRIP = 32  # bins averaged at a time
_SPLIT = 52  # 900 Hz, within the partials
_LAGS = (2, 5, 12, 25)  # frames
_TINY = 1e-18

NAMES = (
    *("bass_range", "low_range", "middle_range", "upper_range", "high_range", "voice_range", "range"),
    *("voice_dips", "dips", "voice_peaks", "flutter", "syllables", "phrases"),
    *("low_with_middle", "middle_with_upper", "upper_with_high", "low_with_high", "bass_share"),
    *("held_40", "held_100", "held_240", "held_500", "upper_held_40", "upper_held_100", "upper_held_240"),
    *("glide", "harmonics", "quiet_held", "beat", "bass_beat"),
)


class Measures(NamedTuple):
    seconds: Floats  # (seconds, len(NAMES)), each from the 3 s around it; the beat from 7 s
    ticks: Floats  # (ticks, 8), each from the half second around it
    power: Floats  # (ticks,), mean square
    bass_with_voice: Floats  # (seconds,): from 0 for a kick drum to 1 for a voice close to its microphone


def measure(frames: Floats) -> Measures:
    """`frames` has shape (n, FRAME) and covers whole seconds, with CONTEXT_S more on each side."""
    spectrum = np.fft.rfft(frames * _WINDOW, norm="forward")  # unscaled, numpy works in double precision
    magnitude = np.abs(spectrum) * np.float32(FRAME)
    bands = np.ascontiguousarray((np.square(magnitude) @ _BANDS).T) + _TINY
    pitch = _pitch_tracks(magnitude[:, _PARTIALS])
    seconds = np.vstack(
        [*_envelope(_around_seconds(bands, 3)), *_pitch(pitch, bands[_VOICE]), *_beat(bands)],
        dtype=np.float32,
    )
    sizes = np.sqrt(_around_seconds(bands[[_BASS, _VOICE]], 5))
    together = _cosine(*(sizes / sizes.mean(-1, keepdims=True) - 1))
    return Measures(seconds.T, _ticks(bands, pitch), _around_ticks(bands[_ALL], 5).mean(-1), together)


def _around(tracks: Floats, step: int, width: int) -> Floats:
    """Shape (..., frames) becomes (..., steps, width): the frames around each step between the contexts."""
    context = CONTEXT_S * FRAMES_A_SECOND
    count = (tracks.shape[-1] - 2 * context) // step
    first = context - (width - step) // 2
    return sliding_window_view(tracks, width, axis=-1)[..., first : first + count * step : step, :]


def _around_seconds(tracks: Floats, width_s: int) -> Floats:
    return _around(tracks, FRAMES_A_SECOND, width_s * FRAMES_A_SECOND)


def _around_ticks(tracks: Floats, frames: int) -> Floats:
    return _around(tracks, FRAMES_A_SECOND // TICKS_A_SECOND, frames)


def _smoothing(size: int, width: int) -> Floats:
    """The matrix that takes a moving average, which is quicker over many short rows."""
    return moving_mean(np.eye(size, dtype=np.float32), width, axis=1)


_OVER_PARTIALS = _smoothing(_PARTIALS.stop - _PARTIALS.start, 2 * _PARTIAL_REACH + 1)
_OVER_SYLLABLE, _OVER_WORD = (_smoothing(3 * FRAMES_A_SECOND, width) for width in (5, 21))


def _local_mean(rows: Floats) -> Floats:
    """As `rows @ _OVER_PARTIALS`, but passing over the zeros that fill most of that matrix."""
    means = np.empty(rows.shape, np.float32)
    for first in range(0, rows.shape[1], _STRIP):
        strip = slice(first, first + _STRIP)
        near = slice(max(0, first - _PARTIAL_REACH), strip.stop + _PARTIAL_REACH)
        np.matmul(rows[:, near], _OVER_PARTIALS[near, strip], out=means[:, strip])
    return means


def _dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", first, second))


def _cosine(first: Floats, second: Floats) -> Floats:
    return _dot(first, second) / np.sqrt((_dot(first, first) + 1e-2) * (_dot(second, second) + 1e-2))


def _envelope(bands: Floats) -> list[Floats]:
    """How deeply, how fast and how much together the bands rise and fall. Shape (band, second, frame)."""
    mean = bands.mean(-1, keepdims=True)
    # The floors make a studio's pauses look like a noisy room's, and an empty band look steady.
    levels = np.log(bands / (mean + 1e-3 * mean[_ALL]) + 3e-3)
    lowest, low, middle, high = np.moveaxis(np.sort(levels)[..., [7, 27, 75, 135]], -1, 0)
    smooth = levels @ _OVER_SYLLABLE
    slow = smooth @ _OVER_WORD
    syllabic = smooth - slow
    pairs = [(_LOW, _MIDDLE), (_MIDDLE, _UPPER), (_UPPER, _HIGH), (_LOW, _HIGH)]
    return [
        *np.log(high - low + 0.7),
        *(high - lowest)[[_VOICE, _ALL]],
        (high - middle)[_VOICE],
        *(
            np.log(part.std(-1) + 0.1)
            for part in (levels[_VOICE] - smooth[_VOICE], syllabic[_VOICE], slow[_VOICE])
        ),
        *(_cosine(syllabic[one], syllabic[other]) for one, other in pairs),
        np.log(mean[_BASS, :, 0] / mean[_ALL, :, 0] + 0.02),
    ]


def _pitch_tracks(magnitude: Floats) -> Floats:
    """For each frame: how long its partials hold (7 rows), how they glide, and how far they stand out.

    magnitude: shape (frames, bins of _PARTIALS). The result has shape (9, frames).
    """
    # Magnitudes over their local mean, not logarithms: the voice then outweighs a bed between its partials.
    around = _local_mean(magnitude)
    around += 0.15 * magnitude.mean(1, keepdims=True) + _TINY
    partials = magnitude / around
    partials -= _local_mean(partials)
    tracks = np.zeros((9, len(magnitude)), np.float32)
    row = 0
    for part, lags in ((partials[:, :_SPLIT], _LAGS), (partials[:, _SPLIT:], _LAGS[:3])):
        size = np.sqrt(_dot(part, part) + 0.1)
        for lag in lags:
            held = _dot(part[lag:], part[:-lag]) / (size[lag:] * size[:-lag])
            tracks[row, lag // 2 : lag // 2 + len(held)] = held
            row += 1
    # When a voice glides, all its partials move one way: the change in time follows the slope in frequency.
    change = partials[2:, 1:-1] - partials[:-2, 1:-1]
    tracks[7, 1:-1] = np.abs(_cosine(change, partials[1:-1, 2:] - partials[1:-1, :-2]))
    tracks[8] = np.sqrt(_dot(partials, partials) / partials.shape[1])
    return tracks


def _weighted(tracks: Floats, weights: Floats) -> Floats:
    return _dot(tracks, weights) / weights.sum(-1)


def _pitch(tracks: Floats, voice: Floats) -> list[Floats]:
    """The loud frames say what is in front, and the quiet ones what is behind it."""
    tracks, voice = _around_seconds(tracks, 3), _around_seconds(voice, 3)
    voice = voice / voice.mean(-1, keepdims=True)
    return [*_weighted(tracks, voice**0.7), _weighted(tracks[1], 1 / (voice + 0.1))]


def _beat(bands: Floats) -> list[Floats]:
    """The best likeness of the onsets to themselves 0.3 to 2.5 s later. Loud onsets count for more."""
    size = np.sqrt(bands[:_VOICE])
    rises = np.maximum(size - np.roll(size, 2, axis=1), 0)
    onsets = _around_seconds(np.stack([rises[_MIDDLE:].sum(0), rises[:_MIDDLE].sum(0)]), 7)
    onsets = np.sqrt(onsets / (onsets.mean(-1, keepdims=True) + _TINY) + 0.5)
    spectrum = np.fft.rfft(onsets - onsets.mean(-1, keepdims=True), 512)
    likeness = np.fft.irfft(np.square(np.abs(spectrum)))
    return list(likeness[..., 15:125].max(-1) / (likeness[..., 0] + 1e-2))


def _ticks(bands: Floats, pitch: Floats) -> Floats:
    """Shape (ticks, 8): two depths of dips, four of held partials, their glide, and the share of bass."""
    near = _around_ticks(bands[[_BASS, _VOICE, _ALL]], 25)
    mean = near.mean(-1)
    dips = np.log(near[1:].min(-1) / mean[1:] + 3e-3)
    held = _weighted(_around_ticks(pitch[[0, 1, 2, 5, 7]], 25), np.sqrt(near[1]))
    return np.vstack([dips, held, np.log(mean[0] / mean[2] + 0.02)], dtype=np.float32).T
