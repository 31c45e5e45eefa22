"""Fits the network that hears where the bar lines of a counted tune fall. It needs PyTorch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn import functional

from analysis.arrays import Floats
from analysis.singing.bar_features import (
    BAR_ROWS,
    MARGIN,
    OUTPUTS,
    STEP,
    bar_features,
    output_for,
    outputs_along,
)
from corpus.melodies import Tune, ticks_of
from training.dilated import Dilated, descend
from training.invented_tunes import plain_tune, pop_tune

_MOST_ROWS = 176
_BATCH = 24
_SLOW_STEP_S = 0.16


@dataclass(frozen=True)
class Recipe:
    steps: int = 1400
    width: int = 48
    dilations: tuple[int, ...] = (1, 2, 4, 8, 16, 1, 3, 6, 12, 32)
    dropout: float = 0.12
    decay: float = 0.1
    rate: float = 6e-3
    invented: float = 0.15  # the share of the tunes
    doubled: float = 0.25
    whole: float = 1.0  # the weight of a tune's verdict, beside that of each row's


def counted(tune: Tune) -> tuple[Floats, str]:
    """Rows of tick, start, end and pitch; and the metre. 3/8 is 3/4 in shorter notes."""
    metre = tune.metre.replace("3/8", "3/4")
    table = np.column_stack((ticks_of(tune, BAR_ROWS[metre] * STEP).astype(float), tune.notes))
    return table[np.diff(table[:, 0], prepend=-np.inf) > 0], metre


def varied(table: Floats, metre: str, random: Generator, doubled: float) -> Floats:
    """A passage of the tune as another singer might give it, and a note finder hear it."""
    if (
        metre == "4/4"
        and np.ptp(table[:, 1]) > _SLOW_STEP_S * np.ptp(table[:, 0]) / STEP
        and random.random() < doubled
    ):
        table = table * (2, 1, 1, 1)  # a ballad's sixteenths are a quick song's eighths
    gaps = np.diff(table[:, 0], prepend=table[0, 0])
    phrases = [0, *np.flatnonzero(gaps[:-12] >= max(18, 2.5 * float(np.median(gaps))))]
    table = table[0 if random.random() < 0.3 else random.choice(phrases) :]
    most_ticks = STEP * random.integers(_MOST_ROWS // 3, _MOST_ROWS)
    table = table[: max(6, np.searchsorted(table[:, 0], table[0, 0] + most_ticks))].copy()
    if random.random() < 0.5:
        table = table[(random.random(len(table)) > random.uniform(0, 0.12)) | (np.arange(len(table)) < 2)]
        table[:, 3] += random.normal(0, 0.25, len(table))
    if random.random() < 0.25:  # some notes on the beat are sung ahead of it
        push = random.choice([STEP, 2 * STEP])
        pushed = (table[:, 0] % 12 == 0) & (np.diff(table[:, 0], prepend=-99) > push)
        pushed &= (np.diff(table[:, 0], append=1e9) >= 12) & (
            random.random(len(table)) < 0.5 * (metre == "4/4")
        )
        table[:, 1] -= pushed * push * np.ptp(table[:, 1]) / max(1, np.ptp(table[:, 0]))
        table[:, 0] -= pushed * push
    until_next = np.diff(table[:, 1], append=table[-1, 2])
    sung = table[:, 2] - table[:, 1]
    if random.random() < 0.4:  # legato, however it was played
        sung = np.where(until_next < random.uniform(0.4, 0.8), until_next, sung)
    table[:, 2] = table[:, 1] + sung * random.uniform(random.uniform(0.6, 1), 1, len(table))
    table[:, 1:3] *= np.exp(random.normal(0, 0.2))
    return table


def example(table: Floats, metre: str) -> tuple[Floats, int]:
    """The rows, and the output that is right in the first."""
    ticks = table[:, 0].astype(np.int64)
    return bar_features(ticks, table[:, 1:]), output_for(ticks[0], metre)


def fit_bars(tunes: Sequence[Tune], seed: int, recipe: Recipe) -> dict[str, Floats]:
    random = np.random.default_rng(seed)
    torch.manual_seed(seed)
    real = [counted(tune) for tune in tunes]
    invented = [counted(invent(random)) for invent in [pop_tune, plain_tune] * 300]
    features = example(*real[0])[0].shape[1]
    network = Dilated(features, recipe.width, recipe.dilations, OUTPUTS, recipe.dropout)
    along = torch.from_numpy(outputs_along(_MOST_ROWS + 2 * MARGIN))

    def next_loss() -> Tensor:
        rows = np.zeros((_BATCH, len(along), features), np.float32)
        present, right = np.zeros(rows.shape[:2], np.float32), []
        for number in range(_BATCH):
            source = invented if random.random() < recipe.invented else real
            table, metre = source[random.integers(len(source))]
            own, output = example(varied(table, metre, random, recipe.doubled), metre)
            rows[number, : len(own)], present[number, : len(own)] = own[: len(along)], 1
            right.append(output)
        mask, labels = torch.from_numpy(present), torch.tensor(right)
        chances = functional.log_softmax(network(torch.from_numpy(rows), mask), -1)
        means = (chances.gather(2, along.expand(_BATCH, -1, -1)) * mask[..., None]).sum(1) / mask.sum(1, True)
        return functional.nll_loss(means, labels) + recipe.whole * functional.cross_entropy(2 * means, labels)

    return descend(network, next_loss, steps=recipe.steps, rate=recipe.rate, decay=recipe.decay, clip=1.0)
