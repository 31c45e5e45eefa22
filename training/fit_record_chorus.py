"""Fits the two kinds of network that find a record's chorus. Longer training than this only overfits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional
from torch.nn.utils.rnn import pad_sequence

from analysis.arrays import Floats
from analysis.structure.cues import measure_cues, with_cues
from analysis.structure.model import FIRST_BRIEF_NETWORK, chart_model
from analysis.structure.network import CHORUS, ROLES, in_pairs
from analysis.structure.reading import Views
from analysis.structure.records.chorus import KEPT_BY_CORRECTOR, Inputs, inputs_of
from analysis.structure.repeats import FRAME_S, Repeats
from corpus.records import Record
from training.dilated import Dilated, descend
from training.examples import EDGE_WIDTH_S
from training.fit import Recipe
from training.model import Network
from training.record_edits import rearranged, remixed

_VERSIONS = 12  # of each record, the original among them
_SONGS_A_STEP = 4
_EMPHASIS = torch.tensor([1.0, 4.0, 4.0])  # in a chorus, at a start, at an end; edges are rare among frames
_LOSS = torch.tensor([1.0, 4.0, 2.0])
_RETRAINING_EPOCHS, _CORRECTOR_EPOCHS = 8, 20
_CORRECTOR_DILATIONS = (1, 2, 4, 8, 16, 32, 64, 1)


@dataclass(frozen=True)
class Example:
    inputs: Inputs
    truth: Floats  # as `Inputs.charts`, but from 0 to 1


def examples_of(record: Record) -> list[Example]:
    random = np.random.default_rng(list(record.name.encode()))
    edits = (remixed(rearranged(record, random), random) for _ in range(_VERSIONS - 1))
    return [_example(each) for each in (record, *edits)]


def _example(record: Record) -> Example:
    model, views = chart_model().with_records(None), Views.of(record.measured)
    song = Repeats(views.chroma).describe(views.notes)
    logits = model.charts(song)
    cues = measure_cues(record.measured.bands, song, logits)
    time_s = np.arange(len(song.frames))[:, None] * FRAME_S
    starts, ends = record.stops.T
    inside = (starts <= time_s + FRAME_S / 2) & (time_s + FRAME_S / 2 < ends)
    edges = (np.exp(-0.5 * ((time_s - marks) / EDGE_WIDTH_S) ** 2) for marks in (starts, ends))
    truth = np.column_stack([each.max(1, initial=0) for each in (inside, *edges)]).astype(np.float32)
    return Example(inputs_of(record.measured, song, with_cues(logits, cues, model.cue_weights), cues), truth)


def _loss(logits: Tensor, truth: Tensor) -> Tensor:
    """For each frame."""
    return (
        functional.binary_cross_entropy_with_logits(logits, truth, pos_weight=_EMPHASIS, reduction="none")
        @ _LOSS
    )


def retrain(records: Sequence[Sequence[Example]], index: int, seed: int) -> dict[str, Floats]:
    """Let one of the briefly trained chart networks hear the sound as well, at first with no weight on it."""
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    start = dict(chart_model().charts.networks[FIRST_BRIEF_NETWORK + index])
    song = records[0][0].inputs.song
    network = Network(song.frames.shape[1], song.links.shape[2], Recipe.width, Recipe.rounds, dropout=0.12)
    added = (network.first.in_features - start["first.weight"].shape[1]) // 2
    known = song.frames.shape[1] - added
    start["first.weight"] = np.insert(start["first.weight"], np.repeat([known, 2 * known], added), 0, axis=1)
    network.load_state_dict({name: torch.from_numpy(array) for name, array in start.items()})

    def shown() -> Iterator[Example]:
        offsets = random.integers(_VERSIONS, size=len(records))
        for epoch in range(_RETRAINING_EPOCHS):
            for each in random.permutation(len(records)):
                yield records[each][(offsets[each] + epoch) % _VERSIONS]

    def loss_of(example: Example) -> Tensor:
        song = example.inputs.song
        kept = torch.cat([torch.ones(known), functional.dropout(torch.ones(added), 0.2)])
        frames, targets, links = map(torch.from_numpy, (song.frames, song.targets, song.links))
        roles, edges = network(frames * kept, targets, links, song.phrase)[0].tensor_split([len(ROLES)], 1)
        odds = roles[:, CHORUS] - roles[:, torch.arange(len(ROLES)) != CHORUS].logsumexp(1)
        return _loss(torch.column_stack([odds, edges[:, 1:]]), torch.from_numpy(example.truth)).mean()

    examples, steps = shown(), _RETRAINING_EPOCHS * len(records) // _SONGS_A_STEP

    def next_loss() -> Tensor:
        return torch.stack([loss_of(next(examples)) for _ in range(_SONGS_A_STEP)]).sum()

    return descend(network, next_loss, steps=steps, rate=3e-3, decay=0.1, clip=4.0)


def fit_corrector(records: Sequence[Sequence[Example]], seed: int) -> dict[str, Floats]:
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    examples = sorted((each for versions in records for each in versions), key=lambda each: len(each.truth))
    network = Dilated(examples[0].inputs.summary.shape[1], 32, _CORRECTOR_DILATIONS, 6, dropout=0.22)
    with torch.no_grad():
        network.last.weight.zero_()
        network.last.bias.copy_(torch.tensor([0.0, -2.0, -2.0] * 2))

    def padded(rows: Iterator[Floats]) -> Tensor:
        batch = pad_sequence([torch.from_numpy(each) for each in rows], batch_first=True)
        # PyTorch compiles a convolution anew for each length that it meets, which costs more than running it.
        return functional.pad(batch, (0, 0) * (batch.dim() - 2) + (0, -batch.shape[1] % 64))

    def next_loss() -> Tensor:
        # Songs of like length, so that little is padding.
        near = random.integers(len(examples)) + random.integers(-60, 60, _SONGS_A_STEP)
        batch = [examples[each] for each in np.clip(near, 0, len(examples) - 1)]
        present = padded(np.ones(len(each.inputs.summary), np.float32) for each in batch)
        logits = network(padded(each.inputs.summary for each in batch), present)
        logits = logits + KEPT_BY_CORRECTOR * padded(in_pairs(each.inputs.charts) for each in batch)
        truth = padded(in_pairs(each.truth) for each in batch)
        losses = _loss(logits.unflatten(2, (2, 3)), truth.unflatten(2, (2, 3))).mean(2)
        return ((losses * present).sum(1) / present.sum(1)).sum()

    steps = _CORRECTOR_EPOCHS * len(records) // _SONGS_A_STEP
    return descend(network, next_loss, steps=steps, rate=5e-3, decay=0.2, clip=4.0)
