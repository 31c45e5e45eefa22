"""Stores what PyTorch makes of the probes with the shipped weights, so that tests can hold numpy to it.

Each training script ends with this. After a change to a network's code: python -m training.store_outputs
"""

import numpy as np
import torch
from torch import nn

from analysis.singing import note_network, rhythm_model
from analysis.structure.model import chart_model, shipped_model
from analysis.weight_files import Weights
from training import probes
from training.dilated import Dilated
from training.fit import Recipe
from training.model import Network, NoteNetwork


def _loaded(network: nn.Module, weights: Weights) -> nn.Module:
    network.load_state_dict({name: torch.from_numpy(array) for name, array in weights.items()})
    return network.eval().requires_grad_(False)


def store_outputs() -> None:
    for cached in (
        chart_model,
        shipped_model,
        note_network.shipped_weights,
        rhythm_model.shipped,
    ):  # the files have just changed
        cached.cache_clear()
    outputs = {}
    for name, weights in probes.chorus_networks().items():
        song = probes.song_for(weights)
        network = Network(song.frames.shape[1], song.links.shape[2], Recipe.width, Recipe.rounds, 0.0)
        inputs = map(torch.from_numpy, (song.frames, song.targets, song.links))
        outputs[name] = torch.cat(
            [each.flatten() for each in _loaded(network, weights)(*inputs, song.phrase)]
        )
    for name, weights in probes.dilated_networks().items():
        (width, features), dilations = weights["first.weight"].shape, list(map(int, weights["dilations"]))
        dilated = _loaded(Dilated(features, width, dilations, len(weights["last.bias"]), 0.0), weights)
        outputs[name] = dilated(torch.from_numpy(probes.rows_for(weights["first.weight"]))[None])[0][
            probes.KEPT_ROWS
        ]
    entry = (weights := note_network.shipped_weights())["entry.weight"]
    notes = _loaded(NoteNetwork(*entry.shape[::-1]), weights)
    outputs["notes"] = notes(torch.from_numpy(probes.rows_for(entry))[None])[0][probes.KEPT_ROWS]
    np.savez_compressed(probes.STORED, **{name: each.numpy() for name, each in outputs.items()})


if __name__ == "__main__":
    store_outputs()
