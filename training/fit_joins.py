"""Fits the two linear rules that find where one song gives way to another, and cross-validates them.

    python -m training.fit_joins DATA

DATA holds the folder records, whose tables are spliced as a station would play them.
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from analysis.arrays import Floats
from analysis.radio.join_cues import POOLED_ROWS, STEP_S, Outline
from analysis.radio.joins import PLACING_STEPS, SHIPPED, SHORTEST_SONG_STEPS, JoinModel, cues_of
from analysis.structure.measurements import BAND_ROWS, Measurements
from analysis.structure.spectra import PITCH_HOP_S
from corpus.records import FOLDS, Record, read_records
from training.fit_talk import fit_rule

_SPLIT_SHARE = 0.01  # of single records, at most, are cut in two
_TOLERANCE_S = 5.0


class Run(NamedTuple):
    """Unbroken music."""

    fold: int
    outline: Outline
    cues: Floats
    joins: list[int]  # steps


def played(record: Record, random: Generator) -> Measurements:
    """Whole, or faded out early, or cut short at both ends."""
    rows, luck = len(record.measured.notes), random.random()
    if luck < 0.25:
        length = min(rows - 1, round(random.uniform(30, 100) / PITCH_HOP_S))
        return record.measured.rows(first := int(random.integers(rows - length)), first + length)
    return record.measured.rows(0, rows - round((luck < 0.7) * random.uniform(0, 12) / PITCH_HOP_S))


def spliced(songs: Sequence[Measurements], random: Generator) -> tuple[Outline, list[int]]:
    """At about one level, with cuts or crossfades, through a compressor."""
    notes, bands, joins = np.zeros((0, songs[0].notes.shape[1]), np.float32), songs[0].bands[:0], []
    for song in songs:
        own_notes, own = song.notes.copy(), song.bands[: BAND_ROWS * len(song.notes)]
        own = own * np.float32(random.uniform(0.6, 1.6) / own.sum(1).mean())
        if len(notes):
            overlap = int(random.integers(3, 27)) * (random.random() < 0.5)
            joins.append(round((len(notes) - overlap / 2) / POOLED_ROWS))
            for before, after, rows in ((notes, own_notes, overlap), (bands, own, BAND_ROWS * overlap)):
                rise = np.linspace(0, 1, rows)[:, None]
                after[:rows] = after[:rows] * rise + before[len(before) - rows :] * (1 - rise)
            notes, bands = notes[: len(notes) - overlap], bands[: len(bands) - BAND_ROWS * overlap]
        notes, bands = np.vstack((notes, own_notes)), np.vstack((bands, own))
    outline = Outline.of(Measurements(notes, notes[:, 0], bands))
    level = np.logaddexp.reduce(outline.levels, axis=1, keepdims=True)
    return outline._replace(levels=outline.levels - random.uniform(0, 0.7) * level.clip(-3, None)), joins


def runs(records: Sequence[Record]) -> Iterator[Run]:
    random = np.random.default_rng(0)
    for record in records:
        peers = [each for each in records if each.fold == record.fold and each is not record]
        medleys = [
            [record, *(peers[n] for n in random.choice(len(peers), size, replace=False))]
            for size in (1, 1, 2)
        ]
        for songs in ([record.measured], *([played(each, random) for each in medley] for medley in medleys)):
            outline, joins = spliced(songs, random)
            yield Run(record.fold, outline, cues_of(outline), joins)


def fit(examples: Sequence[Run]) -> JoinModel:
    inner = slice(SHORTEST_SONG_STEPS, -SHORTEST_SONG_STEPS)
    cues = np.vstack([run.cues[inner] for run in examples])
    away = np.concatenate(
        [np.abs(np.arange(len(run.cues))[inner, None] - [-999, *run.joins]).min(1) for run in examples]
    )
    at, others = cues[away <= 1], cues[away > PLACING_STEPS]
    whether = fit_rule(at, others[::3])
    odds = others @ whether[:-1]
    whether = fit_rule(at, others[odds > np.percentile(odds, 90)])  # again, against what is most like a join
    highest = [(run.cues[inner] @ whether[:-1]).max() for run in examples if not run.joins]
    whether[-1] = -np.quantile(highest, 1 - _SPLIT_SHARE)
    return JoinModel(whether, fit_rule(cues[away == 0], cues[(away > 2) & (away <= PLACING_STEPS)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    examples = list(runs(read_records(parser.parse_args().data / "records")))
    models = [fit([run for run in examples if run.fold != fold]) for fold in range(FOLDS)]
    found = [(run.joins, models[run.fold].joins(run.outline)) for run in examples]
    misses_s = [
        STEP_S * min(abs(join - each) for each in [-999, *own]) for true, own in found for join in true
    ]
    share = np.mean(np.less_equal(misses_s, _TOLERANCE_S))
    print(f"Joins found within {_TOLERANCE_S:g} s: {share:.1%} of {len(misses_s)}")
    print(f"Single records kept whole: {np.mean([not own for true, own in found if not true]):.1%}")
    np.savez(SHIPPED, allow_pickle=False, **vars(fit(examples)))


if __name__ == "__main__":
    main()
