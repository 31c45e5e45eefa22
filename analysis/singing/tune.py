"""A sung tune, from its recording or its notes to its bars."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis import limits
from analysis.arrays import Floats
from analysis.audio.decoder import open_audio
from analysis.singing import notes, pitch, rhythm
from analysis.singing.paper import method as paper
from analysis.singing.types import Note, Rhythm, Take

RATE = pitch.RATE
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
    with open_audio(path, limit=limits.SINGING) as decoder:
        return np.concatenate(list(decoder.blocks_at(RATE)))


def hear_take(voice: Floats, method: str) -> Take:
    """voice: mono at RATE."""
    return paper.find_notes(voice, RATE) if method == "paper" else notes.find_notes(voice)


def take_of(given: Sequence[Note]) -> Take:
    """Notes that came with no recording, and so have no curve."""
    return Take(tuple(given), np.empty(0, np.float32), pitch.HOP_S)


def find_tune(take: Take, method: str, *, metre: str | None = None, downbeat_s: float | None = None) -> Tune:
    """The paper's rules take no corrections, so with one the default method finds the bars."""
    corrected = metre is not None or downbeat_s is not None
    if take.remark and not corrected:
        return Tune(take, Rhythm())
    if method == "paper" and not corrected:
        return Tune(take, paper.find_rhythm(take.notes))
    return Tune(take, rhythm.find_rhythm(take.notes, metre=metre, downbeat_s=downbeat_s))
