"""Fits one network, and counts the priors of the section decoder."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import torch
from torch.nn import functional

from analysis.structure.decoding import Priors
from analysis.structure.network import CHORUS, ROLES
from corpus.billboard import Song
from training.examples import Example, role_of
from training.model import Network

_SONGS_A_STEP = 4
_EDGE_EMPHASIS = torch.tensor([3.0, 6.0, 6.0])  # edges are rare among frames
_EDGE_LOSS = torch.tensor([3.0, 3.0, 1.5])


@dataclass(frozen=True)
class Recipe:
    epochs: int = 22
    versions: int = 10  # of each song, the original among them
    width: int = 64
    rounds: int = 3
    dropout: float = 0.08
    rate: float = 8e-3
    decay: float = 0.25


def run(network: Network, example: Example) -> tuple[torch.Tensor, ...]:
    frames, links = (torch.from_numpy(each).float() for each in (example.frames, example.links))
    outputs: tuple[torch.Tensor, ...] = network(
        frames, torch.from_numpy(example.targets), links, example.phrase
    )
    return outputs


def loss_of(network: Network, example: Example) -> torch.Tensor:
    frames, links, song = run(network, example)
    true_roles, true_edges, same_letter, found = map(
        torch.from_numpy, (example.roles, example.edges, example.same_letter, example.links[..., -1])
    )
    roles = frames[:, : len(ROLES)].log_softmax(1)
    chorus = roles[:, CHORUS] - roles[:, torch.arange(len(ROLES)) != CHORUS].logsumexp(1)
    binary = functional.binary_cross_entropy_with_logits
    edges = binary(frames[:, len(ROLES) :], true_edges, pos_weight=_EDGE_EMPHASIS, reduction="none")
    return (
        0.5 * functional.nll_loss(roles, true_roles)
        + binary(chorus, (true_roles == CHORUS).float())
        + edges.mean(0) @ _EDGE_LOSS
        + 0.3 * binary(links, same_letter.float(), weight=found.float())
        + 0.1 * binary(song, torch.tensor(example.has_chorus))
    )


def fit(versions: Sequence[Sequence[Example]], recipe: Recipe, seed: int) -> Network:
    """versions: for each song, its examples. An epoch shows one version of every song."""
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    first = versions[0][0]
    network = Network(
        first.frames.shape[1], first.links.shape[2], recipe.width, recipe.rounds, recipe.dropout
    )
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=recipe.decay, fused=True)
    steps = recipe.epochs * len(versions) // _SONGS_A_STEP
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, recipe.rate, total_steps=steps + 1, pct_start=0.15
    )
    offsets = random.integers(1 << 16, size=len(versions))
    shown = 0
    for epoch in range(recipe.epochs):
        for song in random.permutation(len(versions)):
            example = versions[song][(offsets[song] + epoch) % len(versions[song])]
            torch.autograd.backward(loss_of(network, example))
            shown += 1
            if shown % _SONGS_A_STEP == 0:
                torch.nn.utils.clip_grad_norm_(network.parameters(), 4.0, foreach=True)
                optimiser.step()
                optimiser.zero_grad()
                schedule.step()
    return network.eval()


def count_priors(songs: Sequence[Song]) -> Priors:
    follows = np.ones((len(ROLES) + 1, len(ROLES) + 1))
    lengths: list[list[float]] = [[] for _ in ROLES]
    for song in songs:
        for before, after in pairwise([-1, *map(role_of, song.parts), -1]):
            follows[before, after] += 1
        for part in song.parts:
            lengths[role_of(part)].append(np.log(max(1.0, part.end - part.start)))
    log_length = np.array([(np.mean(each), np.std(each)) for each in lengths], np.float32)
    return Priors(np.log(follows / follows.sum(1, keepdims=True)).astype(np.float32), log_length)
