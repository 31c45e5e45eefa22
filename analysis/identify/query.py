"""A clip made ready for matching: dense landmarks to propose songs, and a map of evidence to test them."""

import math
from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from analysis.arrays import Floats, Ints
from analysis.identify import spectrum
from analysis.identify.change import PLAIN, Change
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.landmarks import Landmarks, pair_peaks
from analysis.identify.spectrum import BINS, BLOCK_FRAMES, FRAME, HOP, HOP_S, RATE, smoothed

_PHASES = 2  # the clip's frames fall anywhere between the song's, so it is framed twice
_FINE_PHASES = 8
_MOST_DETAIL = 2.5  # nepers above its neighbours: no one cell may count for more
_MASK_PENALTY = 0.3  # salience that a peak loses for each neper of masking
_FLOOR_QUANTILE = 0.25
_FLOOR_FRAMES = 256


class Hearing(NamedTuple):
    """How a spectrogram becomes evidence."""

    blend: tuple[float, ...]  # each frame's magnitudes are these parts of the one before, itself, and so on
    detail_bins: int  # on either side, which a cell must stand out from
    least_detail: float  # nepers
    lasting_frames: int  # on either side
    mask_slope: float  # evidence fades as exp(-slope * masking)
    bass_bins: int  # evidence fades below this


NEAR = Hearing((0.25, 0.5, 0.25), 4, 0.0, 16, 0.5, 0)
# Through a small loudspeaker and an echo, a note comes late and long, and without its bass.
DISTANT = Hearing((0.12, 0.22, 0.22, 0.18, 0.12, 0.08, 0.06), 8, -1.0, 40, 0.2, 80)


class Query:
    """samples: mono, at `rate` Hz. With a `change` undone, its frames and bins are the song's."""

    def __init__(self, samples: Floats, rate: float, change: Change = PLAIN, phases: int = _PHASES) -> None:
        self.change = change
        self._samples = soxr.resample(
            np.ascontiguousarray(samples, np.float32), rate / change.pitch, RATE, "MQ"
        )
        self._samples /= max(1e-4, float(np.abs(self._samples).max(initial=0)))  # faint is not silent
        self.phases = self._framings(phases)
        self.frame_count = self.phases[0].frame_count

    @cached_property
    def fine_phases(self) -> list["Phase"]:
        """Framings 4 ms apart."""
        return self._framings(_FINE_PHASES)

    def undone(self, change: Change, phases: int = _PHASES) -> "Query":
        return Query(self._samples, RATE * self.change.pitch, change, phases)

    def heard_as(self, hearing: Hearing) -> "Query":
        other = copy(self)
        other.phases = [phase.heard_as(hearing) for phase in self.phases]
        return other

    def _framings(self, count: int) -> list["Phase"]:
        hop = HOP * self.change.pitch / self.change.speed
        return [Phase(self._samples, hop, number / count) for number in range(count)]

    def landmarks(self, first_frame: int, end_frame: int, peaks_a_block: int) -> Landmarks:
        parts = [phase.landmarks(first_frame, end_frame, peaks_a_block) for phase in self.phases]
        return Landmarks(*(np.concatenate(column) for column in zip(*parts, strict=True)))


