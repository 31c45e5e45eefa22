"""Counts the steps between notes, and weighs the cues that choose a reading. `train_rhythm` runs it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.optimize import minimize

from analysis.arrays import Floats
from analysis.singing.rhythm import candidates
from analysis.singing.rhythm_model import (
    LONGEST_BAR,
    QUARTER,
    SIXTEENTHS,
    STYLES,
    TRIPLETS,
    Genre,
    RhythmModel,
    Style,
    folded,
)
from analysis.singing.rhythm_rivals import bar_lines
from corpus.melodies import Tune, as_heard, loosened, opening, read_tunes, ticks_of
from corpus.scoring import event_f
from training.invented_tunes import plain_tune, pop_tune

BAR_TOLERANCE_S = 0.15
FOLDERS: dict[Genre, str] = {"art": "melodies", "standard": "lead-sheets", "ballad": "pop-melodies"}
_LONGEST_STEP = 2 * LONGEST_BAR
_BORROWED = 12.0  # notes' worth of evidence that a position takes from the same place in any beat
_PENALTY = 1.5


class Example(NamedTuple):
    fold: int
    cues: Floats  # (readings, cues)
    merit: Floats  # of each reading, from 0 to 1


def in_threes(metre: str) -> bool:
    return int(metre.split("/")[0]) % 3 == 0


def bar_scores(lines: Sequence[float], tune: Tune) -> tuple[float, float]:
    """Bar F, and the same allowing bars twice or half as long."""
    first, last = tune.notes[0, 0] - BAR_TOLERANCE_S, tune.notes[-1, 0] + BAR_TOLERANCE_S
    found, true = [line for line in lines if first <= line <= last], tune.bars.tolist()
    pairs = [(found, true), (found[::2], true), (found[1::2], true), (found, true[::2]), (found, true[1::2])]
    scores = [event_f(claimed, marked, BAR_TOLERANCE_S) for claimed, marked in pairs]
    return scores[0], max(scores)


def read_genres(data: Path) -> dict[Genre, list[Tune]]:
    return {genre: read_tunes(data / folder) for genre, folder in FOLDERS.items()}


def counted_model(genres: Mapping[Genre, Sequence[Tune]]) -> RhythmModel:
    """Everything but the weights and the networks."""
    random = np.random.default_rng(0)
    by_genre = {
        **genres,
        "pop": [pop_tune(random) for _ in range(300)],
        "plain": [plain_tune(random) for _ in range(300)],
    }
    tables = []
    for style in STYLES:
        # 3/8 is 3/4 in shorter notes.
        own = [tune for tune in by_genre[style.genre] if tune.metre.replace("3/8", "3/4") == style.metre]
        tables.append(_counted_style(style, own))
    first, steps, tick = (np.array(table) for table in zip(*tables, strict=True))
    return RhythmModel(first, steps, tick, np.empty(0))


def _counted_style(style: Style, tunes: Sequence[Tune]) -> tuple[Floats, Floats, Floats]:
    positions, lengths = np.arange(LONGEST_BAR), np.arange(_LONGEST_STEP + 1)
    grid = SIXTEENTHS + TRIPLETS if style.beat == QUARTER else SIXTEENTHS
    on_grid = np.isin(positions % QUARTER, grid) & (positions < style.bar)
    landing = (positions[:, None] + lengths) % style.bar
    allowed = on_grid[landing] & (lengths >= 3) & (lengths <= 2 * style.bar)

    first, counts = np.zeros(LONGEST_BAR), np.zeros(allowed.shape)
    for tune in tunes:
        ticks = ticks_of(tune, style.bar)
        ticks = ticks[on_grid[ticks % style.bar]]
        first[ticks[0] % style.bar] += 1
        np.add.at(counts, (ticks[:-1] % style.bar, folded(np.diff(ticks), style.bar)), 1)
    counts *= allowed

    def shares(table: Floats) -> Floats:
        return table / table.sum(axis=1, keepdims=True)

    strength = np.where(landing % style.beat == 0, 1, np.where(landing % 6 == 0, 0.5, 0.1))
    anything = shares(allowed * strength / (lengths + QUARTER) ** 2)
    same_in_beat = positions[:, None] % style.beat == positions % style.beat
    by_beat = shares(same_in_beat @ counts + 4 * anything)
    steps = shares(counts + _BORROWED * by_beat)
    # A note that was not heard joins two steps into one.
    joined = np.zeros_like(steps)
    for length in lengths[1:-1]:
        joined[:, length:] += steps[:, [length]] * steps[landing[:, length], : len(lengths) - length]
    steps = shares((0.93 * steps + 0.04 * joined + 0.03 * anything) * allowed)

    first = (first + np.where(positions % 6, 0.1, 1)) * on_grid
    tick = np.log([tune.bar_s / style.bar for tune in tunes])
    with np.errstate(divide="ignore"):
        return np.log(first / first.sum()), np.log(steps), np.array([tick.mean(), max(tick.std(), 0.3)])


def example(tune: Tune, model: RhythmModel) -> Example:
    readings, cues = candidates(tune.notes, model)
    merit = [
        sum(bar_scores(bar_lines(reading, tune.notes[:, 0]).tolist(), tune)) * 0.4
        + 0.2 * (in_threes(STYLES[reading.style].metre) == in_threes(tune.metre))
        for reading in readings
    ]
    return Example(tune.fold, cues.astype(np.float32), np.array(merit))


def examples(tunes: Sequence[Tune], fold: int, model: RhythmModel) -> list[Example]:
    """Of one fold's tunes, and its share of invented ones."""
    random, versions = np.random.default_rng(fold + 1), []
    for tune in (tune for tune in tunes if tune.fold == fold):
        short = opening(tune, int(random.integers(4, 9)))
        versions += [
            loosened(tune, random, random.uniform(0, 0.025), random.uniform(0, 0.08))
            if random.random() < 0.7
            else tune,
            _sung(short, random),
        ]
        if random.random() < 0.25:  # all of it, in very free time
            versions.append(as_heard(loosened(tune, random), random))
    for invent in [pop_tune] * 110 + [plain_tune] * 80:
        tune = invent(random)
        versions.append(
            replace(
                _sung(tune, random) if random.random() < 0.7 else loosened(tune, random, 0.02, 0.02),
                fold=fold,
            )
        )
    return [example(version, model) for version in versions]


