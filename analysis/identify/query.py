"""A clip made ready for matching: dense landmarks to propose songs, and a map of evidence to test them."""

from functools import cached_property

import numpy as np
import soxr

from analysis.arrays import Floats, Framer
from analysis.identify import spectrum
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.landmarks import Landmarks, pair_peaks
from analysis.identify.spectrum import BINS, BLOCK_FRAMES, FRAME, HOP, RATE, smoothed

_PHASES = 2  # the clip's frames fall anywhere between the song's, so it is framed twice
_FINE_PHASES = 8
_MOST_DETAIL = 2.5  # nepers above its neighbours: no one cell may count for more
_MASK_PENALTY = 0.3  # salience that a peak loses for each neper of masking
_MASK_SLOPE = 0.5  # evidence fades as exp(-slope * masking)
_FLOOR_QUANTILE = 0.25
_FLOOR_FRAMES = 256


class Query:
    """samples: mono, at `rate` Hz."""

    def __init__(self, samples: Floats, rate: float) -> None:
        self._samples = soxr.resample(np.ascontiguousarray(samples, np.float32), rate, RATE, "MQ")
        self._samples /= max(1e-4, float(np.abs(self._samples).max(initial=0)))  # faint is not silent
        self.phases = [Phase(self._samples, lead) for lead in range(0, HOP, HOP // _PHASES)]
        self.frame_count = self.phases[0].frame_count

    @cached_property
    def fine_phases(self) -> list["Phase"]:
        """Framings 4 ms apart."""
        return [Phase(self._samples, lead) for lead in range(0, HOP, HOP // _FINE_PHASES)]

    def landmarks(self, first_frame: int, end_frame: int, peaks_a_block: int) -> Landmarks:
        parts = [phase.landmarks(first_frame, end_frame, peaks_a_block) for phase in self.phases]
        return Landmarks(*(np.concatenate(column) for column in zip(*parts, strict=True)))


class Phase:
    """One framing of a clip. Its first frame is centred `lead` samples before the clip begins."""

    def __init__(self, samples: Floats, lead: int) -> None:
        self.lead_s = lead / RATE
        framer = Framer(FRAME, HOP, lead=FRAME // 2 + lead)
        self._levels = spectrum.levels_of(np.concatenate((framer.feed(samples), framer.flush())))
        self.frame_count = len(self._levels)
        envelope = smoothed(self._levels, 12, axis=1)
        self._masking = _masking(envelope)
        steady = np.log(spectrum.steadied(np.exp(self._levels)))
        detail = np.clip(steady - smoothed(steady, 4, axis=1), 0, _MOST_DETAIL)
        weights = np.exp(-_MASK_SLOPE * self._masking)
        # What lasts is shared with every song in the same key, and what is broad with every drum beat.
        detail -= smoothed(detail * weights, 16, axis=0) / smoothed(weights, 16, axis=0)
        detail -= smoothed(detail, 12, axis=1)
        self._evidence: Floats = detail * weights  # shape (frames, BINS), near 0 on average

    def landmarks(self, first_frame: int, end_frame: int, peaks_a_block: int) -> Landmarks:
        levels = self._levels[first_frame:end_frame]
        values = spectrum.salience(levels)
        frames, bins = spectrum.local_peaks(levels, values)
        strengths = values[frames, bins] - _MASK_PENALTY * self._masking[frames + first_frame, bins]
        kept = spectrum.ranks_within(frames // (2 * BLOCK_FRAMES), strengths) < 2 * peaks_a_block
        return pair_peaks(frames[kept] + first_frame, bins[kept])

    def evidence_for(self, song: Fingerprint, frame: int) -> Floats:
        """With the clip laid at a frame of the song: the evidence under each of the song's peaks."""
        peaks = song.between(frame, frame + self.frame_count)
        return self._evidence[song.frames[peaks] - frame, song.bins[peaks]]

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
        backwards = np.ascontiguousarray(self._evidence[::-1].T)
        for first in range(first_frame, end_frame + length, length):
            peaks = song.between(first, min(first + length, end_frame + length - 1))
            peak_map = np.zeros((length, BINS), np.float32)
            peak_map[song.frames[peaks] - first, song.bins[peaks]] = 1
            # Rows read one cell short slide to the right, which turns the diagonals into columns.
            products = np.zeros((length, 2 * length), np.float32)
            products[:, :length] = peak_map @ backwards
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
