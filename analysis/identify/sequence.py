"""The time-sequential retrieval of Kim, Sung, Koo and Ko (2009): summed MFCC from the start point on.

Nothing is slid or warped, so a clip is named only if it holds the opening of its song.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from analysis.arrays import Floats, Framer, Resampler
from analysis.audio.decoder import open_audio
from analysis.identify.types import Match
from analysis.start import paper
from analysis.structure.paper.cepstrum import FFT_SAMPLES, MEL_BANDS, RATE_HZ, cepstrum, mel_filters

VERSION = 1  # raise it when `describe` changes
OPENING_S = 15.0  # how much is compared; the paper gives neither this nor the length of a frame
_FRAME_SAMPLES = 512  # 32 ms; frames do not overlap
_PRE_EMPHASIS = 0.97
_QUIETEST_BAND = 1e-10  # power; keeps the logarithm of silence finite
_SILENT_FRAME = 10 * np.log10(_QUIETEST_BAND) * np.sqrt(MEL_BANDS)  # only coefficient 0 is left
_HALF_SCORE_DISTANCE = 25.0  # for each frame: more than a copy's, less than another song's


def describe(path: Path, progress: Callable[[float], None] | None = None) -> Floats:
    """Return the start point in seconds, then one value for each frame; empty if there is no start point.

    Decoding stops `OPENING_S` after the start point. Raise FileError when the file yields no audio.
    """
    with open_audio(path) as decoder:

        def blocks() -> Iterator[Floats]:
            for block in decoder.blocks():
                if progress:
                    progress(decoder.fraction_read)
                yield block

        stream = blocks()
        first = next(stream)  # the rate is known only after it
        return describe_blocks(chain([first], stream), decoder.rate)


def describe_blocks(
    blocks: Iterable[Floats], rate: int, thresholds: paper.Thresholds | None = paper.NOISE_SKIPPING
) -> Floats:
    """As `describe`, for mono blocks at `rate` Hz. With no thresholds, it starts at once."""
    stream = iter(blocks)
    found = _skip_to_start(stream, rate, thresholds) if thresholds else (0.0, np.empty(0, np.float32))
    if found is None:
        return np.empty(0, np.float32)
    start_s, opening = found
    wanted = round(OPENING_S * rate)
    while len(opening) < wanted and (block := next(stream, None)) is not None:
        opening = np.concatenate((opening, block))
    return np.concatenate(([start_s], summed_mfcc(opening[:wanted], rate)), dtype=np.float32)


def _skip_to_start(
    stream: Iterator[Floats], rate: int, thresholds: paper.Thresholds
) -> tuple[float, Floats] | None:
    """Return the start point and the samples read beyond it. However long the lead, little of it is kept."""
    counter = paper.WaveCounter(rate, thresholds)
    counts: paper.Counts = np.empty((0, 2), np.intp)
    held: Floats = np.empty(0, np.float32)
    frames_dropped = samples_dropped = 0
    for block in chain(stream, [None]):
        if block is not None:
            held = np.concatenate((held, block))
        counts = np.concatenate((counts, counter.flush() if block is None else counter.feed(block)))
        music = paper.find_music(counts, thresholds)
        if music:
            start_s = frames_dropped * paper.FRAME_S + music.start
            return start_s, held[round(start_s * rate) - samples_dropped :]
        settled = max(0, len(counts) - thresholds.frames)  # a run may yet begin in the last frames
        frames_dropped += settled
        spent = int(frames_dropped * paper.FRAME_S * rate) - samples_dropped
        counts, held, samples_dropped = counts[settled:], held[spent:], samples_dropped + spent
    return None


def summed_mfcc(samples: Floats, rate: int) -> Floats:
    """Shape (n_frames,): the sum of coefficients 0 to 12, in dB, of each whole frame."""
    resampler = Resampler(rate, RATE_HZ)
    resampled = np.concatenate((resampler.feed(samples), resampler.flush()))
    resampled[1:] -= _PRE_EMPHASIS * resampled[:-1]
    window = np.hamming(_FRAME_SAMPLES).astype(np.float32)
    frames = Framer(_FRAME_SAMPLES, _FRAME_SAMPLES).feed(resampled) * (2 * window / window.sum())
    power = np.abs(np.fft.rfft(frames, FFT_SAMPLES)) ** 2
    bands_db = 10 * np.log10(power @ mel_filters().T + _QUIETEST_BAND)
    return np.asarray(cepstrum(bands_db).sum(axis=1), np.float32)


def search(clip: Path, songs: Iterable[tuple[str, Floats]]) -> Match | None:
    """Return the nearest song, however far it is; None only if the clip or every song has no sound."""
    return nearest(describe(clip), songs)


def nearest(query: Floats, songs: Iterable[tuple[str, Floats]]) -> Match | None:
    """As `search`, for a clip that has been described."""
    if len(query) < 2:
        return None
    candidates = (
        (_distance(query[1:], song[1:]), sound, float(song[0])) for sound, song in songs if len(song) > 1
    )
    best = min(candidates, default=None)
    if best is None:
        return None
    distance, sound, start_s = best
    return Match(sound, start_s - float(query[0]), _HALF_SCORE_DISTANCE / (_HALF_SCORE_DISTANCE + distance))


def _distance(query: Floats, song: Floats) -> float:
    """The city-block distance for each frame of the query. A song that ends sooner goes on as silence."""
    shared = min(len(query), len(song))
    total = np.abs(query[:shared] - song[:shared]).sum() + np.abs(query[shared:] - _SILENT_FRAME).sum()
    return float(total / len(query))
