"""Builds radio programmes whose contents are known, from songs and read speech."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import soxr
from numpy.random import Generator
from scipy import ndimage, signal

from analysis.arrays import Floats
from corpus.clips import RATE, audio_files, excerpt, level, load, mixed

Kind = Literal["song", "talk", "bed", "advert"]  # "bed" is talk over a bed
VOICES = ("plain", "fast", "drawled", "noisy", "overlapped", "telephone", "room")
_STEP = RATE // 100  # samples for each value of an envelope


class Item(NamedTuple):
    """Items overlap where they are crossfaded."""

    start: float
    end: float
    kind: Kind
    path: Path | None = None  # a song's


class Material(NamedTuple):
    songs: list[Path]
    speech: list[Path]
    singing: list[Path]


def material(data: Path, side: Literal["tuning", "scoring"]) -> Material:
    """Alternate files of each kind, so that the two sides share no recording and no speaker."""
    first = ("scoring", "tuning").index(side)
    kinds = (("songs", "drops"), ("speech",), ("singing",))
    return Material(*(audio_files(*(data / name for name in names))[first::2] for names in kinds))


@cache
def sound_of(path: Path) -> Floats:
    """The recording at a level of 1, less what is 50 dB under that at its ends."""
    samples = load(path)
    samples /= level(samples)
    heard = np.flatnonzero(_envelope(samples) > 10 ** (-50 / 20))
    return samples[heard[0] * _STEP : (heard[-1] + 1) * _STEP]


def _envelope(samples: Floats) -> Floats:
    steps = np.pad(samples, (0, -len(samples) % _STEP)).reshape(-1, _STEP)
    return np.asarray(np.sqrt(np.square(steps).mean(1)))


def gain(db: float) -> float:
    return float(10 ** (db / 20))


def faster(samples: Floats, speed: float) -> Floats:
    """As a tape would: the pitch rises too."""
    return np.asarray(soxr.resample(samples, RATE * speed, RATE, quality="LQ"))


def filtered(samples: Floats, kind: str, hz: float | tuple[float, float], order: int = 2) -> Floats:
    return np.asarray(
        signal.sosfilt(signal.butter(order, hz, kind, fs=RATE, output="sos"), samples), np.float32
    )


def compressed(samples: Floats, random: Generator) -> Floats:
    """A broadcast compressor: 2:1 to 6:1, from 3 to 15 dB under the mean level, with a quick attack."""
    envelope = _envelope(samples) / level(samples)
    release = int(random.integers(5, 40))  # hundredths of a second
    held = ndimage.maximum_filter1d(envelope, release, origin=(release - 1) // 2)
    followed = np.maximum(envelope, signal.lfilter([2 / release], [1, 2 / release - 1], held))
    gains = np.maximum(followed / gain(-random.uniform(3, 15)), 1) ** (1 / random.uniform(2, 6) - 1)
    return _with_gains(samples, gains)


def expanded(samples: Floats, power: float) -> Floats:
    """The quiet moments made quieter, which leaves a sparse arrangement: mostly drums and accents."""
    envelope = ndimage.maximum_filter1d(_envelope(samples), 3)
    gains = (envelope / (ndimage.maximum_filter1d(envelope, 100) + 1e-9)) ** power
    return _with_gains(samples, gains)


def _with_gains(samples: Floats, gains: Floats) -> Floats:
    smooth = ndimage.uniform_filter1d(np.repeat(gains.astype(np.float32), _STEP), _STEP)
    return np.asarray(samples * smooth[: len(samples)])


def _without_pauses(samples: Floats) -> Floats:
    spoken = ndimage.maximum_filter1d(_envelope(samples), 7) > 0.2 * level(samples)
    return samples[np.repeat(spoken, _STEP)[: len(samples)]]


def _drawled(samples: Floats, random: Generator) -> Floats:
    """Slower at the same pitch, lingering on some vowels, as unscripted talk does (overlap-add, WSOLA)."""
    hop, reach = 256, 128
    window = np.hanning(2 * hop).astype(np.float32)
    slowed, loud = np.zeros_like(samples), level(samples)
    pace, due, taken, lingering = random.uniform(0.7, 1), float(reach), reach, 0
    for first in range(0, len(samples) - 4 * hop - 2 * reach, hop):
        grain = samples[taken : taken + 2 * hop]
        slowed[first : first + 2 * hop] += grain * window
        if lingering <= 0 and level(grain) > loud and random.random() < 0.04:
            lingering = int(random.integers(10, 35))
        lingering -= 1
        due += hop * (0.3 if lingering > 0 else pace)
        nearby = samples[int(due) - reach : int(due) + reach + hop]
        taken = int(due) - reach + int(np.argmax(np.correlate(nearby, grain[hop:])))
    return slowed


def _laugh(random: Generator) -> Floats:
    """A second or two of breathy, falling pulses, about five a second."""
    times = np.arange(int(random.uniform(0.8, 2.2) * RATE)) / RATE
    phase = times * random.uniform(4, 6) % 1
    hz = random.uniform(180, 420) * (1 - 0.1 * times) * (1 - 0.15 * phase)
    source = signal.sawtooth(2 * np.pi * np.cumsum(hz) / RATE) + 0.6 * random.standard_normal(len(times))
    part_samples = filtered(
        source * np.sin(np.pi * phase) ** 4 * np.exp(-times / 2), "bandpass", (500, 1800), 1
    )
    return part_samples / level(part_samples)


def _turn(speech: Sequence[Path], voice: str, random: Generator) -> Floats:
    """One speaker's turn, at a level of about 1."""
    samples = sound_of(speech[int(random.integers(len(speech)))])[: int(random.uniform(5, 15) * RATE)]
    if voice == "drawled" or (voice in ("telephone", "overlapped") and random.random() < 0.4):
        samples = _drawled(faster(_without_pauses(samples), random.uniform(0.95, 1.25)), random)
    elif voice == "fast" or (voice != "plain" and random.random() < 0.5):
        samples = faster(_without_pauses(samples), random.uniform(0.95, 1.25))
    if voice == "overlapped":
        other = np.resize(sound_of(speech[int(random.integers(len(speech)))]), len(samples))
        samples = np.concatenate([mixed(samples, other, -random.uniform(0, 10)), _laugh(random)])
    elif voice == "noisy":
        pole = random.choice([0, 0.9, 0.99])  # hiss, air conditioning or traffic
        noise = signal.lfilter([1], [1, -pole], random.standard_normal(len(samples)))
        if random.random() < 0.4:  # a crowd
            noise = sum(
                np.resize(sound_of(speech[n]), len(samples)) for n in random.integers(len(speech), size=5)
            )
        samples = mixed(samples, noise, -random.uniform(8, 22))
    elif voice == "telephone":
        line = filtered(mixed(samples, random.standard_normal(len(samples)), -25), "bandpass", (300, 3400), 4)
        samples = np.tanh(line / level(line) * random.uniform(0.2, 0.8))
    elif voice == "room":
        times = np.arange(int(random.uniform(0.2, 0.7) * RATE))
        response = (random.standard_normal(len(times)) * 1e-3 ** (times / len(times))).astype(np.float32)
        samples = mixed(samples, signal.oaconvolve(samples, response)[: len(samples)], -random.uniform(2, 12))
    if voice != "telephone" and random.random() < 0.3:  # close to the microphone
        samples = samples + random.uniform(1, 3) * filtered(samples, "lowpass", 150)
    return samples / level(samples) * gain(random.uniform(-2, 2))


