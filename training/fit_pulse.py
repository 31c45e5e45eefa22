"""Fits the network that hears beats, downbeats and the tempo."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import torch
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from analysis.arrays import Floats
from analysis.structure.records.pulse import BEAT_OUTPUTS, TEMPO_CLASSES_BPM
from analysis.structure.records.pulse_profile import pulse_profile
from analysis.structure.spectra import BAND_HOP_S
from corpus.record_guesses import with_guessed_beats
from corpus.records import Record
from training.dilated import Dilated, descend
from training.invented_pieces import invent_piece
from training.record_edits import as_waltz, remixed, spliced

INVENTED_PIECES = 260

_CHART_LEAD_S = 0.027  # a chart's beats come this much before the onsets in the decoded sound
_VERSIONS, _VERSION_S = 10, 70.0
_SLOW_BPM, _SLOW_WEIGHT = 112, 2.0  # slow records are few here, but not among listeners' music
_INVENTED_SHARE = 0.18
_BEAT_WIDTH_S, _TEMPO_WIDTH_OCTAVES = 0.028, 0.07
_DILATIONS = (1, 2, 4, 8, 16, 32, 64, 1, 3, 9, 27)
_STEPS, _BATCH, _CROP_STEPS = 3000, 6, 400  # a crop lasts 19 s


@dataclass(frozen=True)
class Example:
    profile: NDArray[np.float16]
    # For each row: a beat, from 0 to 1; the nearest is a downbeat; it is labelled; log2 of the tempo.
    truth: Floats


def examples_of(record: Record) -> list[Example]:
    """The record itself, a waltz of it, slow versions if it is fast, and some near its own tempo."""
    if len(record.beats):
        record = replace(record, beats=np.add(record.beats, (_CHART_LEAD_S, 0)))
    elif not len((record := with_guessed_beats(record)).beats):
        return []
    random = np.random.default_rng(list(record.name.encode()))
    bpm, versions = 60 / np.median(np.diff(record.beats[:, 0])), [record]
    for index in range(1, _VERSIONS):
        source = as_waltz(record, random) if index == 1 and record.beats[:, 1].max() == 4 else record
        wanted_bpm = bpm * np.exp(random.uniform(-0.25, 0.18))
        if index in (2, 3) and bpm > _SLOW_BPM:
            wanted_bpm = random.uniform(max(66, bpm / 2.2), max(105, bpm / 2))
        speed = float(np.clip(wanted_bpm, 52, 245) / bpm)
        length_s = min(source.measured.length_s, _VERSION_S * speed)
        start_s = random.uniform(0, source.measured.length_s - length_s)
        versions.append(remixed(spliced(source, [(start_s, start_s + length_s)], speed), random))
    return [_example(each) for each in versions]


def invented_example(seed: int) -> Example:
    return _example(invent_piece(seed))


def _example(record: Record) -> Example:
    times, places = record.beats.T
    time_s = np.arange(len(record.measured.bands)) * BAND_HOP_S
    after = np.clip(np.searchsorted(times, time_s), 1, len(times) - 1)
    nearest = after - (time_s - times[after - 1] < times[after] - time_s)
    beat_s = np.median(sliding_window_view(np.pad(np.diff(times), 2, "edge"), 5), 1)
    truth = (
        np.exp(-0.5 * ((time_s - times[nearest]) / _BEAT_WIDTH_S) ** 2),
        places[nearest] == 1,
        (times[0] - 0.1 < time_s) & (time_s < times[-1] + 0.1),
        np.log2(60 / beat_s[after - 1]),
    )
    return Example(
        pulse_profile(record.measured).astype(np.float16), np.column_stack(truth).astype(np.float32)
    )


def fit_pulse(
    records: Sequence[Sequence[Example]], invented: Sequence[Example], seed: int
) -> dict[str, Floats]:
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    real = [each for versions in records for each in versions]
    slow = [np.median(versions[0].truth[:, 3]) < np.log2(_SLOW_BPM) for versions in records for _ in versions]
    shares = np.where(slow, _SLOW_WEIGHT, 1.0)
    shares = np.append(
        shares * (1 - _INVENTED_SHARE) / shares.sum(), [_INVENTED_SHARE / len(invented)] * len(invented)
    )
    examples = [*real, *invented]
    outputs = BEAT_OUTPUTS + len(TEMPO_CLASSES_BPM)
    network = Dilated(real[0].profile.shape[1], 48, _DILATIONS, outputs, dropout=0.1)

    def next_loss() -> Tensor:
        profiles, truths = [], []
        for index in random.choice(len(examples), _BATCH, p=shares):
            first = random.integers(len(examples[index].profile) - _CROP_STEPS)
            profiles.append(examples[index].profile[first : first + _CROP_STEPS])
            truths.append(examples[index].truth[2 * first : 2 * (first + _CROP_STEPS)])
        return _loss(
            network(torch.from_numpy(np.stack(profiles)).float()), torch.from_numpy(np.stack(truths))
        )

    return descend(network, next_loss, steps=_STEPS, rate=6e-3, decay=0.1, clip=1.0)


def _loss(outputs: Tensor, truth: Tensor) -> Tensor:
    beat, downbeat, labelled, octaves = truth.unbind(2)
    heard_beat, heard_downbeat = outputs[..., :BEAT_OUTPUTS].reshape(len(truth), -1, 2).unbind(2)
    binary = functional.binary_cross_entropy_with_logits
    classes = torch.from_numpy(np.log2(TEMPO_CLASSES_BPM)).float()
    tempo = torch.softmax(-0.5 * ((octaves[:, ::16, None] - classes) / _TEMPO_WIDTH_OCTAVES) ** 2, 2)
    tempo_loss = -(tempo * outputs[:, ::8, BEAT_OUTPUTS:].log_softmax(2)).sum(2) * labelled[:, ::16]
    return (
        binary(heard_beat, beat, labelled, pos_weight=torch.tensor(2.0))
        + 0.6 * binary(heard_downbeat, downbeat, labelled * beat) / (labelled * beat).mean()
        + 0.15 * tempo_loss.mean()
    )
