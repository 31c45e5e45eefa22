"""Fits the network that hears whether someone is singing.

No record says when. But a sung record's chorus is sung, and an instrumental and a ballad's intro are not.
Invented pieces, where a singer, made up or from vocadito, comes and goes among risers, teach it the moment.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soxr
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn import functional

from analysis.arrays import Floats
from analysis.audio.decoder import open_audio
from analysis.singing import pitch
from analysis.smoothing import moving_mean
from analysis.structure.records.voice_profile import voice_profile
from analysis.structure.spectra import PITCH_HOP_S
from corpus.record_guesses import is_sung
from corpus.records import Record
from training import singer
from training.dilated import Dilated, descend
from training.invented_pieces import RATE, measure, play_piece
from training.record_edits import spliced

INVENTED_PIECES = 180

_INTRO_S, _LATE_CHORUS_S = 7.0, 30.0  # a sung song whose chorus comes this late opens with no voice
_CROP_ROWS = 64
# For each kind of example and whether it is sung, how many crops of a batch it has.
_CROPS = {("song", 1): 16, ("instrumental", 0): 13, ("song", 0): 3, ("invented", 1): 7, ("invented", 0): 5}


@dataclass(frozen=True)
class Example:
    kind: str
    profile: Floats
    sung: Floats  # for each row: 1, 0, or NaN where it is not known


def examples_of(record: Record) -> list[Example]:
    if is_sung(record) is None:
        return []
    if not is_sung(record):  # these are few, so each is also shown at other tempos
        speeds = (0.89, 0.95, 1.06, 1.12)
        versions = [record, *(spliced(record, [(0.0, record.measured.length_s)], speed) for speed in speeds)]
        return [
            Example("instrumental", voice_profile(v.measured), np.zeros(len(v.measured.notes)))
            for v in versions
        ]
    time_s = np.arange(len(record.measured.notes)) * PITCH_HOP_S
    sung = np.full(len(time_s), np.nan)
    for start, end in record.stops:
        sung[(start < time_s) & (time_s < end - 1)] = 1
    if record.kind == "sung" and record.stops[0, 0] > _LATE_CHORUS_S:
        sung[time_s < _INTRO_S] = 0
    return [Example("song", voice_profile(record.measured), sung)]


def read_takes(folder: Path) -> list[Floats]:
    """The unaccompanied singing that may train shipped weights, at RATE."""
    takes = []
    for file in sorted(folder.glob("vocadito-*.ogg")):
        with open_audio(file) as decoder:
            takes.append(np.concatenate(list(decoder.blocks_at(RATE))))
    return takes


def invented_example(takes: Sequence[Floats], seed: int) -> Example:
    random = np.random.default_rng([seed, 1])
    samples, _ = play_piece(random, 24.0)
    level = samples.std()
    for _ in range(2):
        riser = level * random.uniform(0.3, 1.5) * _riser(random)
        first = random.integers(len(samples) - len(riser))
        samples[first : first + len(riser)] += riser
    length_s = random.uniform(5, 9)
    if seed % 3:
        voice = soxr.resample(singer.perform(seed, length_s).samples, pitch.RATE, RATE)
    else:
        take = soxr.resample(takes[int(random.integers(len(takes)))], random.uniform(0.8, 1.6), 1)
        voice = take[random.integers(max(1, len(take) - round(length_s * RATE))) :][: round(length_s * RATE)]
    alone = np.zeros(len(samples))
    alone[random.integers(len(samples) - len(voice)) :][: len(voice)] = voice / voice.std()
    measured = measure(samples + level * random.uniform(0.5, 1.6) * alone)
    hop = round(PITCH_HOP_S * RATE)
    power = moving_mean(np.square(alone), 2 * hop)[::hop][: len(measured.notes)]
    sung = np.where(power > 0.15, 1.0, np.where(power > 0, np.nan, 0.0))  # a breath is neither
    return Example("invented", voice_profile(measured), sung)


def _riser(random: Generator) -> Floats:
    """A swell of noise, of a climbing tone, or of both."""
    rise = np.linspace(0, 1, round(random.uniform(0.8, 4) * RATE))
    hz = random.uniform(100, 500) * random.uniform(2, 6) ** rise
    phase = 2 * np.pi * np.cumsum(hz) / RATE
    tone = sum(np.sin(n * phase) / n * (n * hz < RATE / 2) for n in range(1, random.integers(2, 8)))
    noisy = random.choice([0, 0.5, 1])
    return rise ** random.uniform(0, 2) * (noisy * random.normal(size=len(rise)) + (1 - noisy) * tone)


def fit_voice(examples: Sequence[Example], seed: int) -> dict[str, Floats]:
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    profile = np.vstack([each.profile for each in examples])
    sung = np.concatenate([each.sung for each in examples]).astype(np.float32)
    kinds = np.repeat([each.kind for each in examples], [len(each.sung) for each in examples])
    pools = [
        (np.flatnonzero((kinds == kind) & (sung == value)), count) for (kind, value), count in _CROPS.items()
    ]
    network = Dilated(profile.shape[1], 24, (1, 2, 4, 8), 1, dropout=0.15)

    def next_loss() -> Tensor:
        middles = np.concatenate([random.choice(pool, count) for pool, count in pools])
        rows = np.clip(middles[:, None] + np.arange(_CROP_ROWS) - _CROP_ROWS // 2, 0, len(sung) - 1)
        truth = torch.from_numpy(sung[rows])
        known = ~truth.isnan()
        logits = network(torch.from_numpy(profile[rows]))[..., 0]
        return functional.binary_cross_entropy_with_logits(logits[known], 0.03 + 0.94 * truth[known])

    return descend(network, next_loss, steps=1100, rate=1e-2, decay=0.2, clip=1.0)
