"""Runs the trained networks with numpy. training/model.py is the same design in PyTorch.

A network steps through a song two frames at a time. In each of its rounds a step hears from the steps near
it, from those a phrase away, and from those that it repeats, and compares itself with the song's most
remarkable passages.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.structure.repeats import Description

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


def mean_logits(opinions: Sequence[Logits]) -> Logits:
    return Logits(
        np.mean([each.roles for each in opinions], 0),
        np.mean([each.edges for each in opinions], 0),
        np.mean([each.links for each in opinions], 0),
        float(np.mean([each.has_chorus for each in opinions])),
    )


class Network:
    def __init__(self, weights: Mapping[str, Floats]) -> None:
        """`weights` has the names and shapes of the PyTorch model's state."""
        self.weights = weights
        self._rounds = sum(name.startswith("across") for name in weights) // 2

    def __call__(self, song: Description) -> Logits:
        count, found = len(song.frames), song.links[..., -1:]
        pairs = np.pad(song.frames, ((0, count % 2), (0, 0))).reshape(len(found), -1)
        here = np.broadcast_to(np.linspace(-2, 2, len(found))[:, None], song.targets.shape)
        places = np.stack((song.targets * (4 / count) - 2, here), 2, dtype=np.float32)
        hidden = np.maximum(self._layer("link_in", np.concatenate((song.links, places), 2)), 0) * found
        link_logits = self._layer("link_out", hidden)
        shares = (sigmoid(link_logits[..., :HEADS]) * found).transpose(0, 2, 1)
        total = shares.sum(2)
        shares = shares / (total[..., None] + np.float32(0.3))
        state = self._layer("first", np.hstack((pairs, hidden.mean(1), hidden.max(1) / 2, np.log1p(total))))
        steps = [round(song.phrase * share / 2) for share in PHRASE_STEPS]
        for turn in range(self._rounds):
            for index, dilation in enumerate(DILATIONS, turn * len(DILATIONS)):
                nearby = _shifted(_normalised(state), [-dilation, 0, dilation])
                state += np.maximum(self._layer(f"local.{index}", nearby), 0) / 2
            own = _normalised(state)
            repeats = (shares @ own[song.targets // 2]).reshape(len(own), -1)
            whole = np.broadcast_to(own.mean(0), own.shape)
            told = self._layer(f"across.{turn}", np.hstack((own, repeats, whole)))
            told += self._layer(f"phrase.{turn}", _shifted(own[:, : own.shape[1] // 4], steps))
            asked = self._layer(f"rival.{turn}", own)
            attention = np.exp(log_probabilities(asked[:, :RIVALS].T / 2))
            rivals = np.einsum("rs,src->rc", attention, own.reshape(len(own), RIVALS, -1)).ravel()
            state += np.tanh(told + (own - rivals) * np.tanh(asked[:, RIVALS:]))
        own = _normalised(state)
        frames = self._layer("last", own).reshape(2 * len(own), -1)[:count]
        has_chorus = float(self._layer("song", np.concatenate((own.mean(0), own.std(0))))[0])
        return Logits(frames[:, : len(ROLES)], frames[:, len(ROLES) :], link_logits[..., HEADS], has_chorus)

    def _layer(self, name: str, rows: Floats) -> Floats:
        product = rows.reshape(-1, rows.shape[-1]) @ self.weights[f"{name}.weight"].T
        return (product + self.weights[f"{name}.bias"]).reshape(*rows.shape[:-1], -1)


def _normalised(rows: Floats) -> Floats:
    centred = rows - np.einsum("ij->i", rows)[:, None] / rows.shape[1]
    variance = np.einsum("ij,ij->i", centred, centred) / rows.shape[1]
    return np.asarray(centred / np.sqrt(variance + 1e-5)[:, None])


def _shifted(rows: Floats, steps: list[int]) -> Floats:
    """Side by side, the rows that lie each step ahead; zeros past the ends."""
    count = len(rows)
    joined = np.zeros((count, len(steps), rows.shape[1]), np.float32)
    for index, step in enumerate(steps):
        if abs(step) < count:
            joined[max(0, -step) : count - max(0, step), index] = rows[max(0, step) : count + min(0, step)]
    return joined.reshape(count, -1)
