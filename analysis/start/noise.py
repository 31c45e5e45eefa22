"""Tells steady hiss and mains hum from quiet music. Lengths are in frames of 5 ms."""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.levels import Levels
from analysis.smoothing import moving_mean
from analysis.start.clicks import without_clicks

Flags = NDArray[np.bool_]

_SHORTEST = 20
_CONVINCING = 80  # music can hold still for less, so a shorter stretch must also end in a step
_STEP = 8.0  # times the power, up or down, within _SHORTEST frames
_SMOOTHING = 4  # a whole period of 50 Hz
_ROUGH_DB = 7.0  # no steady noise strays further from its level
_WIDEST_SPREAD_DB = 1.8  # standard deviation; white noise has 0.2 and pink noise 0.8
_LEAST_CHANGE_DB = 2.0
_CHANGE_SPREADS = 6.0
_BAND_EDGES_HZ = (0, 800, 3200, 8000)  # higher up, a lossy codec switches noise on and off
_NEGLIGIBLE_BAND = 0.01  # of the whole power

_SEGMENT = 40  # of a spectrum: 5 Hz to a bin, which parts the harmonics of hum
_MOST_EXAMINED = 400
_PADDING = 8  # places a peak within a hertz
_NEIGHBOUR_BINS = 10
_TONAL_RANGE_HZ = (40, 5000)
_TONAL_SHARE = 0.08  # of the power in that range
_MAINS_HZ = (50, 60)
_HIGHEST_HUM_HZ = 200  # of its lowest partial
_HUM_SPREAD_DB = 0.3  # from segment to segment; a bass note at the same pitch wavers more


def noise_end(levels: Levels, power: Floats, first: int) -> int | None:
    """Return the frame at which the noise that begins at `first` changes; None if it is not noise.

    power: the first frames of `levels.power`, without clicks.
    """
    # A frame is shorter than a period of hum, so its variance swings with the phase; its whole power is
    # steady. For hiss it is the other way round, since the mean picks up rumble.
    offset = levels.offset[: len(power)]
    whole = levels.power[: len(power)] + (offset - np.median(offset)) ** 2
    as_hiss = _steady_end(levels, power, power != levels.power[: len(power)], first, hum=False)
    cleaned = without_clicks(whole)
    as_hum = _steady_end(levels, cleaned, cleaned != whole, first, hum=True)
    return as_hum or as_hiss


