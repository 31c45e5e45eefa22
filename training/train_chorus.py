"""Trains the chorus networks on the McGill Billboard chroma tables.

    python -m training.train_chorus BILLBOARD_FOLDER

One fifth of the songs is left out of everything. Of the other four, each is in turn left out of one network,
for benchmarks/accuracy/billboard_folds.py; the remaining networks see all four.
Run training/fit_cues.py afterwards.
"""

import argparse
import multiprocessing
from pathlib import Path

import numpy as np
import torch

from analysis.allocator import keep_freed_memory
from analysis.arrays import Floats
from analysis.structure.cues import CueWeights
from analysis.structure.model import SHIPPED, Model
from analysis.structure.network import Ensemble
from corpus.billboard import SEEN_FOLDS, fold_of, read_song
from training.augment import varied, without_silence
from training.examples import Example, make_example
from training.fit import Recipe, count_priors, fit
from training.store_outputs import store_outputs

_SHORT, _LONG = Recipe(), Recipe(epochs=60, versions=20, dropout=0.12)
# For each network, its recipe and the fold that it leaves out. Long training reads Billboard better and short
# training carries over to electronic music better, so the ensemble has both.
_NETWORKS = (*((_LONG, fold) for fold in SEEN_FOLDS), *[(_SHORT, None)] * 4)

_examples: dict[Path, list[Example]] = {}  # some gigabytes, which forked workers share


def _versions(table: Path) -> list[Example]:
    song, random = read_song(table), np.random.default_rng(list(table.stem.encode()))
    songs = [without_silence(song), *(varied(song, random) for _ in range(_LONG.versions - 1))]
    return [make_example(each) for each in songs]


def _train(index: int) -> dict[str, Floats]:
    recipe, left_out = _NETWORKS[index]
    songs = [each[: recipe.versions] for table, each in _examples.items() if fold_of(table) != left_out]
    network = fit(songs, recipe, seed=index)
    print(f"Network {index + 1} of {len(_NETWORKS)} is trained, on {len(songs)} songs", flush=True)
    return {name: tensor.numpy() for name, tensor in network.state_dict().items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, default=SHIPPED)
    args = parser.parse_args()
    tables = [table for table in sorted(args.folder.glob("*.npz")) if fold_of(table) in SEEN_FOLDS]
    if not tables:
        parser.error(f"{args.folder} holds no chroma tables")
    keep_freed_memory()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    forking = multiprocessing.get_context("fork")
    with forking.Pool() as pool:
        _examples.update(zip(tables, pool.map(_versions, tables, chunksize=4), strict=True))
    with forking.Pool() as pool:
        networks = Ensemble(pool.map(_train, range(len(_NETWORKS)), chunksize=1))
    priors = count_priors([without_silence(read_song(table)) for table in tables])
    Model(networks, priors, CueWeights.none()).save(args.out)
    store_outputs()


if __name__ == "__main__":
    main()