def talk(speech: Sequence[Path], seconds: float, random: Generator, voices: Sequence[str] = VOICES) -> Floats:
    turns: list[Floats] = []
    while sum(map(len, turns)) < seconds * RATE:
        turns.append(_turn(speech, voices[int(random.integers(len(voices)))], random))
    return np.concatenate(turns)[: int(seconds * RATE)]


def over_music(voice: Floats, songs: Sequence[Path], under_db: float, random: Generator) -> Floats:
    return mixed(voice, excerpt([sound_of(song) for song in songs], len(voice), random), -under_db)


def _advert(songs: Sequence[Path], speech: Sequence[Path], random: Generator) -> Floats:
    """Quick, squeezed talk over a bed, with a jingle of 2 to 5 s in the middle."""
    voice = compressed(talk(speech, random.uniform(20, 30), random, ["fast"]), random)
    halves = np.array_split(over_music(voice / level(voice), songs, random.uniform(10, 13), random), 2)
    jingle = excerpt([sound_of(song) for song in songs], int(random.uniform(2, 5) * RATE), random)
    return np.concatenate([halves[0], jingle / level(jingle), halves[1]])


def _running_order(
    songs: Sequence[Path], speech: Sequence[Path], beds: Sequence[Path], random: Generator
) -> Iterator[tuple[Kind, Floats, Path | None]]:
    def link() -> Iterator[tuple[Kind, Floats, None]]:
        for kind in random.permutation(["talk", "bed", "advert"])[: random.integers(1, 4)]:
            if kind == "advert":
                yield "advert", _advert(beds, speech, random), None
            elif kind == "bed":
                voice = talk(speech, random.uniform(20, 50), random)
                yield "bed", over_music(voice, beds, random.uniform(10, 16), random), None
            else:
                yield "talk", talk(speech, random.uniform(20, 70), random), None

    yield from link()
    for place, number in enumerate(random.permutation(len(songs))):
        song = sound_of(songs[number])
        yield "song", faster(song, random.uniform(1, 1.03)) if random.random() < 0.4 else song, songs[number]
        if place == len(songs) - 1 or random.random() < 0.7:
            yield from link()


def build_programme(
    songs: Sequence[Path], speech: Sequence[Path], seed: int, *, beds: Sequence[Path] = ()
) -> tuple[Floats, int, list[Item]]:
    """Play every song once, between links. Beds and jingles are cut from `beds`, or else from the songs."""
    random = np.random.default_rng(seed)
    placed: list[tuple[int, Floats]] = []
    truth: list[Item] = []
    end = 0
    for kind, source, path in _running_order(songs, speech, beds or songs, random):
        part_samples = source * gain(random.uniform(-3, 3))
        songs_meeting = (kind == "song") + (truth[-1].kind == "song") if truth else 0
        if songs_meeting and random.random() < 0.5:
            overlap = int(random.uniform(0.5, 2) * songs_meeting * RATE)
            ramp = np.sqrt(np.linspace(0, 1, overlap, dtype=np.float32))
            placed[-1][1][-overlap:] *= ramp[::-1]
            part_samples[:overlap] *= ramp
            start = end - overlap
        else:
            start = end + int(random.uniform(0, 0.6) * RATE)
        end = start + len(part_samples)
        placed.append((start, part_samples))
        truth.append(Item(start / RATE, end / RATE, kind, path))
    samples = np.zeros(end, np.float32)
    for start, part_samples in placed:
        samples[start : start + len(part_samples)] += part_samples
    samples = compressed(samples, random)
    samples = np.tanh(samples * (0.2 / level(samples)))  # the limiter
    return samples * gain(-random.uniform(1, 24)), RATE, truth
