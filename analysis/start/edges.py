"""Finds the music between a recording's lead (silence, hiss, hum, clicks) and its trailing silence."""

import numpy as np

from analysis.arrays import Floats
from analysis.levels import Levels
from analysis.span import Span
from analysis.start.buried import buried_entry
from analysis.start.clicks import without_clicks
from analysis.start.noise import noise_end

_SILENT_POWER = 1e-9  # -90 dBFS: the last bit of 16-bit audio
_DITHER_POWER = 4e-10  # -94 dBFS

# These are relative to the song's loud passages, so its overall level does not matter.
_AUDIBLE_AT_END = 10 ** (-60 / 10)
_AUDIBLE_AT_START = 10 ** (-52 / 10)
_PLAINLY_HEARD = 10 ** (-28 / 10)
_LOUDEST_NOISE = 10 ** (-12 / 10)

_BLOCK = 20  # frames of 5 ms: too long for a click to fill half of it
_BODY_OF_SONG = 10 ** (-25 / 10)  # of the loudest block
_ATTACK = 50  # frames
_FOOT_OF_ATTACK = 10 ** (-18 / 10)  # of its peak
_SAME_NOISE = 1.4  # times the power
_MOST_NOISES = 8  # one after another


def find_music(levels: Levels) -> Span | None:
    """Return the span that holds the music, or None when there is no sound."""
    power = levels.power
    if not (power > _SILENT_POWER).any():
        return None
    blocks = np.sort(power[: len(power) // _BLOCK * _BLOCK].reshape(-1, _BLOCK))[:, _BLOCK // 2]
    # However long a lead of noise is, it is not counted among the loud passages.
    loud = float(np.percentile(power[power > max(_SILENT_POWER, blocks.max(initial=0) * _BODY_OF_SONG)], 95))
    heard = np.flatnonzero(power >= max(_SILENT_POWER, loud * _AUDIBLE_AT_END))
    under_way = np.flatnonzero(blocks > loud * _LOUDEST_NOISE)
    first = _first_frame(levels, loud, int(under_way[0] + 1) * _BLOCK) if under_way.size else int(heard[0])
    return Span(float(min(first, heard[-1]) * levels.hop_s), float((heard[-1] + 1) * levels.hop_s))


def _first_frame(levels: Levels, loud: float, under_way: int) -> int:
    """under_way: a frame by which the music has surely begun."""
    power = without_clicks(levels.power[: under_way + 2 * _ATTACK])
    audible = min(max(_DITHER_POWER, loud * _AUDIBLE_AT_START), loud * _LOUDEST_NOISE)
    first = noise_first = _next_above(power, 0, audible)
    loudest_noise = loud * _LOUDEST_NOISE / 2
    for _ in range(_MOST_NOISES):
        if first + _BLOCK >= under_way:
            break
        end = noise_end(levels, power, first)
        if end is None or (noise := float(np.median(power[first:end]))) > loudest_noise:
            break
        first = _next_above(power, end, audible)
        if first == end:  # what rises out of the noise is music, however steady
            loudest_noise = noise * _SAME_NOISE
        else:
            noise_first = first
    if (entry := buried_entry(levels, power, noise_first, first)) is not None:
        return entry
    peak = float(power[first : first + _ATTACK].max(initial=0))
    if peak < loud * _PLAINLY_HEARD:  # a fade-in or a quiet opening: all of it is kept
        return first
    # A breath or a codec's pre-echo just before the first note comes and goes with the encoding.
    return _next_above(power, first, min(peak * _FOOT_OF_ATTACK, loud * _PLAINLY_HEARD))


def _next_above(power: Floats, first: int, threshold: float) -> int:
    above = power[first:] > threshold
    return first + int(np.argmax(above)) if above.any() else first
