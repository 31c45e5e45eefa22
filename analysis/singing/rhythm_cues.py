"""Measures how well a reading's bar lines suit the tune: its accents, its repeats and its ends."""

import numpy as np

from analysis.arrays import Floats
from analysis.singing.bar_features import pitch_classes
from analysis.singing.rhythm_model import EIGHTH, QUARTER, STYLES, RhythmModel, Ticks, folded
from analysis.singing.rhythm_search import Reading

_USUAL_NOTES = 50  # the length of the training tunes; likelihoods are scaled towards it
_USUAL_BAR_S = 2.0
_REPEAT_BARS = (0.5, 1, 1.5, 2, 3, 4, 8)
_STRAIGHT_NOTES, _STRAIGHT_S = 45, 0.05
_SAME_PITCH = 0.7  # semitones
_TRIADS = np.array(  # shape (pitch classes, chords): every minor and major one
    [np.roll(np.isin(np.arange(12), (0, third, 7)), root) for third in (3, 4) for root in range(12)], float
).T


def accents(starts: Floats, ends: Floats, pitches: Floats) -> Floats:
    """Return, in shape (notes, kinds), what may make each note sound strong. No metre is assumed.

    starts and ends (seconds) and pitches (MIDI): shape (notes,).
    """
    until_next = np.maximum(np.append(np.diff(starts), ends[-1] - starts[-1]), 0.03)
    length = np.log(until_next / np.median(until_next)).clip(-1.5, 1.5)
    rest_after = np.append(starts[1:] - ends[:-1], 1) > 0.2
    rise = np.diff(pitches, prepend=pitches[0])
    next_rise = np.append(rise[1:], 0)
    classes = pitch_classes(pitches)
    held = np.bincount(classes, np.minimum(until_next, 2), 12)
    kinds = (
        length,
        np.tanh(2 * np.diff(length, prepend=length[0])),
        np.tanh(2 * np.diff(length, append=length[-1])),
        rest_after,
        np.roll(rest_after, 1),
        np.roll(rest_after, -1) & (length > 0),
        np.roll(rest_after, 2),
        np.abs(rise) < _SAME_PITCH,
        np.abs(next_rise) < _SAME_PITCH,
        rise > 2.5,
        rise < -2.5,
        next_rise > 2.5,
        next_rise < -2.5,
        (next_rise < -_SAME_PITCH) & (next_rise > -2.5),
        (rise > _SAME_PITCH) & (next_rise < -_SAME_PITCH),
        (rise < -_SAME_PITCH) & (next_rise > _SAME_PITCH),
        held[classes] / held.max(),
    )
    return np.column_stack(kinds).astype(float)


def shifts_of(reading: Reading) -> Ticks:
    """The moves of the bar lines that are worth weighing, in ticks."""
    return np.arange(0, STYLES[reading.style].bar, EIGHTH)


