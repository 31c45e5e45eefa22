"""Finds the long silences inside a recording, such as the one before a hidden track. Hiss and hum count."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, runs_of
from analysis.smoothing import moving_mean
from analysis.span import Span
from analysis.structure.spectra import BINS_A_NOTE, LOWEST_NOTE, PITCH_HOP_S, Spectra, origin_of
from analysis.structure.types import Section, Structure, group_name, with_silence

_SHORTEST_S = 20.0  # four slow bars last 16 s, and such a break is part of the music
_SHORTEST_MAIN_S = 60.0
_BLOCK = 11  # rows of the pitch spectrogram: about a second
_SHORTEST_BLOCKS = round(_SHORTEST_S / PITCH_HOP_S / _BLOCK) - 1  # its ends fall inside blocks
_SHORTEST_MUSIC = 4  # blocks; less between two silences is a bump or a cough
# Relative to the recording's loud passages.
_INAUDIBLE_DB = -58.0
_LOUDEST_HUM_DB, _LOUDEST_HISS_DB = -30.0, -15.0
_HIGHEST_HUM_BIN = (66 - LOWEST_NOTE) * BINS_A_NOTE  # 370 Hz
_NOTE_PEAK = 2.5  # times the spectrum around it, over three blocks
_WIDEST_SWING_DB = 5.0  # within a block: drums have no notes, but they are not steady
_WIDEST_DRIFT_DB = 3.0  # from the noise's usual level
_OVER_NOISE = 3.0  # times its power: the music has begun, or has not yet died away


def find_pieces(spectra: Spectra, audible: Span) -> list[Span]:
    """The stretches of music within `audible`. Most recordings are one."""
    spectra, origin_s = spectra.within(audible), origin_of(audible)
    last = len(spectra.pitch)
    return [
        Span(
            origin_s + first * PITCH_HOP_S if first else audible.start,
            origin_s + end * PITCH_HOP_S if end < last else audible.end,
        )
        for first, end in _rows_of_music(spectra)
    ]


def joined_across_silences(pieces: Sequence[Structure], audible: Span) -> Structure:
    """The climax and tempo are the main song's: the first piece long enough for one, else the longest."""
    sections: list[Section] = []
    groups: dict[tuple[int, str], str] = {}
    for index, piece in enumerate(pieces):
        for each in piece.sections:
            sections.append(
                replace(each, group=groups.setdefault((index, each.group), group_name(len(groups))))
            )
    main = max(
        pieces, key=lambda piece: min(_SHORTEST_MAIN_S, piece.sections[-1].end - piece.sections[0].start)
    )
    bars = tuple(bar for piece in pieces for bar in piece.bars)
    note = "" if any(piece.choruses for piece in pieces) else main.note
    return with_silence(replace(main, sections=tuple(sections), bars=bars, note=note), audible)


def _rows_of_music(spectra: Spectra) -> list[tuple[int, int]]:
    """The first row of each stretch of music, and the row after it."""
    rows = len(spectra.pitch)
    count = rows // _BLOCK
    if count <= _SHORTEST_BLOCKS:
        return [(0, rows)]
    power = spectra.bands.sum(1) + np.float32(1e-20)
    lower, middle, upper = 10 * np.log10(
        np.percentile(power[: 4 * count * _BLOCK].reshape(count, -1), (20, 50, 80), 1)
    )
    loud_db = np.percentile(upper[upper > upper.max() - 25], 90)
    empty = np.zeros(count, bool)
    for first, end in _long(middle < loud_db + _LOUDEST_HISS_DB):
        blocks = slice(first, end)
        pitch = spectra.pitch[first * _BLOCK : end * _BLOCK]
        empty[blocks] = _is_empty(pitch, middle[blocks] - loud_db, upper[blocks] - lower[blocks])
    for first, end in runs_of(~empty):
        empty[first:end] = end - first < _SHORTEST_MUSIC and 0 < first < end < count
    edges = [0]
    by_row = power[: 4 * rows].reshape(rows, 4).min(1)  # too long for a click to fill
    for first, end in _long(empty):
        noise = [np.median(by_row[block * _BLOCK : (block + 5) * _BLOCK]) for block in (first, end - 5)]
        before, after = (
            by_row > max(_OVER_NOISE * each, 10 ** ((loud_db + _INAUDIBLE_DB) / 10)) for each in noise
        )
        ended = _past(before, (first + 1) * _BLOCK) if first else 0
        begun = rows - _past(after[::-1], rows - (end - 1) * _BLOCK) if end < count else rows
        edges += [ended, max(0, begun - 1) if begun < rows else rows]  # a row early, to keep the first attack
    pieces = zip(edges[::2], [*edges[1::2], rows], strict=True)
    return [(first, end) for first, end in pieces if end > first] or [(0, rows)]


def _long(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    return [(first, end) for first, end in runs_of(flags) if end - first >= _SHORTEST_BLOCKS]


def _is_empty(pitch: Floats, level_db: Floats, swing_db: Floats) -> NDArray[np.bool_]:
    """For each block of a quiet stretch, whether it holds nothing but steady noise."""
    spectrum = moving_mean(pitch.reshape(len(level_db), _BLOCK, -1).mean(1), 3)
    peaks = spectrum > _NOTE_PEAK * moving_mean(spectrum, 6 * BINS_A_NOTE, axis=1)
    peaks[level_db < _LOUDEST_HUM_DB, :_HIGHEST_HUM_BIN] = False
    inaudible = level_db < _INAUDIBLE_DB
    noise = ~inaudible & ~peaks.any(1) & (swing_db < _WIDEST_SWING_DB)
    if noise.any():  # a fade or a swell passes through many levels
        noise &= level_db < np.median(level_db[noise]) + _WIDEST_DRIFT_DB
    return inaudible | noise


def _past(heard: NDArray[np.bool_], row: int) -> int:
    """The row after the last one before `row` that is heard."""
    earlier = np.flatnonzero(heard[:row])
    return int(earlier[-1]) + 1 if len(earlier) else 0
