"""The tables of real records: reading them with their labels, and which may be used for what."""

import csv
import re
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from analysis.structure.measurements import Measurements
from player.files.text_files import read_text, split_lines

FOLDS = 5
UNSEEN_FOLD = 4  # no figure of it was looked at until every setting was fixed
SEEDS = (0, 1, 2)  # of the cross-validation

Times = NDArray[np.float64]

_GUESTS = re.compile(r" (feat|ft|with|join)\b|[&,(\[]")
_SAME_CHORUS_GAP_S = 1.0
_LARGEST_TEXT_BYTES = 4 << 20


@dataclass(frozen=True)
class Record:
    name: str  # begins with its kind: sung, game or cut
    fold: int  # an artist's records share one
    measured: Measurements
    choruses: Times  # rows of start and end, as labelled
    beats: Times  # rows of a time and the beat's place in its bar, from 1; none where they are not labelled

    @property
    def kind(self) -> str:
        return self.name.partition("-")[0]

    @property
    def stops(self) -> Times:
        """The choruses, with those that run on from one another joined."""
        apart = self.choruses[1:, 0] - self.choruses[:-1, 1] >= _SAME_CHORUS_GAP_S
        if not len(self.choruses):
            return self.choruses
        return np.column_stack((self.choruses[[True, *apart], 0], self.choruses[[*apart, True], 1]))


def read_records(folder: Path) -> list[Record]:
    rows = csv.DictReader(_lines(folder / "CREDITS.tsv"), delimiter="\t", quoting=csv.QUOTE_NONE)
    return [_read(folder / row["file"], _fold_of(row["artist"])) for row in rows]


def fold_model_file(folder: Path, left_out: int, seed: int) -> Path:
    return folder / f"without-fold-{left_out}-seed-{seed}.npz"


def _fold_of(artist: str) -> int:
    lead = _GUESTS.split(artist.lower())[0].strip()
    return zlib.crc32(lead.encode()) % FOLDS


def _read(table: Path, fold: int) -> Record:
    with np.load(table) as stored:
        notes, voice, bands = (stored[name].astype(np.float32) for name in ("notes", "voice", "bands"))
    measured = Measurements(notes / 8, voice / 4, 10 ** (bands / 20 - 10))
    choruses, beats = (_pairs(table.with_suffix(suffix)) for suffix in (".lab", ".beats"))
    return Record(table.stem, fold, measured, choruses, beats)


def _pairs(path: Path) -> Times:
    """The first two numbers of each line, in order; none if there is no such file."""
    lines = _lines(path) if path.exists() else []
    return np.array(sorted(tuple(map(float, line.split()[:2])) for line in lines)).reshape(-1, 2)


def _lines(path: Path) -> list[str]:
    return [line for line in split_lines(read_text(path, _LARGEST_TEXT_BYTES).content) if line.strip()]
