"""The features of Kim and Oh (2006): chroma and MFCC for each 80 ms of sound at 16 kHz."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from analysis.arrays import Floats, Framer, Resampler
from analysis.structure.paper.cepstrum import FFT_SAMPLES, RATE_HZ, cepstrum, mel_filters

FRAME_SAMPLES = 1280
FRAME_S = FRAME_SAMPLES / RATE_HZ  # frames do not overlap
DIMENSIONS = 12  # of either feature
_LOWEST_NOTE, _HIGHEST_NOTE = 48, 119  # MIDI: C3 (131 Hz) to B8 (7.9 kHz), the paper's six octaves
_QUIETEST_BAND = 1e-12  # power, about that of 16-bit rounding; keeps the logarithm of silence finite
_MASKED_BAND = 1e-6  # of the strongest band: lower down, a steady tone's leakage flickers with its phase
_MASKED_PITCH = 1e-5  # of the frame's power: the same, for a hum below the lowest note
_FRAMES_AT_ONCE = 256  # bounds the spectra in memory, however long a block is


@dataclass(frozen=True)
class Features:
    """Row k describes the sound from k * FRAME_S to (k + 1) * FRAME_S."""

    chroma: Floats  # shape (n, 12): power in each pitch class, from C
    mfcc: Floats  # shape (n, 12): coefficients 1 to 12, in dB. No rows unless they were asked for


class FeatureExtractor:
    """Turns a stream of mono blocks at `rate` Hz into Features, keeping less than a frame of samples."""

    def __init__(self, rate: int, *, mfcc: bool = True) -> None:
        self._wants_mfcc = mfcc
        self._resampler = Resampler(rate, RATE_HZ)
        self._framer = Framer(FRAME_SAMPLES, FRAME_SAMPLES)
        self._chroma: list[Floats] = [np.empty((0, DIMENSIONS), np.float32)]
        self._mfcc: list[Floats] = [np.empty((0, DIMENSIONS), np.float32)]

    def feed(self, samples: Floats) -> None:
        self._describe(self._framer.feed(self._resampler.feed(samples)))

    def finish(self) -> Features:
        """Return one row for each frame that was begun; the last is padded with silence."""
        self._describe(self._framer.feed(self._resampler.flush()))
        self._describe(self._framer.flush())
        return Features(np.concatenate(self._chroma), np.concatenate(self._mfcc))

    def _describe(self, frames: Floats) -> None:
        for first in range(0, len(frames), _FRAMES_AT_ONCE):
            batch = frames[first : first + _FRAMES_AT_ONCE]
            # A drifting offset cannot be heard, but would leak into the lowest mel band.
            offsets = batch @ _window() / _window().sum()
            spectra = np.fft.rfft((batch - offsets[:, None]) * _window(), FFT_SAMPLES)
            power = (spectra.real**2 + spectra.imag**2).astype(np.float32, copy=False)
            chroma_floor = _MASKED_PITCH * power.sum(axis=1, keepdims=True)
            self._chroma.append(power @ _pitch_class_filters().T + chroma_floor)
            if self._wants_mfcc:
                self._mfcc.append(_mfcc(power))


def _mfcc(power: Floats) -> Floats:
    bands = power @ mel_filters().T
    bands_db = 10 * np.log10(bands + _MASKED_BAND * bands.max(axis=1, keepdims=True) + _QUIETEST_BAND)
    # Taking the level out first makes silence exactly zero, not rounding noise with a direction.
    return cepstrum(bands_db - bands_db[:, :1])[:, 1:]


@cache
def _window() -> Floats:
    """A Hann window, scaled so that a full-scale sine peaks at a power of 1."""
    hann = np.hanning(FRAME_SAMPLES + 1)[:-1]
    return np.asarray(2 * hann / hann.sum(), np.float32)


@cache
def _pitch_class_filters() -> Floats:
    """Shape (12, bins): 1 where a bin's nearest note is of that pitch class."""
    hz = np.fft.rfftfreq(FFT_SAMPLES, 1 / RATE_HZ)
    note = np.round(69 + 12 * np.log2(np.maximum(hz, 1) / 440))
    in_range = (note >= _LOWEST_NOTE) & (note <= _HIGHEST_NOTE)
    return np.asarray(in_range & (note % 12 == np.arange(12)[:, None]), np.float32)
