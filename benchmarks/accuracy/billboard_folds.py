"""Cross-validates on the four seen fifths of Billboard, by which the decoder's settings are chosen.

python -m benchmarks.accuracy.billboard_folds BILLBOARD_FOLDER
"""

import sys
from dataclasses import replace
from pathlib import Path

from analysis.allocator import keep_freed_memory
from analysis.structure.model import chart_model
from analysis.structure.network import Ensemble
from benchmarks.accuracy.billboard import analyse_table
from corpus.billboard import SEEN_FOLDS, fold_of
from corpus.scoring import mean_scores, read_labels, score_song


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    keep_freed_memory()
    model = chart_model()
    # The first networks each left out one fold, in this order.
    blind_to = {
        fold: replace(model, charts=Ensemble([each]))
        for fold, each in zip(SEEN_FOLDS, model.charts.networks, strict=False)
    }
    scores = [
        score_song(analyse_table(table, blind_to[fold_of(table)]), read_labels(table.with_suffix(".lab")))
        for table in sorted(Path(sys.argv[1]).glob("*.npz"))
        if fold_of(table) in blind_to
    ]
    print(len(scores), "songs:", {name: round(value, 3) for name, value in mean_scores(scores).items()})


if __name__ == "__main__":
    main()
