"""Notes and chroma from the pitch spectrogram, whatever the recording's level, tone and tuning.

The chroma is made to resemble that of the training tables, which follow Mauch and Dixon's NNLS Chroma.
"""

import numpy as np

from analysis.arrays import Floats
from analysis.structure.spectra import BINS_A_NOTE, LOWEST_NOTE, NOTE_COUNT

NOTES = LOWEST_NOTE + np.arange(NOTE_COUNT)

_WHITENING_BINS = 18  # either side: half an octave
_BINS_A_PRODUCT = 48
_FLOOR = 0.02  # of the mean magnitude; keeps hiss in a pause from being whitened into notes
_PARTIALS = {0: 1.0, 12: 0.7, 19: 0.49, 24: 0.34, 28: 0.24, 31: 0.17}  # semitones above: strength
_UNMIXING_STEPS = 8
_REGISTERS = ((39, 7.0), (64, 13.0))  # bass, treble: the centre and spread, as MIDI notes


def note_strengths(pitch: Floats) -> Floats:
    """Shape (rows, NOTE_COUNT): how far each note stands out from the spectrum around it."""
    bins = np.arange(pitch.shape[1])
    peaks = pitch - _around(pitch)
    spread = np.sqrt(_around(np.square(peaks)) + (_FLOOR * pitch.mean()) ** 2 + np.float32(1e-20))
    peaks = np.maximum(peaks, 0) / spread
    # The phase of the once-a-semitone ripple in the mean spectrum gives the tuning.
    ripple = peaks.mean(0) @ np.exp(2j * np.pi * (bins - 1) / BINS_A_NOTE)
    centres = 1 + BINS_A_NOTE * (np.arange(NOTE_COUNT) + np.angle(ripple) / (2 * np.pi))
    return np.asarray(peaks @ np.maximum(0, 1 - np.abs(bins[:, None] - centres) / 1.5).astype(np.float32))


def _around(spectrum: Floats) -> Floats:
    """The weighted mean of the bins near each."""
    bins = np.arange(spectrum.shape[1], dtype=np.float32)
    means = np.empty_like(spectrum)
    for first in range(0, len(bins), _BINS_A_PRODUCT):  # a part at a time skips most of the zeros
        own = slice(first, first + _BINS_A_PRODUCT)
        near = slice(max(0, first - _WHITENING_BINS), own.stop + _WHITENING_BINS)
        weights = np.maximum(0, 1 - ((bins[near, None] - bins[own]) / _WHITENING_BINS) ** 2)
        np.matmul(spectrum[:, near], weights / weights.sum(0), out=means[:, own])
    return means


def chroma_of(notes: Floats) -> Floats:
    """Shape (rows, 24): bass then treble, each from C."""
    pitch_class = NOTES[:, None] % 12 == np.arange(12)
    weights = [np.exp(-0.5 * ((NOTES[:, None] - centre) / spread) ** 2) for centre, spread in _REGISTERS]
    return np.asarray(_fundamentals(notes) @ np.hstack([pitch_class * w for w in weights], dtype=np.float32))


def _fundamentals(notes: Floats) -> Floats:
    """Explain the notes' overtones away, by a few steps of non-negative least squares."""
    partials = np.sum([np.eye(NOTE_COUNT, k=step) * share for step, share in _PARTIALS.items()], 0)
    overlap = (partials @ partials.T).astype(np.float32)
    evidence = notes @ partials.T.astype(np.float32)
    strengths = evidence.copy()
    for _ in range(_UNMIXING_STEPS):
        strengths *= evidence / (strengths @ overlap + np.float32(1e-6))
    return strengths
