"""Scores metre and bar lines: on written tunes, cross-validated by composer, and on sung takes.

    python -m benchmarks.accuracy.sung_bars DATA [FOLDS] [--paper]

DATA holds the folders melodies, lead-sheets, pop-melodies and singing. FOLDS is from `training.train_rhythm`;
without it, only the takes are scored. Each line of output is one kind of input.

bar_f            F-measure of bar lines within 0.15 s
bar_f_any_level  the same, allowing bars twice or half as long
metre_family     whether the metre is rightly in threes or in twos
metre            whether it is the very metre of the score
"""

import argparse
import json
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from analysis.singing.notes import find_notes
from analysis.singing.paper import method as paper
from analysis.singing.rhythm import find_rhythm
from analysis.singing.rhythm_model import RhythmModel
from analysis.singing.tune import read_voice
from analysis.singing.types import Note, Rhythm
from corpus.melodies import FOLDS, Tune, as_heard, loosened, read_tunes
from corpus.scoring import mean_scores
from training.fit_rhythm import FOLDERS, bar_scores, in_threes

_TUNING_FOLDS = 2  # the first so many chose the networks' settings


def notes_of(tune: Tune) -> list[Note]:
    return [Note(*row) for row in tune.notes.tolist()]


def scores(rhythm: Rhythm, tune: Tune) -> dict[str, float]:
    bar_f, any_level = bar_scores(rhythm.bars, tune)
    family = rhythm.metre is not None and in_threes(rhythm.metre) == in_threes(tune.metre)
    return {
        "bar_f": bar_f,
        "bar_f_any_level": any_level,
        "metre_family": float(family),
        "metre": float(rhythm.metre == tune.metre),
    }


def report(data: str, tunes: Sequence[Tune], find: Callable[[Tune], Rhythm]) -> None:
    found = [find(tune) for tune in tunes]
    rows = [scores(rhythm, tune) for rhythm, tune in zip(found, tunes, strict=True)]
    figures = mean_scores(rows)
    any_level, sure = (
        np.array([row["bar_f_any_level"] for row in rows]),
        np.array([bool(each.sure) for each in found]),
    )
    unchosen = np.array([tune.fold >= _TUNING_FOLDS for tune in tunes])
    for name, which in {"in_untuned_folds": unchosen, "when_sure": sure, "when_unsure": ~sure}.items():
        if which.any():
            figures[name] = any_level[which].mean()
    figures = {name: round(float(value), 3) for name, value in {**figures, "sure": sure.mean()}.items()}
    print(json.dumps({"data": data, "tunes": len(tunes), **figures}), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("folds", type=Path, nargs="?")
    parser.add_argument("--paper", action="store_true", help="score the paper's rules instead")
    options = parser.parse_args()

    def bars(notes: Sequence[Note], model: RhythmModel | None = None) -> Rhythm:
        return paper.find_rhythm(notes) if options.paper else find_rhythm(notes, model=model)

    takes = read_tunes(options.data / "singing")
    report("singing, labels", takes, lambda take: bars(notes_of(take)))
    report("singing, audio", takes, lambda take: bars(find_notes(read_voice(take.path)).notes))
    if options.folds:
        models = [RhythmModel.load(options.folds / str(fold)) for fold in range(FOLDS)]
        sets = {folder: read_tunes(options.data / folder) for folder in FOLDERS.values()}
        random = np.random.default_rng(2)
        sets["melodies, as sung"] = [as_heard(loosened(tune, random), random) for tune in sets["melodies"]]
        for name, tunes in sets.items():
            report(name, tunes, lambda tune: bars(notes_of(tune), models[tune.fold]))


if __name__ == "__main__":
    main()
