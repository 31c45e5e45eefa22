"""Cross-validates the default method on the tables of records, by artist.

    python -m training.train_records DATA --folds FOLDS
    python -m benchmarks.accuracy.records DATA FOLDS

Each record is analysed by models that never heard its artist, and figures are means over their seeds. Beside
those of corpus/scoring.py:

bar_f        F-measure of bar lines within 70 ms
tempo        whether the tempo is within 4%
on_drop      of the right jumps in a record that nobody sings, the share within 0.15 s of the label
doubtful     the share of choruses that are marked so
"""

import argparse
import multiprocessing
import os
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from statistics import fmean

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from analysis.allocator import keep_freed_memory
from analysis.report import report_of
from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.auto import find_structure_in
from analysis.structure.model import chart_model
from analysis.structure.records.model import RecordModel
from analysis.structure.types import Structure
from corpus.record_guesses import is_sung
from corpus.records import SEEDS, UNSEEN_FOLD, Record, fold_model_file, read_records
from corpus.scoring import TOLERANCE_S, LabelledSpan, chorus_verdicts, event_f, score_song

_BAR_TOLERANCE_S, _TEMPO_TOLERANCE, _ON_THE_DROP_S = 0.07, 0.04, 0.15
_SHOWN = ("chorus_f", "jump_f", "climax_hit", "bar_f", "tempo", "on_drop", "sure_right", "doubtful_right")

Marks = dict[str, list[float]]  # a figure may have several for one record, or none


def marks_of(record: Record, structure: Structure) -> Marks:
    labels = [LabelledSpan(start, end, "chorus") for start, end in record.choruses]
    result = asdict(
        report_of(Path(record.name), SongAnalysis("auto", record.measured.length_s, None, structure, b""))
    )
    marks = {name: [value] for name, value in score_song(result, labels).items()} | chorus_verdicts(
        result, labels
    )
    if len(record.beats):
        times, places = record.beats.T
        bars = [bar for bar in structure.bars if times[0] - 0.1 < bar < times[-1] + 0.1]
        marks["bar_f"] = [event_f(bars, times[places == 1].tolist(), _BAR_TOLERANCE_S)]
        marks["tempo"] = [
            abs((structure.tempo or 0) * np.median(np.diff(times)) / 60 - 1) <= _TEMPO_TOLERANCE
        ]
    if is_sung(record) is False:
        errors = [np.abs(record.stops[:, 0] - chorus.start).min() for chorus in structure.choruses]
        marks["on_drop"] = [error <= _ON_THE_DROP_S for error in errors if error <= TOLERANCE_S]
    return marks


def analyse(record: Record, weights: Path | None) -> Marks:
    model = chart_model().with_records(RecordModel.load(weights)) if weights else chart_model()
    return marks_of(record, find_structure_in(record.measured, Span(0.0, record.measured.length_s), model))


def report(name: str, runs: list[list[Marks]]) -> None:
    """runs: for each seed, the marks of each record."""
    pooled = defaultdict(list)
    for marks in (each for run in runs for each in run):
        for figure, values in marks.items():
            pooled[figure] += values
    figures = (f"{figure} {fmean(pooled[figure]):.3f}" for figure in _SHOWN if pooled[figure])
    doubtful, sure = (len(pooled[f"{kind}_right"]) for kind in ("doubtful", "sure"))
    print(f"{name} ({len(runs[0])}):", *figures, f"doubtful {doubtful / (doubtful + sure):.3f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("folds", type=Path, nargs="?", help="with none, the method without records-model.npz")
    args = parser.parse_args()
    keep_freed_memory()
    records = read_records(args.data / "records")
    with multiprocessing.Pool() as pool:
        runs = [
            pool.starmap(
                analyse, [(r, args.folds and fold_model_file(args.folds, r.fold, seed)) for r in records]
            )
            for seed in (SEEDS if args.folds else SEEDS[:1])
        ]
    groups = {kind: [each.kind == kind for each in records] for kind in ("sung", "cut", "game")}
    groups["instrumental"] = [is_sung(each) is False for each in records]
    groups["the unseen fifth"] = [each.fold == UNSEEN_FOLD for each in records]
    groups["all"] = [True] * len(records)
    for name, chosen in groups.items():
        report(name, [[marks for marks, wanted in zip(run, chosen, strict=True) if wanted] for run in runs])
    for seed, run in zip(SEEDS, runs, strict=False):
        report(f"all, seed {seed}", [run])


if __name__ == "__main__":
    main()
