"""Passes from one decoder's sound to another's, though the two disagree a little about the time."""

from collections.abc import Iterator

import numpy as np

from analysis.arrays import Floats

_MISFIT_AT_FURTHEST = 0.01  # of the overlap's energy; settles ties, as in a steady tone, for the nearest


def spliced(overlap: Floats, blocks: Iterator[Floats], expected: int) -> Iterator[Floats]:
    """Yield `overlap`, fading into `blocks` where they sound most like it, and then the rest of them.

    That is looked for around their frame `expected`, and as far after it as they begin before it.
    """
    opening = np.zeros((0, 2), np.float32)
    while len(opening) < 2 * expected + len(overlap) and (block := next(blocks, None)) is not None:
        opening = np.concatenate((opening, block))
    if len(opening) < len(overlap):
        yield overlap
        return
    first = _best_fit(overlap.sum(axis=1, dtype=float), opening.sum(axis=1, dtype=float), expected)
    end, rise = first + len(overlap), np.linspace(0, 1, len(overlap), dtype=np.float32)[:, None]
    yield overlap * (1 - rise) + opening[first:end] * rise
    yield opening[end:]
    yield from blocks


def _best_fit(piece: Floats, sound: Floats, expected: int) -> int:
    size, count = 1 << len(sound).bit_length(), len(sound) - len(piece) + 1
    products = np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(piece, size).conj(), size)[:count]
    energy = np.concatenate(([0.0], np.cumsum(sound**2)))
    misfit = energy[len(piece) :] - energy[:count] - 2 * products
    distance = np.abs(np.arange(count) - expected) / count
    return int(np.argmin(misfit + _MISFIT_AT_FURTHEST * (piece @ piece + 1e-6) * distance))
