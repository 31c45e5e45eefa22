"""Describes a song by how it repeats itself, which is all that the network is shown.

Such a description carries over from the chroma tables that the network learns from to real audio.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.similarity import (
    Stripes,
    best_aligned,
    key_changes,
    novelty,
    paired,
    standardise,
    unit,
)

TABLE_HOP_S = 4096 / 44100  # of the chroma that comes in
ROWS_A_FRAME = 4
FRAME_S = ROWS_A_FRAME * TABLE_HOP_S
LINKS = 10  # the repeats kept for each frame

_NEAR = 20  # frames: a repeat closer than this is a riff going round, not a section coming back
_PEAK_RADIUS = 8  # frames
_DETAIL_ROWS = 15  # what changes faster than this is melody and rhythm, not chords
_PHRASE_S = (6.0, 12.0)  # one octave of lengths, which holds four bars at most tempos


@dataclass(frozen=True)
class Description:
    frames: Floats  # shape (n, features)
    targets: NDArray[np.intp]  # shape (steps, LINKS): the frames that every second frame repeats
    links: Floats  # shape (steps, LINKS, features): how well
    phrase: float  # frames in the period that the song's phrases follow


class Repeats:
    def __init__(self, chroma: Floats) -> None:
        """chroma: shape (rows, 24), bass then treble, at TABLE_HOP_S; at least one frame of it."""
        self._count = len(chroma) // ROWS_A_FRAME
        self._centred, in_key = _centred(self._halves(chroma))
        self._matrix, self._key_changed = best_aligned(self._centred, in_key)
        self._harmony = Stripes(self._matrix)
        frame = np.arange(self._count, dtype=np.int16)
        self._lag = frame[None] - frame[:, None]
        self._far = (np.abs(self._lag) > _NEAR).astype(np.float32)
        self._shared = [*self._stripe_features(self._harmony), *self._surface_features(), _texture(chroma)]
        self._phrase = _phrase_length(paired(self._centred))

    def describe(self, notes: Floats) -> Description:
        """notes: shape (rows, any), a view whose fine detail tells a true repeat from shared chords."""
        rooted = unit(np.sqrt(notes))
        halves = self._halves(rooted - moving_mean(rooted, _DETAIL_ROWS))
        detail = Stripes(best_aligned(unit(halves), {})[0])
        targets, links = self._links(detail)
        activity = standardise(np.einsum("ij,ij->i", halves, halves).reshape(-1, 2).mean(1))
        frames = np.column_stack([*self._stripe_features(detail), activity, *self._shared])
        frames = np.clip(frames, -5, 5).astype(np.float32)
        return Description(frames, targets, links, self._phrase)

    def _halves(self, rows: Floats) -> Floats:
        kept = rows[: self._count * ROWS_A_FRAME]
        return (kept[0::2] + kept[1::2]) / 2

    def _level(self, stripes: Stripes) -> float:
        """How bright this song's typical best repeat is."""
        return max(0.5, float(np.median((stripes.around(16)[::4] * self._far[::4]).max(1))))

    def _stripe_features(self, stripes: Stripes) -> list[Floats]:
        level = np.float32(self._level(stripes))
        features = [np.full(self._count, np.log(level), np.float32)]
        for length in (8, 32):
            ahead, behind = (each(length) * self._far for each in (stripes.ahead, stripes.behind))
            features += [ahead.max(1) / level, behind.max(1) / level]
            for matrix in (ahead, behind):  # what is left is the stripes
                matrix -= 0.5 * level
                np.maximum(matrix, 0, out=matrix)
                features.append(np.log1p(np.einsum("ij,ij->i", matrix, matrix) / level**2) / 2)
            change = ahead - behind
            begun = np.maximum(change, 0)
            for edges in (begun, begun - change):
                features.append(standardise(np.sqrt(np.einsum("ij,ij->i", edges, edges))))
        frame = np.arange(self._count)[:, None]
        for lags in (np.arange(4, 12), np.arange(12, 33), -np.arange(4, 12), -np.arange(12, 33)):
            inside = (frame + lags >= 0) & (frame + lags < self._count)
            for matrix in (stripes.ahead(8), stripes.behind(8)):
                features.append((matrix[frame, (frame + lags) * inside] * inside).max(1) / level)
        return features

    def _surface_features(self) -> list[Floats]:
        rows = paired(self._centred)
        time_s = np.arange(self._count, dtype=np.float32) * np.float32(FRAME_S)
        left_s = time_s[::-1]
        return [
            *(standardise(novelty(rows, width)) for width in (2, 6, 14, 28, 56)),
            standardise(rows @ rows.mean(0)),
            2 * time_s / (self._count * np.float32(FRAME_S)) - 1,
            *(2 * np.exp(-seconds / scale) for seconds in (time_s, left_s) for scale in (12, 60)),
        ]

    def _links(self, detail: Stripes) -> tuple[NDArray[np.intp], Floats]:
        views = [(stripes, np.float32(self._level(stripes))) for stripes in (self._harmony, detail)]
        clarity = np.zeros_like(self._matrix[::2])
        for (stripes, level), weight in zip(views, (1.0, 0.5), strict=True):
            either_way = np.maximum(stripes.ahead(32)[::2], stripes.behind(32)[::2])
            clarity += (either_way + stripes.around(16)[::2]) * (weight / level)
        targets, found = _row_peaks(clarity * self._far[::2])
        frame = np.arange(0, self._count, 2)[:, None]
        lag_s = (targets - frame) * FRAME_S
        columns = [
            side(length)[frame, targets] / level
            for stripes, level in views
            for length in Stripes.LENGTHS
            for side in (stripes.ahead, stripes.behind)
        ]
        columns += [np.sign(lag_s), np.log1p(np.abs(lag_s)) - 4, self._key_changed[frame, targets]]
        columns += [(clarity[frame // 2, targets] - clarity[frame // 2, targets[:, :1]]) / 2]
        links = np.stack([*columns, found], 2) * found[..., None]
        return targets, np.clip(links, -4, 4).astype(np.float32)


def overview_matrix(chroma: Floats, most_rows: int) -> Floats:
    """The harmony matrix that `Repeats` works from; for a long recording, at a coarser step."""
    pooled = 2 * -(-len(chroma) // (ROWS_A_FRAME * most_rows))
    halves = chroma[: len(chroma) // (2 * pooled) * 2 * pooled].reshape(-1, pooled, chroma.shape[1]).mean(1)
    return Stripes(best_aligned(*_centred(halves))[0]).around(4).copy()


def _centred(chroma: Floats) -> tuple[Floats, dict[int, Floats]]:
    """Chroma less most of the song's usual chord, which every moment shares; and the same in other keys."""

    def by_register(rows: Floats) -> Floats:
        return np.hstack([unit(part) for part in np.hsplit(rows, 2)])

    shapes = by_register(chroma)
    usual = 0.7 * shapes.mean(0)
    in_key = {step: by_register(moved - usual) for step, moved in key_changes(shapes).items()}
    return by_register(shapes - usual), in_key


def _row_peaks(matrix: Floats) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """The columns of each row's LINKS highest peaks, best first, and which of them exist. Spoils `matrix`."""
    frame = np.arange(len(matrix))
    nearby = np.arange(-_PEAK_RADIUS, _PEAK_RADIUS + 1)
    columns, found = [], []
    for _ in range(LINKS):
        columns.append(best := matrix.argmax(1))
        found.append(matrix[frame, best] > 0)
        matrix[frame[:, None], np.clip(best[:, None] + nearby, 0, matrix.shape[1] - 1)] = 0
    return np.column_stack(columns), np.column_stack(found)


def phrase_seconds(chroma: Floats) -> float:
    """As `Description.phrase`, without the rest of the description."""
    halves = chroma[: len(chroma) // ROWS_A_FRAME * ROWS_A_FRAME].reshape(-1, 2, chroma.shape[1]).mean(1)
    return _phrase_length(paired(_centred(halves)[0])) * FRAME_S


def _phrase_length(rows: Floats) -> float:
    """The period, in frames, whose halves and multiples best match the lags at which the song repeats."""
    size = 512 * (len(rows) // 256 + 2)  # no lag wraps round, and the transform has small factors
    spectra = np.fft.rfft(rows.T, size, norm="ortho")  # as in spectra.py: single precision
    power = (np.abs(spectra) ** 2).sum(0)
    fine = 8  # steps a frame
    by_lag = np.fft.irfft(power, fine * size, norm="ortho")[: fine * 256]
    by_lag -= moving_mean(by_lag, 8 * fine)
    periods = np.geomspace(*_PHRASE_S, 200) / FRAME_S
    lags = np.rint(fine * periods[:, None] * np.array([0.5, 1, 2, 3, 4])).astype(int)
    return float(periods[np.argmax(by_lag[lags] @ np.array([0.5, 1, 1, 0.3, 0.7]))])


def _texture(chroma: Floats) -> Floats:
    """Shape (frames, features), each relative to the song: how strong, full and restless the notes are."""
    registers = np.hsplit(chroma, 2)
    bass, treble = (unit(part) for part in registers)
    columns = [np.einsum("ij,ij->i", bass, treble)]
    for part, shape in zip(registers, (bass, treble), strict=True):
        strength = part.sum(1)
        columns += [np.log(strength + 0.2 * strength.mean() + 1e-9), shape.sum(1)]
        columns += [np.einsum("ij,ij->i", shape, np.roll(shape, rows, 0)) for rows in (2, 6)]
    columns += [np.einsum("ij,ij->i", treble, np.roll(treble, semitones, 1)) for semitones in (1, 2, 4, 5)]
    count = len(chroma) // ROWS_A_FRAME
    by_frame = np.column_stack(columns)[: count * ROWS_A_FRAME].reshape(count, ROWS_A_FRAME, -1).mean(1)
    return standardise(moving_mean(by_frame, 3))
