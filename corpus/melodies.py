"""Tunes with known bars, and ways to make their strict time human."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.random import Generator

from analysis.arrays import Floats, Ints

FOLDS = 5


@dataclass(frozen=True)
class Tune:
    path: Path
    metre: str
    notes: Floats  # rows of start, end and pitch
    bars: Floats  # seconds, from the first downbeat to the last note
    bar_s: float
    fold: int  # a composer's tunes share one


def read_tunes(folder: Path) -> list[Tune]:
    """Read the rows of TAKES.tsv that have a metre."""
    rows = [row for row in _table(folder / "TAKES.tsv") if row["metre"]]
    writers = {row["file"]: row["artist"] for row in _table(folder / "CREDITS.tsv")}
    if len(set(writers.values())) < FOLDS:  # the credits name only the collection
        writers = {row["file"]: row["file"] for row in rows}
    folds = {writer: number % FOLDS for number, writer in enumerate(sorted(set(writers.values())))}
    tunes = []
    for row in rows:
        path, bar_s = folder / row["file"], float(row["bar_s"])
        notes = np.loadtxt(path.with_suffix(".notes"), ndmin=2)
        if path.with_suffix(".bars").exists():
            bars = np.loadtxt(path.with_suffix(".bars"), ndmin=1)
        else:
            bars = np.arange(float(row["first_bar_s"]), notes[-1, 0] + 0.15, bar_s)
        tunes.append(Tune(path, row["metre"], notes, bars, bar_s, folds[writers[row["file"]]]))
    return tunes


def _table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def ticks_of(tune: Tune, bar: int) -> Ints:
    """Each note's place, with `bar` ticks to a bar and tick 0 on the first bar line."""
    lines = np.concatenate(([tune.bars[0] - 8 * tune.bar_s], tune.bars, [tune.bars[-1] + 8 * tune.bar_s]))
    numbers = np.concatenate(([-8], np.arange(len(tune.bars)), [len(tune.bars) + 7]))
    return np.rint(np.interp(tune.notes[:, 0], lines, numbers) * bar).astype(np.int64)


def loosened(tune: Tune, random: Generator, jitter_s: float = 0.03, drift: float = 0.1) -> Tune:
    """Swing the tempo slowly by `drift` either way, and move each onset by a deviation of `jitter_s`."""
    period_s, phase = random.uniform(15, 60), random.uniform(0, 2 * np.pi)

    def warp(times: Floats) -> Floats:
        return times + drift * period_s / (2 * np.pi) * np.sin(2 * np.pi * times / period_s + phase)

    starts, ends = warp(tune.notes[:, 0]), warp(tune.notes[:, 1])
    moved = np.sort(starts + random.normal(0, jitter_s, len(starts)))
    ends += np.append((moved - starts)[1:], 0)
    notes = np.column_stack((moved, np.maximum(ends, moved + 0.02), tune.notes[:, 2]))
    return replace(tune, notes=notes, bars=warp(tune.bars))


def as_heard(tune: Tune, random: Generator, *, late: bool = True) -> Tune:
    """Add what a singer and a note finder add: late breaths, early releases, lost notes and split ones."""
    notes, bars = tune.notes.copy(), tune.bars.copy()
    for note in np.flatnonzero(notes[1:, 0] - notes[:-1, 1] > 0.1) + 1:
        if random.random() < 0.25 and late:
            late_s = random.uniform(0.05, 0.5)
            bars[bars > notes[note, 0] - 0.1] += late_s
            notes[note:, :2] += late_s
    notes[:, 1] -= np.minimum(notes[:, 1] - notes[:, 0], 0.6) * random.uniform(0, 0.35, len(notes))
    notes[:, 2] += random.normal(0, 0.2, len(notes))
    rows = [notes[0]]
    for start, end, pitch in notes[1:]:
        luck = random.random()
        if luck < (0.18 if end - start < 0.2 else 0.05) and start - rows[-1][1] < 0.1:
            rows[-1][1] = end
        elif luck > 0.95:
            cut = start + (end - start) * random.uniform(0.2, 0.8)
            rows += [np.array([start, cut, pitch - random.integers(2)]), np.array([cut, end, pitch])]
        else:
            rows.append(np.array([start, end, pitch]))
    return replace(tune, notes=np.array(sorted(rows, key=lambda row: row[0])), bars=bars)


def opening(tune: Tune, bars: int) -> Tune:
    """The first bars alone, as in a short take."""
    if len(tune.bars) <= bars:
        return tune
    notes = tune.notes[tune.notes[:, 0] < tune.notes[0, 0] + tune.bars[bars] - tune.bars[0] - 0.1]
    if len(notes) < 10:
        return tune
    return replace(tune, notes=notes, bars=tune.bars[tune.bars < notes[-1, 0] + 0.15])
