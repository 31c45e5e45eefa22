"""All that the default method knows of a sound. The tables of records that train it hold the same three."""

from dataclasses import dataclass
from functools import cached_property

from analysis.arrays import Floats
from analysis.structure.beats import band_rises
from analysis.structure.chroma import chroma_of, note_strengths
from analysis.structure.pickup import voice_level
from analysis.structure.spectra import PITCH_HOP_S, Spectra

BAND_ROWS = 4  # rows of `bands` for each row of the rest


@dataclass(frozen=True)
class Measurements:
    """Rows are PITCH_HOP_S apart."""

    notes: Floats  # shape (rows, NOTE_COUNT); see `note_strengths`
    voice: Floats  # shape (rows,); see `voice_level`
    bands: Floats  # shape (BAND_ROWS * rows, bands): power

    @classmethod
    def of(cls, spectra: Spectra) -> "Measurements":
        return cls(note_strengths(spectra.pitch), voice_level(spectra.pitch), spectra.bands)

    @cached_property
    def chroma(self) -> Floats:
        return chroma_of(self.notes)

    @cached_property
    def rises(self) -> Floats:
        return band_rises(self.bands)

    @property
    def length_s(self) -> float:
        return len(self.notes) * PITCH_HOP_S

    def rows(self, first: int, end: int) -> "Measurements":
        bands = self.bands[BAND_ROWS * first : BAND_ROWS * end]
        return Measurements(self.notes[first:end], self.voice[first:end], bands)
