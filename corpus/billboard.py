"""The McGill Billboard chroma tables: reading them, and which songs may be used for what."""

import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.structure.repeats import TABLE_HOP_S

FOLDS = 5
UNSEEN_FOLD = 2  # the one nearest a fifth in size; it trains nothing and chooses nothing
SEEN_FOLDS = tuple(fold for fold in range(FOLDS) if fold != UNSEEN_FOLD)


@dataclass(frozen=True)
class Part:
    start: float
    end: float
    name: str
    letter: str


@dataclass(frozen=True)
class Song:
    chroma: Floats  # shape (rows, 24): bass, then treble
    parts: list[Part]


def fold_of(table: Path) -> int:
    """Depends on the name alone, so it is the same in any folder."""
    return zlib.crc32(table.stem.encode()) % FOLDS


def read_chroma(table: Path) -> Floats:
    with np.load(table) as stored:
        chroma = np.hstack((stored["bass"], stored["treble"])).astype(np.float32) / 16
        step = float(stored["rate"]) * TABLE_HOP_S
    return chroma if abs(step - 1) < 1e-4 else resampled(chroma, step)


def resampled(chroma: Floats, step: float) -> Floats:
    at = np.arange(0, len(chroma) - 1, step)
    before, share = at.astype(int), (at % 1).astype(np.float32)[:, None]
    return chroma[before] * (1 - share) + chroma[before + 1] * share


def read_song(table: Path) -> Song:
    lines = table.with_suffix(".lab").read_text(encoding="utf-8-sig").splitlines()
    rows = [line.split("\t") for line in lines if line.strip()]
    return Song(read_chroma(table), [Part(float(a), float(b), name, letter) for a, b, name, letter in rows])
