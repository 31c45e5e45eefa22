"""Trains resources/note-model.npz on made-up singers alone: python -m training.train_notes CACHE_FOLDER"""

import argparse
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from analysis.arrays import Floats
from analysis.singing.note_cues import measure_cues
from analysis.singing.note_network import SHIPPED
from analysis.singing.pitch import HOP_S, track_pitch
from training.model import NoteNetwork
from training.singer import perform
from training.store_outputs import store_outputs

_WIDTH, _BATCH, _CROP = 40, 16, 250  # channels, examples, frames
_ONSET_SPREAD_S = 0.015


def example(seed: int, cache: Path) -> Floats:
    """A row a frame: the cues, then the two answers."""
    path = cache / f"{seed}.npy"
    if not path.exists():
        take = perform(seed)
        cues = measure_cues(take.samples, track_pitch(take.samples))
        times = np.arange(len(cues))[:, None] * HOP_S
        begins = np.exp(-0.5 * ((times - take.notes[:, 0]) / _ONSET_SPREAD_S) ** 2).max(1)
        within = ((times >= take.notes[:, 0]) & (times < take.notes[:, 1])).any(1)
        np.save(path, np.column_stack((cues, begins, within)).astype(np.float16))
    return np.asarray(np.load(path), np.float32)


def train(examples: list[Floats], steps: int) -> NoteNetwork:
    torch.manual_seed(0)
    rng, network = np.random.default_rng(0), NoteNetwork(examples[0].shape[1] - 2, _WIDTH)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, total_steps=steps, pct_start=0.1)
    for _ in range(steps):
        chosen = [examples[index] for index in rng.integers(len(examples), size=_BATCH)]
        batch = torch.from_numpy(
            np.stack([rows[rng.integers(len(rows) - _CROP) :][:_CROP] for rows in chosen])
        )
        # Real voices are made of other vowels and microphones, so no cue's exact size may matter.
        cues = batch[..., :-2] * (1 + 0.15 * torch.randn(_BATCH, 1, batch.shape[2] - 2))
        with torch.autocast("cpu", torch.bfloat16):
            odds = network(cues)
        losses = functional.binary_cross_entropy_with_logits(odds.float(), batch[..., -2:], reduction="none")
        optimiser.zero_grad()
        torch.autograd.backward((losses * torch.tensor([1, 0.25])).mean())
        nn.utils.clip_grad_norm_(network.parameters(), 0.3)
        optimiser.step()
        schedule.step()
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cache", type=Path, help="keeps the measured takes; empty it when the singer or a cue changes"
    )
    parser.add_argument("--out", type=Path, default=SHIPPED)
    parser.add_argument("--takes", type=int, default=600)
    parser.add_argument("--steps", type=int, default=2500)
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(1)
    network = train([example(seed, options.cache) for seed in range(options.takes)], options.steps)
    np.savez_compressed(
        options.out, **{name: value.half().numpy() for name, value in network.state_dict().items()}
    )
    store_outputs()


if __name__ == "__main__":
    main()