def _sung(tune: Tune, random: Generator) -> Tune:
    """To a backing track, or freely."""
    is_free = random.random() < 0.35
    return as_heard(
        loosened(tune, random, random.uniform(0.025, 0.045), 0.05 * is_free), random, late=is_free
    )


def fitted_weights(cases: Sequence[Example]) -> Floats:
    """A softmax over each tune's readings, fitted to put its mass on those of most merit."""
    cues = np.vstack([case.cues - case.cues.mean(axis=0) for case in cases])
    bonus = np.concatenate([12 * (case.merit - case.merit.max()) for case in cases])
    sizes = [len(case.merit) for case in cases]
    firsts = np.cumsum([0, *sizes[:-1]])

    def softmax(scores: Floats) -> tuple[float, Floats]:
        totals = np.logaddexp.reduceat(scores, firsts)
        return float(totals.sum()), np.exp(scores - np.repeat(totals, sizes))

    def loss(weights: Floats) -> tuple[float, Floats]:
        scores = (cues @ weights.astype(np.float32)).astype(float)
        (everything, shares), (good, good_shares) = softmax(scores), softmax(scores + bonus)
        slope = (shares - good_shares).astype(np.float32) @ cues + 2 * _PENALTY * weights
        return everything - good + _PENALTY * float(weights @ weights), slope

    return np.asarray(
        minimize(loss, np.zeros(cues.shape[1]), jac=True, method="L-BFGS-B", options={"maxiter": 150}).x
    )
