"""A stack of dilated convolutions over time, run with numpy. training/dilated.py is the same in PyTorch."""

from collections.abc import Mapping

import numpy as np

from analysis.arrays import Floats

_ROWS_AT_A_TIME = 4096


class DilatedNetwork:
    def __init__(self, weights: Mapping[str, Floats]) -> None:
        """`weights` has the names and shapes of the PyTorch model's state."""
        self.weights = weights
        self._layers = []
        for index, dilation in enumerate(weights["dilations"]):
            # The kernel's matrices for the row behind, the row itself and the row ahead, one above another.
            stacked = np.vstack(tuple(weights[f"layers.{index}.weight"].transpose(2, 0, 1)))
            self._layers.append((int(dilation), _centred(stacked), weights[f"layers.{index}.bias"][:, None]))

    def __call__(self, rows: Floats) -> Floats:
        """Shape (rows, features) becomes (rows, outputs). In parts, so that hours need little memory."""
        reach, parts = sum(step for step, _, _ in self._layers), []
        for first in range(0, len(rows), _ROWS_AT_A_TIME):
            lead = min(first, reach)
            outputs = self._run(rows[first - lead : first + _ROWS_AT_A_TIME + reach])
            parts.append(outputs[lead : lead + _ROWS_AT_A_TIME])
        return np.vstack(parts)

    def _run(self, rows: Floats) -> Floats:
        # Time runs along the last axis from here on, since numpy is slow over many short rows.
        state = self.weights["first.weight"] @ rows.T + self.weights["first.bias"][:, None]
        for step, kernel, bias in self._layers:
            behind, told, ahead = np.vsplit(kernel @ _scaled(state), 3)
            told[:, step:] += behind[:, :-step]
            told[:, :-step] += ahead[:, step:]
            told += bias
            state += np.maximum(told, 0, out=told)
        return (_centred(self.weights["last.weight"]) @ _scaled(state)).T + self.weights["last.bias"]


def _scaled(state: Floats) -> Floats:
    """Half of a layer normalisation. The other half, taking away the mean, is in `_centred` weights."""
    variance = np.einsum("ij,ij->j", state, state) / len(state) - np.square(state.mean(0))
    return state * (np.maximum(variance, 0) + np.float32(1e-5)) ** -0.5


def _centred(weights: Floats) -> Floats:
    return weights - weights.mean(1, keepdims=True)
