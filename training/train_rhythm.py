"""Trains all that finds the bars of a sung tune. It needs PyTorch.

    python -m training.train_rhythm DATA [--folds FOLDS]

DATA holds the folders melodies, lead-sheets and pop-melodies. FOLDS receives, for each fold, a model that
has not seen it, for `benchmarks.accuracy.sung_bars`.
"""

import argparse
import multiprocessing
from dataclasses import replace
from functools import partial
from pathlib import Path

import torch

import resources
from analysis.arrays import Floats
from analysis.dilated import DilatedNetwork
from analysis.singing.rhythm_model import Genre, RhythmModel
from corpus.melodies import FOLDS, Tune
from training.fit_bars import Recipe, fit_bars
from training.fit_rhythm import Example, counted_model, examples, fitted_weights, read_genres
from training.store_outputs import store_outputs

_examples: list[Example] = []  # here, so that forked workers share them


def leave_out(genres: dict[Genre, list[Tune]], fold: int) -> tuple[RhythmModel, list[Example]]:
    """The fold's examples are read by a model that never saw them, or the weights would trust it too much."""
    torch.set_num_threads(1)
    others = {genre: [tune for tune in tunes if tune.fold != fold] for genre, tunes in genres.items()}
    network = fit_bars([tune for tunes in others.values() for tune in tunes], fold, Recipe())
    model = replace(counted_model(others), networks=(DilatedNetwork(network),))
    return model, examples([tune for tunes in genres.values() for tune in tunes], fold, model)


def _weights_without(fold: int | None) -> Floats:
    return fitted_weights([case for case in _examples if case.fold != fold])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--folds", type=Path)
    options = parser.parse_args()
    genres = read_genres(options.data)
    with multiprocessing.get_context("fork").Pool() as pool:
        models, cases = zip(*pool.map(partial(leave_out, genres), range(FOLDS), 1), strict=True)
    _examples.extend(case for own in cases for case in own)
    with multiprocessing.get_context("fork").Pool() as pool:
        weights, *of_folds = pool.map(_weights_without, [None, *range(FOLDS * bool(options.folds))], 1)
    networks = tuple(network for model in models for network in model.networks)
    replace(counted_model(genres), weights=weights, networks=networks).save(resources.FOLDER)
    for fold, own in enumerate(of_folds):
        replace(models[fold], weights=own).save(options.folds / str(fold))
    store_outputs()


if __name__ == "__main__":
    main()
