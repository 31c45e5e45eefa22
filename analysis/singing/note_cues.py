"""What is measured in each frame to tell where notes begin. No cue depends on the key or the gain."""

import numpy as np

from analysis.arrays import Floats
from analysis.singing.pitch import RATE, PitchTrack, spectra

_WINDOW, _FFT = 400, 512  # samples
_BAND_EDGES_HZ = (0, 250, 500, 800, 1150, 1600, 2200, 3000, 4000, 5500, 7800)  # wide, to span harmonics
_PITCH_LAGS = (-12, -5, -2, 2, 5, 12)  # frames


def measure_cues(samples: Floats, track: PitchTrack) -> Floats:
    """Shape (frames, cues), each cue of about unit size. The track must have a voiced frame."""
    voiced = np.isfinite(track.midi)
    frames = np.arange(len(voiced))
    midi = np.interp(frames, frames[voiced], track.midi[voiced]).astype(np.float32)
    moves = [_squash(midi[(frames + lag).clip(0, len(frames) - 1)] - midi) * voiced for lag in _PITCH_LAGS]
    bands = _band_levels(samples)
    bands = (bands - np.percentile(bands[voiced], 70, axis=0)).clip(-40, 25)
    level = track.level_db.clip(-45, 5)
    levels = np.column_stack((bands, level))
    changes = _squash((np.vstack((levels[1:], levels[-1:])) - np.vstack((levels[:1], levels[:-1]))) / 3)
    roughness = np.log10(1.01 - track.clarity) + 1
    return np.column_stack((levels / 12 + 0.5, changes, *moves, voiced, roughness)).astype(np.float32)


def _band_levels(samples: Floats) -> Floats:
    """Decibels in overlapping triangular bands."""
    hz = np.fft.rfftfreq(_FFT, 1 / RATE)
    peaks = np.eye(len(_BAND_EDGES_HZ))[1:-1]
    filters = np.column_stack([np.interp(hz, _BAND_EDGES_HZ, peak) for peak in peaks]).astype(np.float32)
    power = np.concatenate([block @ filters for block in spectra(samples, _WINDOW, _FFT)])
    return np.asarray(10 * np.log10(power + 1e-5 * power.mean() + 1e-12))


def _squash(values: Floats) -> Floats:
    return np.asarray(np.sign(values) * np.log1p(np.abs(values)))
