"""Follows note onsets through the bar: a beam search over a switching Kalman filter.

The hidden state is (style, position in the bar, tempo). Each survivor carries its own estimate of the
clock, of the tempo and of how exact the singer is. So one late note does not make the next one early,
and strict time is read as strictly as it was played.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.singing.rhythm_model import BARS, EIGHTH, LONGEST_BAR, QUARTER, RhythmModel, Ticks, folded

_TEMPO_BAND = 0.12  # in log tempo; survivors in one band and position are merged
_TICKS_S = np.exp(np.arange(np.log(0.24), np.log(1.7), _TEMPO_BAND)) / QUARTER
_BANDS = 32  # those above, and room to drift either way
_ONSET_S = 0.035  # deviation of an onset from the singer's own clock
_CLOCK_S = 0.015  # wander of that clock in a second
_DRIFT = 0.01  # wander of the tempo in a second, as a share of it
_STEADY = 0.12  # the share of both wanders that is left when the singer follows a click or a band
_BREATH_S, _BREATH_LATE_S = 0.3, 0.15  # deviation and mean of the time that a breath or a pause adds
_BREATH_CHANCE = 0.03
_BREATH_GAP_S, _FERMATA_S = 0.12, 0.9  # a gap, or a note, long enough for time to be taken
_STRAY_DENSITY = 0.04  # a second: onsets that are on no grid, such as a scoop or a split note
_STRAYS_WITHIN_S = 3.0  # of a counted note; without a limit, all of a free tune could be strays
_TAILS = 5.0  # degrees of freedom of the timing error
_LEARNING, _TIGHTEST = 0.12, 0.1  # how fast the variance follows the singer, and its least share
_BEAM, _BEAM_NATS = 70, 14.0  # survivors kept in each style
_WIDE_NOTES = 5  # at first nothing is known, so the beam is wider
_OTHER_TEMPO = 0.2  # in log tempo: far enough to be another reading, not the same one drifting
_NEAR = np.arange(-4, 5)  # ticks around the expected position
_AFTER_BREATH = np.arange(-5, 2) * EIGHTH


@dataclass(frozen=True)
class Reading:
    """One way to count a tune. Tick 0 is a bar line; a stray note has the tick of the note before it."""

    style: int
    ticks: Ticks
    timing: float  # log likelihood of the onsets, given the ticks
    steady: bool  # read against a clock that neither drifts nor waits for a breath

    @property
    def counted(self) -> Ticks:
        """Indices of the notes that are not strays."""
        return np.flatnonzero(np.diff(self.ticks, prepend=self.ticks[0] - 1))


class _Beam(NamedTuple):
    """Each field has shape (survivors,)."""

    style: Ticks
    tick: Ticks
    score: Floats  # log likelihood of the onsets and of the steps between their ticks
    timing: Floats  # the onsets' part of it
    clock_s: Floats  # when `tick` fell
    tick_s: Floats
    clock_variance: Floats  # of `clock_s`
    covariance: Floats  # of `clock_s` and `tick_s`
    tick_variance: Floats  # of `tick_s`
    looseness: Floats  # scales every variance


def find_readings(
    starts: Floats, ends: Floats, styles: list[int], model: RhythmModel, *, steady: bool, keep: int | None
) -> list[Reading]:
    """Return the likeliest readings in each style, at up to two tempos. Note `keep` is never a stray."""
    beam = _first_beam(float(starts[0]), styles, model)
    wander = _STEADY if steady else 1.0
    ticks, parents = [beam.tick], []
    for note in range(1, len(starts)):
        may_breathe = not steady and (
            starts[note] - ends[note - 1] > _BREATH_GAP_S or starts[note] - starts[note - 1] > _FERMATA_S
        )
        grown, parent = _advance(beam, float(starts[note]), wander, bool(may_breathe), note != keep, model)
        kept = _survivors(grown, _BEAM * (4 if note < _WIDE_NOTES else 1))
        beam = _Beam._make(field[kept] for field in grown)
        ticks.append(beam.tick)
        parents.append(parent[kept])

    winners = []
    for style in np.unique(beam.style):
        own = np.flatnonzero(beam.style == style)  # best first
        others = own[np.abs(np.log(beam.tick_s[own] / beam.tick_s[own[0]])) > _OTHER_TEMPO]
        winners += [own[0], *others[:1]]
    at = np.array(winners)
    paths = [ticks[-1][at]]
    for earlier, parent in zip(ticks[-2::-1], parents[::-1], strict=True):
        at = parent[at]
        paths.append(earlier[at])
    return [
        Reading(int(beam.style[winner]), path, float(beam.timing[winner]), steady)
        for winner, path in zip(winners, np.array(paths[::-1]).T, strict=True)
    ]


def _first_beam(start_s: float, styles: list[int], model: RhythmModel) -> _Beam:
    grids = np.meshgrid(styles, np.arange(0, LONGEST_BAR, 3), _TICKS_S)
    possible = np.isfinite(model.first[grids[0], grids[1]])
    style, tick, tick_s = (grid[possible] for grid in grids)
    mean, deviation = model.tick[style].T
    score = model.first[style, tick] - 0.5 * ((np.log(tick_s) - mean) / deviation) ** 2
    zeros = np.zeros(len(style))
    tick_variance = (_TEMPO_BAND * tick_s) ** 2
    return _Beam(
        style,
        tick,
        score,
        zeros,
        zeros + start_s,
        tick_s,
        zeros + _ONSET_S**2,
        zeros,
        tick_variance,
        zeros + 1,
    )


def _advance(
    beam: _Beam, onset_s: float, wander: float, may_breathe: bool, may_stray: bool, model: RhythmModel
) -> tuple[_Beam, Ticks]:
    """Return every way to place the next onset, and the survivor that each one continues."""
    expected = np.maximum(np.rint((onset_s - beam.clock_s) / beam.tick_s), 1).astype(np.int64)
    steps = expected[:, None] + _NEAR
    if may_breathe:
        to_eighth = (beam.tick + expected + EIGHTH // 2) // EIGHTH * EIGHTH - beam.tick
        steps = np.hstack((steps, to_eighth[:, None] + _AFTER_BREATH))
    bar = BARS[beam.style][:, None]
    chances = model.steps[beam.style[:, None], beam.tick[:, None] % bar, folded(steps, bar)]
    parent, column = np.nonzero(np.isfinite(chances))
    step, breath = steps[parent, column], column >= len(_NEAR)
    old = _Beam._make(field[parent] for field in beam)

    span_s = step * old.tick_s
    error_s = onset_s - old.clock_s - span_s - breath * _BREATH_LATE_S
    covariance = old.covariance + step * old.tick_variance
    clock_variance = (
        old.clock_variance + step * (old.covariance + covariance) + (wander * _CLOCK_S) ** 2 * span_s
    )
    clock_variance += (wander * _DRIFT) ** 2 * span_s**3 / 3 + breath * _BREATH_S**2 / old.looseness
    variance = clock_variance + _ONSET_S**2
    surprise = error_s**2 / (variance * old.looseness)
    timing = -0.5 * (
        (_TAILS + 1) * np.log1p(surprise / _TAILS) + np.log(2 * np.pi * variance * old.looseness)
    )
    timing += breath * np.log(_BREATH_CHANCE)

    trust = np.minimum((_TAILS + 1) / (_TAILS + surprise), 1)  # an outlier moves the estimates less
    variance = clock_variance + _ONSET_S**2 / trust
    clock_gain, tick_gain = clock_variance / variance, covariance / variance
    looseness = old.looseness * (1 + _LEARNING * ~breath * (1.3 * surprise * trust - 1))
    grown = _Beam(
        old.style,
        old.tick + step,
        old.score + timing + chances[parent, column],
        old.timing + timing,
        onset_s - (1 - clock_gain) * error_s,
        np.clip(old.tick_s + tick_gain * error_s, _TICKS_S[0] / 1.5, _TICKS_S[-1] * 1.5),
        clock_variance * (1 - clock_gain),
        covariance * (1 - clock_gain),
        old.tick_variance - tick_gain * covariance + (wander * _DRIFT * old.tick_s) ** 2 * span_s,
        np.clip(looseness, _TIGHTEST, 3),
    )
    if not may_stray:
        return grown, parent
    cost = np.log(_STRAY_DENSITY)
    recent = np.flatnonzero(onset_s - beam.clock_s < _STRAYS_WITHIN_S)
    strays = _Beam._make(field[recent] for field in beam)
    strays = strays._replace(score=strays.score + cost, timing=strays.timing + cost)
    both = _Beam._make(np.concatenate(pair) for pair in zip(grown, strays, strict=True))
    return both, np.concatenate((parent, recent))


def _survivors(beam: _Beam, width: int) -> Ticks:
    """Indices of the best in each (style, position, tempo band), by style and then best first."""
    best = np.full(len(BARS), -np.inf)
    np.maximum.at(best, beam.style, beam.score)
    alive = np.flatnonzero(beam.score > best[beam.style] - _BEAM_NATS)
    alive = alive[np.argsort(beam.style[alive] * 2 * _BEAM_NATS + (best[beam.style] - beam.score)[alive])]
    style = beam.style[alive]
    band = (np.log(beam.tick_s[alive] / _TICKS_S[0] * 1.6) / _TEMPO_BAND).astype(np.int64)
    cell = (style * LONGEST_BAR + beam.tick[alive] % BARS[style]) * _BANDS + band
    alive = alive[np.sort(np.unique(cell, return_index=True)[1])]
    style = beam.style[alive]
    kept: Ticks = alive[np.arange(len(alive)) - np.searchsorted(style, style) < width]
    return kept