def cues(
    reading: Reading, shifts: Ticks, starts: Floats, pitches: Floats, accent: Floats, model: RhythmModel
) -> Floats:
    """Return one row of cues for each shift, which is added to the reading's ticks.

    starts (seconds) and pitches (MIDI): shape (notes,). accent: from `accents`. The shipped weights
    follow the order of the cues, so a change here needs `training.train_rhythm` run again.
    """
    style, counted = STYLES[reading.style], reading.counted
    ticks, accent = reading.ticks[counted], accent[counted]
    positions = (ticks + shifts[:, None]) % style.bar  # (shifts, notes)
    scale = 0.1 * np.sqrt(_USUAL_NOTES / len(starts))
    steps = np.maximum(model.steps[reading.style, positions[:, :-1], folded(np.diff(ticks), style.bar)], -12)
    span = max(int(ticks[-1] - ticks[0]), 1)
    tick_s = max(starts[counted[-1]] - starts[0], 0.01) / span
    bar_length = np.log(tick_s * style.bar / _USUAL_BAR_S)
    mean, deviation = model.tick[reading.style]
    of_reading = [
        scale * reading.timing,
        reading.steady,
        *_straightness(ticks, starts[counted]),
        5 * (1 - len(counted) / len(starts)),
        ((np.log(tick_s) - mean) / deviation) ** 2 / 4,
        bar_length,
        bar_length**2,
        np.log(len(ticks) * style.bar / span / 4) ** 2,
        *(np.arange(len(STYLES)) == reading.style),
        *_repeats(ticks, pitches[counted], style.bar),
    ]

    strong = style.bar // 2 if style.bar == 4 * QUARTER else style.beat
    levels = [positions % period == 0 for period in (style.bar, strong, style.beat)]
    ahead = [(positions % period >= period - EIGHTH) for period in (style.bar, strong)]
    centred = accent - accent.mean(axis=0)
    is_long = np.diff(ticks, append=ticks[-1] + style.bar) > QUARTER
    classes = pitch_classes(pitches)[counted]
    # The last note may be an ornament, so the close is the first of the last three that is held.
    closing = next(
        (index for index in (-3, -2) if len(ticks) > 3 and ticks[index + 1] - ticks[index] > 1.5 * QUARTER),
        -1,
    )
    of_shift = [
        scale * steps.sum(axis=1),
        np.maximum(model.first[reading.style, positions[:, 0]], -6) / 2,
        *(level[:, end] for level in levels + ahead for end in (0, -1)),
        *(3 * _chord_fit(ticks, classes, shifts, period) for period in (style.bar, strong)),
        *(level[:, closing] for level in (levels[0] | ahead[0], levels[1] | ahead[1])),
        ahead[0] @ is_long / (span / style.bar + 1) * 3,
        ahead[1] @ is_long / (span / strong + 1) * 3,
        levels[0].sum(axis=1) / (span / style.bar + 1) * 3,
        levels[1].sum(axis=1) / (span / strong + 1) * 3,
        levels[2].sum(axis=1) / (span / style.beat + 1) * 3,
        *(3 * level @ centred / (level.sum(axis=1, keepdims=True) + 3) for level in levels[:2] + ahead[:1]),
    ]
    shared = np.column_stack((np.tile(of_reading, (len(shifts), 1)), *of_shift))
    # Each genre puts its accents elsewhere, so every cue has a further weight in each.
    return np.hstack(
        (shared, *(shared * (style.genre == genre) for genre in ("pop", "ballad", "standard", "plain")))
    )


def _straightness(ticks: Ticks, starts: Floats) -> tuple[float, float]:
    """How near the notes keep to one tempo over some bars. A miscounted note shows as a step."""
    near = []
    for part in np.array_split(np.arange(len(ticks)), max(1, round(len(ticks) / _STRAIGHT_NOTES))):
        own, times = ticks[part] - ticks[part].mean(), starts[part] - starts[part].mean()
        misses = times - own * (own @ times) / max(own @ own, 1)
        near.append(np.log(np.abs(misses).mean() + 0.01))
    miss = float(np.mean(near))
    return -2 * miss, 3 / (1 + (np.exp(miss) / _STRAIGHT_S) ** 6)


def _chord_fit(ticks: Ticks, classes: Ticks, shifts: Ticks, period: int) -> Floats:
    """For each shift, how well the notes of each period suit one triad, as chords change at bar lines."""
    weights = np.minimum(np.diff(ticks, append=ticks[-1] + QUARTER), 1.5 * QUARTER) / QUARTER
    # A note belongs with the chord that it is held into.
    periods = (ticks + EIGHTH * (weights > 0.5) + shifts[:, None]) // period - ticks[0] // period
    periods -= periods.min()
    held = np.zeros((len(shifts), periods.max() + 1, 12))
    np.add.at(held, (np.arange(len(shifts))[:, None], periods, classes), weights)
    fit = np.log(np.exp(1.2 * held @ _TRIADS).mean(axis=2)).sum(axis=1)
    return (fit - fit.mean()) / np.sqrt(weights.sum())


def _repeats(ticks: Ticks, pitches: Floats, bar: int) -> list[float]:
    """How much of the rhythm, and of the melody's shape, comes again some bars later."""
    steps, rises = np.diff(ticks, append=ticks[-1]), np.diff(pitches, append=pitches[-1])
    shares = []
    for bars in _REPEAT_BARS:
        target = ticks + int(bars * bar)
        later = np.minimum(np.searchsorted(ticks, target), len(ticks) - 1)
        same_rhythm = (ticks[later] == target) & (steps[later] == steps)
        same_shape = same_rhythm & (np.abs(rises[later] - rises) < 1.5)
        possible = np.count_nonzero(target <= ticks[-1]) + 8
        shares += [3 * same_rhythm.sum() / possible, 3 * same_shape.sum() / possible]
    return shares
