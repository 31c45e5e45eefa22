"""Mel bands and their cepstrum, as two of the papers use them. Loading librosa for this takes two seconds."""

from functools import cache

from analysis.arrays import Floats

RATE_HZ = 16_000
FFT_SAMPLES = 4096  # padded: a frame's own bins, 12.5 Hz apart, would skip semitones below 210 Hz
MEL_BANDS = 40
COEFFICIENTS = 13


@cache
def mel_filters() -> Floats:
    """Shape (MEL_BANDS, bins): triangles of height 1, evenly spaced on HTK's mel scale up to 8 kHz."""
    from librosa.filters import mel

    return mel(sr=RATE_HZ, n_fft=FFT_SAMPLES, n_mels=MEL_BANDS, htk=True, norm=None)


def cepstrum(bands_db: Floats) -> Floats:
    """Shape (frames, MEL_BANDS) becomes (frames, COEFFICIENTS). Coefficient 0 is only the level.

    This is all that librosa.feature.mfcc would add, and its first call after installing compiles for 27 s.
    """
    from scipy.fft import dct

    return dct(bands_db, norm="ortho")[:, :COEFFICIENTS]
