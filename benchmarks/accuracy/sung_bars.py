"""Scores metre and bar lines: on written tunes, cross-validated by composer, and on sung takes.

    python -m benchmarks.accuracy.sung_bars DATA [--only melodies|singing]

DATA holds the folders melodies and singing. Each line of output is one method on one kind of input.

bar_f            F-measure of bar lines within 0.15 s
bar_f_any_level  the same, allowing bars twice or half as long
metre_family     whether the metre is rightly in threes or in twos
metre            whether it is the very metre of the score
"""

import argparse
import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from analysis.singing.notes import find_notes
from analysis.singing.paper import method as paper
from analysis.singing.rhythm import find_rhythm
from analysis.singing.tune import read_voice
from analysis.singing.types import Note, Rhythm
from corpus.melodies import Tune, as_heard, loosened, read_tunes
from corpus.scoring import mean_scores
from training.fit_rhythm import bar_scores, examples, fitted_weights, fold_models, in_threes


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


def report(data: str, method: str, tunes: Sequence[Tune], find: Callable[[Tune], Rhythm]) -> None:
    means = mean_scores(scores(find(tune), tune) for tune in tunes)
    figures = {name: round(value, 3) for name, value in means.items()}
    print(json.dumps({"data": data, "method": method, "tunes": len(tunes), **figures}), flush=True)


def score_melodies(tunes: Sequence[Tune]) -> None:
    counts = fold_models(tunes)
    cases = examples(tunes, counts)
    models = [
        replace(model, weights=fitted_weights([case for case in cases if case.fold != fold]))
        for fold, model in enumerate(counts)
    ]
    random = np.random.default_rng(2)
    loose = [loosened(tune, random) for tune in tunes]
    conditions = {"strict": tunes, "jitter and drift": loose, "slips": [as_heard(t, random) for t in loose]}
    for name, versions in conditions.items():
        report(
            f"melodies, {name}", "auto", versions, lambda t: find_rhythm(notes_of(t), model=models[t.fold])
        )
        report(f"melodies, {name}", "paper", versions, lambda t: paper.find_rhythm(notes_of(t)))


def score_takes(takes: Sequence[Tune]) -> None:
    """The shipped model has seen none of these."""
    heard = {take.path: find_notes(read_voice(take.path)).notes for take in takes}
    report("singing, labels", "auto", takes, lambda take: find_rhythm(notes_of(take)))
    report("singing, labels", "paper", takes, lambda take: paper.find_rhythm(notes_of(take)))
    report("singing, audio", "auto", takes, lambda take: find_rhythm(heard[take.path]))
    report("singing, audio", "paper", takes, lambda take: paper.find_rhythm(heard[take.path]))


def main() -> None:
    parser = argparse.ArgumentParser(description="Score metre and bar lines.")
    parser.add_argument("data", type=Path, help="the folder that holds melodies and singing")
    parser.add_argument("--only", choices=("melodies", "singing"))
    arguments = parser.parse_args()
    if arguments.only != "melodies":
        score_takes(read_tunes(arguments.data / "singing"))
    if arguments.only != "singing":
        score_melodies(read_tunes(arguments.data / "melodies"))


if __name__ == "__main__":
    main()
