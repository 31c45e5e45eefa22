"""Fixed random inputs for each shipped network, on which numpy and PyTorch must agree."""

from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.singing import rhythm_model
from analysis.structure.model import chart_model, shipped_model
from analysis.structure.network import HEADS
from analysis.structure.repeats import LINKS, Description
from analysis.weight_files import Weights

STORED = Path(__file__).with_name("pytorch-outputs.npz")
KEPT_ROWS = slice(None, None, 97)  # of a long output
_FRAMES = 61  # odd, since the networks step two at a time
_ROWS = 4300  # more than numpy takes at once


def chorus_networks() -> dict[str, Weights]:
    records = shipped_model().records
    networks = [*chart_model().charts.networks, *(records.retrained.networks if records else ())]
    return {f"chorus{index}": weights for index, weights in enumerate(networks)}


def dilated_networks() -> dict[str, Weights]:
    records = shipped_model().records
    networks = [records.pulse, records.voice, *records.correctors] if records else []
    networks += rhythm_model.shipped().networks
    return {f"dilated{index}": network.weights for index, network in enumerate(networks)}


def rows_for(first_layer: Floats) -> Floats:
    # The legacy generator's numbers never change from one numpy to the next.
    return np.random.RandomState(0).randn(_ROWS, first_layer.shape[1]).astype(np.float32)


def song_for(weights: Weights) -> Description:
    random, steps = np.random.RandomState(0), (_FRAMES + 1) // 2
    hidden, link_inputs = weights["link_in.weight"].shape
    frames = random.randn(_FRAMES, (weights["first.weight"].shape[1] - 2 * hidden - HEADS) // 2)
    links = random.randn(steps, LINKS, link_inputs - 2)
    links[..., -1] = links[..., -1] > -1  # whether the link was found
    targets = random.randint(_FRAMES, size=(steps, LINKS)).astype(np.intp)
    return Description(frames.astype(np.float32), targets, links.astype(np.float32), 11.3)
