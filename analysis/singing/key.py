"""The key of a sung tune, and the notes that the singer meant."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.singing.types import Note

_LETTERS = "FCGDAEB"  # in fifths
_NEIGHBOURS = 12  # notes on either side that say how flat or sharp the singer is just then
# How well each pitch class fits a key (Krumhansl and Kessler, 1982), from the tonic up.
_PROFILES = {
    "major": (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
    "minor": (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
}


@dataclass(frozen=True)
class Key:
    fifths: int  # sharps in the signature, or flats if negative
    mode: str

    @property
    def name(self) -> str:
        letter, alter = _spelt(self.fifths + (3 if self.mode == "minor" else 0))
        return f"{letter}{'#' * alter}{'b' * -alter} {self.mode}"

    def spell(self, pitch: int) -> tuple[str, int, int]:
        """The letter, the sharps (negative for flats) and the octave that this key would write."""
        flattest = self.fifths - (3 if self.mode == "major" else 2)
        letter, alter = _spelt(flattest + (7 * pitch - flattest) % 12)
        return letter, alter, (pitch - alter) // 12 - 1


def _spelt(fifths_from_c: int) -> tuple[str, int]:
    alter, index = divmod(fifths_from_c + 1, 7)
    return _LETTERS[index], alter


def meant_pitches(notes: Sequence[Note]) -> list[int]:
    """Round each pitch, allowing for a singer who is flat or sharp, or who drifts."""
    if not notes:
        return []
    pitches = np.array([note.pitch for note in notes])
    phases = np.exp(2j * np.pi * pitches) * np.minimum([note.length for note in notes], 0.5)
    nearby = np.convolve(phases, np.hanning(2 * _NEIGHBOURS + 1))[_NEIGHBOURS:-_NEIGHBOURS]
    offsets = np.unwrap(np.angle(nearby + 0.1 * phases.sum() / np.sqrt(len(notes)))) / (2 * np.pi)
    offsets -= np.rint(np.median(offsets))
    return [int(pitch) for pitch in np.clip(np.rint(pitches - offsets), 0, 127)]


def find_key(notes: Sequence[Note]) -> Key | None:
    """None for fewer than three different notes."""
    pitches = np.array(meant_pitches(notes), int)
    if len(set(pitches % 12)) < 3:
        return None
    held = np.bincount(pitches % 12, np.sqrt([note.length for note in notes]), 12)
    _, tonic, mode = max(
        (
            np.corrcoef(held + 1e-9 * np.arange(12), np.roll(profile, tonic))[0, 1]
            + 0.1 * (tonic == pitches[-1] % 12),
            tonic,
            mode,
        )
        for mode, profile in _PROFILES.items()
        for tonic in range(12)
    )
    return Key((7 * (tonic + (3 if mode == "minor" else 0)) + 5) % 12 - 5, mode)
