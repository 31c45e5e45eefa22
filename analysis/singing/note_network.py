"""Runs, with numpy, the small convolutional network that training/train_notes.py trains."""

from functools import cache

import numpy as np

import resources
from analysis.arrays import Floats

SHIPPED = resources.FOLDER / "note-model.npz"
DILATIONS = (1, 2, 4, 8, 16, 3, 1)  # frames; an answer draws on 0.35 s either side
_BLOCK = 4000  # frames


@cache
def shipped_weights() -> dict[str, Floats]:
    with np.load(SHIPPED) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}


def note_odds(cues: Floats) -> tuple[Floats, Floats]:
    """For each frame, the log odds that a note begins at it and that it lies within a note."""
    reach, blocks = sum(DILATIONS), []
    for first in range(0, len(cues), _BLOCK):
        lead = min(first, reach)
        blocks.append(_run(cues[first - lead : first + _BLOCK + reach])[lead : lead + _BLOCK])
    odds = np.concatenate(blocks)
    return odds[:, 0], odds[:, 1]


def _run(cues: Floats) -> Floats:
    state = _linear("entry", cues)
    for layer, dilation in enumerate(DILATIONS):
        padded = np.pad(state, ((dilation, dilation), (0, 0)))
        taps = np.hstack((padded[: len(state)], state, padded[2 * dilation :]))
        state = state + np.maximum(0, _linear(f"layers.{layer}", taps))
    return _linear("exit", state)


def _linear(name: str, values: Floats) -> Floats:
    return np.asarray(values @ shipped_weights()[f"{name}.weight"].T + shipped_weights()[f"{name}.bias"])
