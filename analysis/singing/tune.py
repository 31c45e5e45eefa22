"""A sung tune, from its recording or its notes to its bars."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis import limits
from analysis.arrays import Floats, Resampler
from analysis.audio import open_audio
from analysis.singing import notes, paper, rhythm
from analysis.singing.types import Note, Rhythm, Take

RATE = 16000
LONGEST_S = limits.SINGING.seconds


@dataclass(frozen=True)
class Tune:
    take: Take
    rhythm: Rhythm

    @property
    def remark(self) -> str:
        return self.take.remark or self.rhythm.remark


def read_voice(path: Path) -> Floats:
    """Mono at RATE."""
    parts: list[Floats] = []
    with open_audio(path, limit=limits.SINGING) as decoder:
        for block in decoder.blocks():
            if not parts:
                resampler = Resampler(decoder.rate, RATE)
            parts.append(resampler.feed(block))
    return np.concatenate([*parts, resampler.flush()])


def hear_take(voice: Floats, method: str) -> Take:
    return paper.find_notes(voice, RATE) if method == "paper" else notes.find_notes(voice, RATE)


def take_of(given: Sequence[Note]) -> Take:
    return Take(tuple(given), np.empty(0, np.float32), 0.01)


def find_tune(take: Take, method: str, *, metre: str | None = None, downbeat_s: float | None = None) -> Tune:
    """The paper's rules take no corrections, so with one the default method finds the bars."""
    corrected = metre is not None or downbeat_s is not None
    if take.remark and not corrected:
        return Tune(take, Rhythm())
    if method == "paper" and not corrected:
        return Tune(take, paper.find_rhythm(take.notes))
    return Tune(take, rhythm.find_rhythm(take.notes, metre=metre, downbeat_s=downbeat_s))
