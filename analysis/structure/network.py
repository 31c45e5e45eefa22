"""Runs the trained networks with numpy. training/model.py is the same design in PyTorch.

A network steps through a song two frames at a time. In each of its rounds a step hears from the steps near
it, from those a phrase away, and from those that it repeats, and compares itself with the song's most
remarkable passages.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.structure.repeats import Description
from analysis.weight_files import Weights

ROLES = ("intro", "verse", "pre-chorus", "chorus", "bridge", "outro", "other")
CHORUS = ROLES.index("chorus")
DILATIONS = (1, 4, 13)  # steps
HEADS = 2  # ways of weighing a step's repeats
RIVALS = 4  # ways of picking the passage that a step is compared with
PHRASE_STEPS = (-2, -1, -0.5, 0.5, 1, 2)


@dataclass(frozen=True)
class Logits:
    roles: Floats  # shape (frames, roles)
    edges: Floats  # shape (frames, 3): a boundary, a chorus starting, a chorus ending
    links: Floats  # shape (steps, LINKS): both ends lie in sections of one group
    has_chorus: float


def sigmoid(logits: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(logits / 2)


def log_probabilities(logits: Floats) -> Floats:
    shifted = logits - logits.max(1, keepdims=True)
    return np.asarray(shifted - np.log(np.exp(shifted).sum(1, keepdims=True)))


def log_odds_of_chorus(roles: Floats) -> Floats:
    return np.asarray(roles[:, CHORUS] - np.logaddexp.reduce(np.delete(roles, CHORUS, 1), axis=1))


def repeats_by_frame(song: Description, logits: Logits) -> tuple[NDArray[np.intp], Floats]:
    """Each has shape (frames, LINKS): the frames that may repeat this one, and the chance that they do."""
    count = len(song.frames)
    return np.repeat(song.targets, 2, 0)[:count], np.repeat(
        sigmoid(logits.links) * song.links[..., -1], 2, 0
    )[:count]


def in_pairs(frames: Floats) -> Floats:
    """Each two frames side by side, as one step."""
    return np.pad(frames, ((0, len(frames) % 2), (0, 0))).reshape((len(frames) + 1) // 2, -1)


class Ensemble:
    """Networks of one design, run all at once. Arrays have a network on their first axis and time on their
    last, since numpy is slow over many small arrays and short rows."""

    def __init__(self, networks: Sequence[Weights]) -> None:
        """Each has the names and shapes of the PyTorch model's state."""
        self.networks = networks
        self._weights = {name: np.stack([each[name] for each in networks]) for name in networks[0]}
        self._rounds = sum(name.startswith("across") for name in self._weights) // 2

    def __call__(self, song: Description) -> Logits:
        """The mean of the networks' logits."""
        count, (length, links), size = len(song.frames), song.targets.shape, len(self.networks)
        targets, found = song.targets.T, song.links[..., -1].T
        here = np.broadcast_to(np.linspace(-2, 2, length), targets.shape)
        described = np.vstack((song.links.T, [targets * (4 / count) - 2, here]), dtype=np.float32)
        hidden = np.maximum(self._layer("link_in", described.reshape(len(described), -1)), 0) * found.ravel()
        link_logits = self._layer("link_out", hidden).reshape(size, -1, links, length)
        hidden = hidden.reshape(size, -1, links, length)
        shares = sigmoid(link_logits[:, :HEADS]) * found
        total = shares.sum(2)
        shares = (shares / (total[:, :, None] + np.float32(0.3))).transpose(0, 3, 1, 2).copy()
        pairs = in_pairs(song.frames).T
        parts = (
            np.broadcast_to(pairs, (size, *pairs.shape)),
            hidden.mean(2),
            hidden.max(2) / 2,
            np.log1p(total),
        )
        state = self._layer("first", np.hstack(parts))
        steps = [round(song.phrase * share / 2) for share in PHRASE_STEPS]
        for turn in range(self._rounds):
            for index, dilation in enumerate(DILATIONS, turn * len(DILATIONS)):
                told = self._layer(f"local.{index}", _shifted(_normalised(state), [-dilation, 0, dilation]))
                state += np.maximum(told, 0, out=told) * np.float32(0.5)
            own = _normalised(state)
            at_repeats = own.transpose(0, 2, 1).copy().take(song.targets // 2, 1)
            repeats = (shares @ at_repeats).reshape(size, length, -1).transpose(0, 2, 1)
            whole = np.broadcast_to(own.mean(2, keepdims=True), own.shape)
            told = self._layer(f"across.{turn}", np.hstack((own, repeats, whole)))
            told += self._layer(f"phrase.{turn}", _shifted(own[:, : own.shape[1] // 4], steps))
            asked = self._layer(f"rival.{turn}", own)
            attention = np.exp(log_probabilities(asked[:, :RIVALS].reshape(-1, length) / 2))
            rivals = (own.reshape(size * RIVALS, -1, length) @ attention[..., None]).reshape(size, -1, 1)
            told += (own - rivals) * np.tanh(asked[:, RIVALS:])
            state += np.tanh(told, out=told)
        own = _normalised(state)
        frames = self._layer("last", own).mean(0).T.reshape(2 * length, -1)[:count]
        has_chorus = float(self._layer("song", np.hstack((own.mean(2), own.std(2)))[..., None]).mean())
        same_group = link_logits[:, HEADS].mean(0).T
        return Logits(frames[:, : len(ROLES)], frames[:, len(ROLES) :], same_group, has_chorus)

    def _layer(self, name: str, inputs: Floats) -> Floats:
        outputs = self._weights[f"{name}.weight"] @ inputs
        outputs += self._weights[f"{name}.bias"][..., None]
        return outputs


def _normalised(state: Floats) -> Floats:
    centred = state - state.mean(1, keepdims=True)
    variance = np.einsum("nij,nij->nj", centred, centred) / state.shape[1]
    centred *= (variance[:, None] + np.float32(1e-5)) ** -0.5
    return centred


def _shifted(state: Floats, steps: list[int]) -> Floats:
    """One above another, the states that lie each step ahead; zeros past the ends."""
    size, width, length = state.shape
    joined = np.zeros((size, len(steps), width, length), np.float32)
    for index, step in enumerate(steps):
        if abs(step) < length:
            kept = state[..., max(0, step) : length + min(0, step)]
            joined[:, index, :, max(0, -step) : length - max(0, step)] = kept
    return joined.reshape(size, -1, length)
