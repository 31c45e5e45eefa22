"""Makes plausible other versions of a record's table: cut differently, at another tempo, mixed otherwise."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.measurements import BAND_ROWS, Measurements
from analysis.structure.spectra import BAND_HOP_S, PITCH_HOP_S
from corpus.records import Record, Times

_SHORTEST_CHORUS_S = 4.0  # less than this is a scrap that a cut left behind
_SHORTEST_EDIT_S = 60.0
_WHOLE_SONG_S = 140.0
_BEFORE_BEAT_S = 0.04  # a cut here leaves the attack whole


def spliced(record: Record, spans: Sequence[tuple[float, float]], speed: float = 1.0) -> Record:
    """The spans, in seconds, played one after another at `speed` and in the same key."""
    lengths = np.array([end - start for start, end in spans])
    begins = np.cumsum(lengths) - lengths
    shifts = np.array([start for start, _ in spans]) - begins

    def resampled(rows: Floats, hop_s: float, count: int) -> Floats:
        time_s = np.arange(count) * hop_s * speed
        at = np.clip(
            (time_s + shifts[np.searchsorted(begins, time_s, "right") - 1]) / hop_s, 0, len(rows) - 1.001
        )
        before, share = at.astype(int), (at % 1).astype(np.float32)
        return (rows[before].T * (1 - share) + rows[before + 1].T * share).T

    measured, count = record.measured, int(lengths.sum() / speed / PITCH_HOP_S)
    notes, voice = (resampled(rows, PITCH_HOP_S, count) for rows in (measured.notes, measured.voice))
    bands = np.square(resampled(np.sqrt(measured.bands), BAND_HOP_S, BAND_ROWS * count))
    choruses, beats = [], []
    for (start, end), shift in zip(spans, shifts, strict=True):
        choruses.append(np.clip(record.choruses, start, end) - shift)
        beats.append(record.beats[(record.beats[:, 0] >= start) & (record.beats[:, 0] < end)] - (shift, 0))
    kept = np.vstack(choruses)
    kept = kept[kept[:, 1] - kept[:, 0] >= _SHORTEST_CHORUS_S] / speed
    return replace(
        record, measured=Measurements(notes, voice, bands), choruses=kept, beats=np.vstack(beats) / (speed, 1)
    )


def rearranged(record: Record, random: Generator) -> Record:
    """Another running order and tempo, so that a chorus cannot be told by where it lies."""
    spans = _running_order(record.stops, record.measured.length_s, random)
    if sum(end - start for start, end in spans) < _SHORTEST_EDIT_S:
        spans = [(0.0, record.measured.length_s)]
    return spliced(record, spans, float(np.exp(random.uniform(-0.22, 0.14))))


def _running_order(stops: Times, length_s: float, random: Generator) -> list[tuple[float, float]]:
    first = random.uniform(0, min(15, stops[0, 0] / 2))
    last = length_s - random.uniform(0, min(15, length_s - stops[-1, 1]))
    luck = random.random()
    if luck < 0.3:
        return [(first, last)]
    early, late = np.sort(random.integers(len(stops), size=2))
    if length_s > _WHOLE_SONG_S:
        if luck < 0.65 and early < late:  # a radio edit: from the end of one chorus to that of a later one
            return [(first, stops[early, 1]), (stops[late, 1], last)]
        if luck < 0.8:
            return [(first, min(last, stops[late, 1] + random.uniform(0, 25)))]
        return [(stops[early, random.integers(2)], last)] if early < len(stops) - 1 else [(first, last)]
    start, end = stops[-1]
    again = stops[-2, 1] if len(stops) > 1 and start - stops[-2, 1] > 25 else random.uniform(0, start / 2)
    if luck < 0.6:  # a short cut becomes a whole song
        return [(first, end), (again, last)]
    if luck < 0.75:  # it opens with the chorus
        return [(start, end), (again, last)]
    return [(first, last), (again, max(again + 1, random.uniform(again, start)))]  # it goes on after it


def remixed(record: Record, random: Generator) -> Record:
    """Other dynamics and tone, and enough noise that no repeat is exact."""
    measured = record.measured
    count = len(measured.notes)

    def drift(columns: int, rows: int) -> Floats:
        return moving_mean(random.standard_normal((count, columns), np.float32), rows) * np.float32(rows**0.5)

    decibels = 10 * np.log10(measured.bands[::BAND_ROWS] + 1e-5 * measured.bands.mean())
    slow = moving_mean(decibels, 32)
    # Some records are no louder in the chorus than in the verse, and some much louder.
    gain = random.uniform(-0.7, 0.3) * np.maximum(slow - np.median(slow, 0), -12)
    tilts = np.cos(np.linspace(0, np.pi, decibels.shape[1]) * np.arange(4)[:, None], dtype=np.float32)
    gain += (random.uniform(0, 0.8) * drift(4, 120) + random.normal(0, 3, 4).astype(np.float32)) @ tilts
    bands = measured.bands * np.repeat(10 ** (gain / 10), BAND_ROWS, 0)
    notes = np.maximum(
        0, measured.notes + np.float32(random.uniform(0.05, 0.3)) * drift(measured.notes.shape[1], 3)
    )
    notes = np.roll(notes, random.integers(-2, 3), 1)
    voice = measured.voice + gain[:, 10:22].mean(1) + np.float32(random.uniform(0, 0.8)) * drift(1, 3)[:, 0]
    return replace(record, measured=Measurements(notes, voice, bands.astype(np.float32)))


def as_waltz(record: Record, random: Generator) -> Record:
    """Cut one beat out of every bar of four."""
    times, places = record.beats.T
    dropped = random.integers(2, 5)
    gaps = np.flatnonzero(places[:-1] == dropped)
    edges = np.concatenate(
        ([0], np.column_stack((times[gaps], times[gaps + 1])).ravel() - _BEFORE_BEAT_S, [times[-1]])
    )
    waltz = spliced(record, [(start, end) for start, end in edges.reshape(-1, 2) if end > start])
    waltz.beats[:, 1] -= waltz.beats[:, 1] > dropped
    return waltz