def _steady_end(levels: Levels, power: Floats, clicked: Flags, first: int, *, hum: bool) -> int | None:
    body = first + _SMOOTHING  # the noise's own onset says nothing of its level
    level_db = _smoothed_db(power[body:])
    if len(level_db) < _SHORTEST:
        return None
    length = _first(np.abs(level_db - np.median(level_db[:_SHORTEST])) > _ROUGH_DB)
    if length < _SHORTEST - 2 * _SMOOTHING or _spread(level_db[: length // 2]) > _WIDEST_SPREAD_DB:
        return None
    rough = power[body : body + length + _SMOOTHING]
    frames = levels.samples_of(body, body + length)
    clicked = clicked[body : body + len(frames)]
    bands = () if hum else _band_powers(frames, clicked, levels.hop_s)
    changes = [change for track in (rough, *bands) if (change := _change(track)) is not None]
    length = min([length + _SMOOTHING - 1, *changes])
    end = body + length
    if length < _SHORTEST - 2 * _SMOOTHING:
        return None
    noise = float(np.median(power[body:end]))
    following = power[end : end + _SHORTEST]
    if length < _CONVINCING and np.all((noise / _STEP < following) & (following < noise * _STEP)):
        return None
    examined = min(length, _MOST_EXAMINED)
    kind = _kind_of(np.where(clicked[:examined, None], 0, frames[:examined]), levels.hop_s)
    if kind == "notes" or (hum and kind != "hum"):
        return None
    if following.size and following[: 2 * _SMOOTHING].min() < noise / _STEP:  # it stops: pass its last trace
        return end + int(np.argmin(following[: 2 * _SMOOTHING]))
    return end


def _first(flags: Flags) -> int:
    return int(np.argmax(flags)) if flags.any() else len(flags)


def _smoothed_db(power: Floats) -> Floats:
    """Item k is the level of the frames from k on."""
    if len(power) < _SMOOTHING:
        return power[:0]
    return np.asarray(10 * np.log10(moving_mean(power, _SMOOTHING, behind=0)[: 1 - _SMOOTHING] + 1e-20))


def _spread(level_db: Floats) -> float:
    """The standard deviation, from the median deviation so that a few odd frames do not count."""
    return 1.48 * float(np.median(np.abs(level_db - np.median(level_db))))


def _change(power: Floats) -> int | None:
    """Return the frame at which `power` leaves the level that it has at first, if it does."""
    level_db = _smoothed_db(power)
    if len(level_db) < _SHORTEST:
        return None
    early = level_db[: min(max(_SHORTEST, len(level_db) // 2), _MOST_EXAMINED)]
    away_db = level_db - np.median(early)
    limit_db = float(np.clip(_CHANGE_SPREADS * _spread(early), _LEAST_CHANGE_DB, _ROUGH_DB))
    strays = np.abs(away_db) > limit_db
    # Chance, or a click too faint to be removed, is over sooner.
    runs = sliding_window_view(np.pad(strays, (0, 2 * _SMOOTHING), "edge"), 2 * _SMOOTHING + 1)
    lasting = np.asarray(runs.all(axis=1))
    crossing = _first(lasting)
    if crossing == len(lasting):
        return None
    if np.abs(away_db[crossing : crossing + _SMOOTHING]).max() > 2 * _ROUGH_DB:
        return crossing + _SMOOTHING - 1
    # A fade-in shows long before it crosses the limit: go back to where the drift began.
    drift = np.cumsum(np.sign(away_db[crossing]) * away_db[: crossing + 1] - limit_db / 4)
    return int(np.argmin(drift)) + _SMOOTHING


def _band_powers(frames: Floats, clicked: Flags, hop_s: float) -> Floats:
    """Shape (n_bands, n_frames). Music that is no louder than the hiss before it still differs in these."""
    if clicked.all():
        return np.empty((0, 0), np.float32)
    window = np.hanning(frames.shape[1]).astype(np.float32)
    spectra = np.abs(np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * window)) ** 2
    band = np.digitize(np.arange(spectra.shape[1]) / hop_s, _BAND_EDGES_HZ)
    bands = spectra @ (band[:, None] == np.arange(1, len(_BAND_EDGES_HZ))).astype(np.float32)
    usual = np.median(bands[~clicked][:_CONVINCING], axis=0)
    bands[clicked] = usual
    return np.asarray(bands + _NEGLIGIBLE_BAND * usual.sum()).T


def _kind_of(frames: Floats, hop_s: float) -> Literal["hiss", "hum", "notes"]:
    """Judge by the peaks of the spectrum. With no samples to go by, nothing is called noise."""
    if not frames.size:
        return "notes"
    segment = min(_SEGMENT, len(frames))
    size = segment * frames.shape[1]
    segments = sliding_window_view(frames.ravel(), size)[:: size // 2]
    segments = (segments - segments.mean(axis=1, keepdims=True)) * np.hanning(size).astype(np.float32)
    spectrum = (np.abs(np.fft.rfft(segments, _PADDING * size)) ** 2).mean(axis=0)
    hz = np.arange(len(spectrum)) / (_PADDING * segment * hop_s)
    inner = np.flatnonzero((hz[:-1] > _TONAL_RANGE_HZ[0]) & (hz[:-1] < _TONAL_RANGE_HZ[1]))
    peaks = inner[(spectrum[inner] > spectrum[inner - 1]) & (spectrum[inner] >= spectrum[inner + 1])]
    neighbours = np.abs(peaks[:, None] + _PADDING * np.arange(-_NEIGHBOUR_BINS, _NEIGHBOUR_BINS + 1))
    by_chance = 3 + 17 / len(segments)  # times their median: averaging evens out the peaks of noise
    peaks = peaks[spectrum[peaks] > by_chance * np.median(spectrum.take(neighbours, mode="clip"), axis=1)]
    shares = 1.5 * _PADDING * spectrum[peaks] / (spectrum[inner].sum() + 1e-30)  # a Hann peak: 1.5 bins wide
    if shares.sum() < _TONAL_SHARE:
        return "hiss"
    segments_db = 10 * np.log10(segments.var(axis=1) + 1e-20)
    if hz[peaks[0]] > _HIGHEST_HUM_HZ or _spread(segments_db) > _HUM_SPREAD_DB:
        return "notes"
    slack_hz = 0.9 * _SEGMENT / segment + 0.002 * hz[peaks]
    off_mains = (np.abs(hz[peaks] - mains * np.round(hz[peaks] / mains)) > slack_hz for mains in _MAINS_HZ)
    return "notes" if all(shares[off].sum() > shares.sum() / 4 for off in off_mains) else "hum"