class Phase:
    """One framing of a clip, every `hop` samples. Its first frame is centred `lead` hops before the clip."""

    def __init__(self, samples: Floats, hop: float, lead: float) -> None:
        self.lead_s = lead * HOP_S
        self.frame_count = math.ceil(len(samples) / hop)
        padded = np.pad(samples, (FRAME // 2 + round(lead * hop), FRAME))
        starts = np.rint(np.arange(self.frame_count) * hop).astype(np.int64)
        self._levels = spectrum.levels_of(sliding_window_view(padded, FRAME)[starts])

    @cached_property
    def evidence(self) -> Floats:
        """Shape (frames, BINS), near 0 on average."""
        return self._evidence(NEAR)

    def heard_as(self, hearing: Hearing) -> "Phase":
        other = copy(self)
        other.evidence = self._evidence(hearing)
        return other

    def _evidence(self, hearing: Hearing) -> Floats:
        magnitudes = np.pad(np.exp(self._levels), ((1, len(hearing.blend)), (0, 0)), "edge")
        parts = (part * magnitudes[late : late + self.frame_count] for late, part in enumerate(hearing.blend))
        steady = np.log(sum(parts))
        detail = np.clip(
            steady - smoothed(steady, hearing.detail_bins, axis=1), hearing.least_detail, _MOST_DETAIL
        )
        weights, lasting = np.exp(-hearing.mask_slope * self._masking), hearing.lasting_frames
        # What lasts is shared with every song in the same key, and what is broad with every drum beat.
        detail -= smoothed(detail * weights, lasting, axis=0) / smoothed(weights, lasting, axis=0)
        detail -= smoothed(detail, 12, axis=1)
        weights[:, : hearing.bass_bins] *= np.linspace(0, 1, hearing.bass_bins, endpoint=False) ** 2
        return detail * weights

    @cached_property
    def _masking(self) -> Floats:
        return _masking(smoothed(self._levels, 12, axis=1))

    def landmarks(self, first_frame: int, end_frame: int, peaks_a_block: int) -> Landmarks:
        return pair_peaks(*self._peaks(first_frame, end_frame, peaks_a_block))

    def exact_peaks(self, peaks_a_block: int) -> tuple[Floats, Floats]:
        """Their frames, and their bins to a fraction of one."""
        frames, bins = self._peaks(0, self.frame_count, peaks_a_block)
        below, at, above = (self._levels[frames, np.minimum(bins + step, BINS - 1)] for step in (-1, 0, 1))
        fractions = (above - below) / (2 * np.maximum(2 * at - below - above, 1e-3))
        return frames.astype(np.float64), bins + fractions.clip(-0.5, 0.5)

    def _peaks(self, first_frame: int, end_frame: int, peaks_a_block: int) -> tuple[Ints, Ints]:
        levels = self._levels[first_frame:end_frame]
        values = spectrum.salience(levels)
        frames, bins = spectrum.local_peaks(levels, values)
        strengths = values[frames, bins] - _MASK_PENALTY * self._masking[frames + first_frame, bins]
        kept = spectrum.ranks_within(frames // (2 * BLOCK_FRAMES), strengths) < 2 * peaks_a_block
        return frames[kept] + first_frame, bins[kept]

    def evidence_for(self, song: Fingerprint, frame: int) -> Floats:
        """With the clip laid at a frame of the song: the evidence under each of the song's peaks."""
        peaks = song.between(frame, frame + self.frame_count)
        return self.evidence[song.frames[peaks] - frame, song.bins[peaks]]

    def peaks_shared(self, song: Fingerprint, frame: int) -> int:
        """How many of the song's peaks the clip has in the very same cell: a finer test than evidence."""
        peaks = song.between(frame, frame + self.frame_count)
        return int(self._peak_map[song.frames[peaks] - frame, song.bins[peaks]].sum())

    @cached_property
    def _peak_map(self) -> Floats:
        peak_map = np.zeros_like(self._levels)
        peak_map[spectrum.local_peaks(self._levels, spectrum.salience(self._levels))] = 1
        return peak_map

    def sums_along(self, song: Fingerprint, first_frame: int, end_frame: int) -> Floats:
        """The sum of the evidence under the song's peaks, with the clip laid at each of these frames."""
        length = self.frame_count
        sums = np.zeros(end_frame - first_frame + 2 * length, np.float32)
        backwards = np.ascontiguousarray(self.evidence[::-1].T)
        for first in range(first_frame, end_frame + length, length):
            peaks = song.between(first, min(first + length, end_frame + length - 1))
            rows, bins = song.frames[peaks] - first, song.bins[peaks]
            # Rows read one cell short slide to the right, which turns the diagonals into columns.
            products = np.zeros((length, 2 * length), np.float32)
            ranks = np.arange(len(rows)) - np.searchsorted(rows, rows)
            for rank in range(int(ranks.max(initial=-1)) + 1):  # one peak of each frame at a time
                own = ranks == rank
                products[rows[own], :length] += backwards[bins[own]]
            diagonals = products.ravel()[:-length].reshape(length, -1).sum(axis=0)
            target = sums[first - first_frame : first - first_frame + len(diagonals)]
            target += diagonals[: len(target)]
        return sums[length - 1 : length - 1 + end_frame - first_frame]


def sigmas_of(evidence: Floats) -> float:
    """How many standard deviations the sum is above chance, if every peak were independent."""
    return float(evidence.sum() / np.sqrt(np.square(evidence).sum() + 1e-6))


def _masking(envelope: Floats) -> Floats:
    """How far each cell is above its band's level in the pauses (nepers): a voice, probably, if far."""
    parts = np.array_split(envelope, max(1, round(len(envelope) / _FLOOR_FRAMES)))
    return np.concatenate([np.maximum(part - _floor(part), 0) for part in parts])


def _floor(envelope: Floats) -> Floats:
    audible = envelope[envelope.max(axis=1) > 1]  # digital silence is no pause in which music shows
    rows = audible if len(audible) else envelope
    return np.asarray(np.sort(rows, axis=0)[int(_FLOOR_QUANTILE * len(rows))])
