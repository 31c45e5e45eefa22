"""The two spectrograms of the default method: a slow one for pitch and a quick one for rhythm and timbre."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Framer, Resampler
from analysis.span import Span

LOWEST_NOTE, NOTE_COUNT, BINS_A_NOTE = 28, 72, 3  # MIDI: 41 Hz to 2.5 kHz

_RATE = 11025  # nothing above 5.5 kHz is used, so a low bit rate changes little
_BAND_SIZE, _BAND_HOP = 512, 256
_PITCH_SIZE, _PITCH_HOP = 2048, 512  # at half of _RATE
_BAND_EDGES = np.unique(np.rint(np.geomspace(2, 240, 28)).astype(int))  # FFT bins
_BINS_A_PRODUCT = 36  # the pitch filters are narrow, so octave by octave skips most of their zeros

BAND_HOP_S = _BAND_HOP / _RATE
PITCH_HOP_S = 2 * _PITCH_HOP / _RATE
BAND_HZ = np.sqrt(_BAND_EDGES[:-1] * _BAND_EDGES[1:]) * _RATE / _BAND_SIZE


@dataclass(frozen=True)
class Spectra:
    """Row k of each is centred on k hops."""

    pitch: Floats  # shape (rows, NOTE_COUNT * BINS_A_NOTE): magnitude; each note's bins are flat, true, sharp
    bands: Floats  # shape (4 * rows, len(BAND_HZ)): power

    def within(self, span: Span) -> "Spectra":
        first = round(span.start / PITCH_HOP_S)
        end = min(round(span.end / PITCH_HOP_S), len(self.pitch), len(self.bands) // 4)
        return Spectra(self.pitch[first:end], self.bands[4 * first : 4 * end])


def origin_of(span: Span) -> float:
    """The time of the first row of the spectra within `span`."""
    return round(span.start / PITCH_HOP_S) * PITCH_HOP_S


class SpectraExtractor:
    def __init__(self, rate: int) -> None:
        self._to_rate = Resampler(rate, _RATE)
        self._to_half_rate = Resampler(2, 1)
        self._band_framer = Framer(_BAND_SIZE, _BAND_HOP, lead=_BAND_SIZE // 2)
        self._pitch_framer = Framer(_PITCH_SIZE, _PITCH_HOP, lead=_PITCH_SIZE // 2)
        self._pitch: list[Floats] = []
        self._bands: list[Floats] = []

    def feed(self, samples: Floats) -> None:
        self._take(self._to_rate.feed(samples))

    def finish(self) -> Spectra:
        self._take(self._to_rate.flush())
        self._bands.append(_band_power(self._band_framer.flush()))
        self._pitch.append(_pitch_magnitude(self._pitch_framer.feed(self._to_half_rate.flush())))
        self._pitch.append(_pitch_magnitude(self._pitch_framer.flush()))
        spectra = Spectra(np.vstack(self._pitch), np.vstack(self._bands))
        self._pitch, self._bands = [], []
        return spectra

    def _take(self, samples: Floats) -> None:
        self._bands.append(_band_power(self._band_framer.feed(samples)))
        self._pitch.append(_pitch_magnitude(self._pitch_framer.feed(self._to_half_rate.feed(samples))))


@cache
def _window(size: int) -> Floats:
    return np.hanning(size).astype(np.float32)


def _spectrum(frames: Floats) -> NDArray[np.complexfloating[Any, Any]]:
    # Any `norm` but the default keeps numpy's transform in single precision, which is twice as quick.
    return np.fft.rfft(frames * _window(frames.shape[1]), norm="ortho")


def _band_power(frames: Floats) -> Floats:
    parts = _spectrum(frames).view(np.float32)
    return np.square(parts, out=parts) @ _band_filters()


def _pitch_magnitude(frames: Floats) -> Floats:
    magnitude = np.abs(_spectrum(frames))
    return np.hstack([magnitude[:, bins] @ filters for bins, filters in _pitch_filters()])


@cache
def _band_filters() -> Floats:
    """A row for the real part of each bin, and one for the imaginary."""
    bins = np.arange(_BAND_SIZE + 2)[:, None] // 2
    return np.asarray((bins >= _BAND_EDGES[:-1]) & (bins < _BAND_EDGES[1:]), np.float32)


@cache
def _pitch_filters() -> list[tuple[slice, Floats]]:
    notes = LOWEST_NOTE + (np.arange(NOTE_COUNT * BINS_A_NOTE) - 1) / BINS_A_NOTE
    centres = 440 * 2 ** ((notes - 69) / 12) * _PITCH_SIZE / (_RATE / 2)  # in FFT bins
    widths = np.maximum(1, centres * (2 ** (1 / 12 / BINS_A_NOTE) - 1))
    filters = np.maximum(0, 1 - np.abs(np.arange(_PITCH_SIZE // 2 + 1)[:, None] - centres) / widths)
    filters /= np.sqrt(widths)
    blocks = []
    for block in np.hsplit(filters.astype(np.float32), len(notes) // _BINS_A_PRODUCT):
        used = np.flatnonzero(block.any(1))
        bins = slice(used[0], used[-1] + 1)
        blocks.append((bins, block[bins].copy()))
    return blocks
