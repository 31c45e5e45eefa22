"""Makes clips of songs as they reach a listener: under speech, across a room, and at 64 kb/s."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr
from scipy import signal

from analysis.arrays import Floats
from analysis.audio.decoder import open_audio
from testbed.sounds import save

RATE = 22050
CLIP_S = 8.0
CONDITIONS = ("clean", "speech 0 dB", "speech +10 dB", "room")
_AUDIO = {".mp3", ".ogg", ".opus", ".flac", ".wav", ".m4a"}
_ECHO_S = 0.5  # to die away by 60 dB
_ECHO_GAIN = 2.0  # 6 dB more echo than direct sound


class Clip(NamedTuple):
    samples: Floats
    song: str
    offset: float  # seconds


def audio_files(*folders: Path) -> list[Path]:
    return [path for folder in folders for path in sorted(folder.iterdir()) if path.suffix.lower() in _AUDIO]


def decode(path: Path, most_s: float = np.inf) -> tuple[Floats, int]:
    """Mono samples and their rate. It stops with the block that passes `most_s`."""
    blocks = []
    with open_audio(path) as decoder:
        for block in decoder.blocks():
            blocks.append(block)
            if decoder.seconds_read > most_s:
                break
    return np.concatenate(blocks), decoder.rate


def load(path: Path, rate: int = RATE, most_s: float = np.inf) -> Floats:
    return np.asarray(soxr.resample(*decode(path, most_s), rate))


def encoded(samples: Floats, *, kind: str = "mp3-cbr", bit_rate: int = 64_000) -> Floats:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"clip.{kind}")
        save(path, samples * (0.9 / max(0.9, np.abs(samples).max())), RATE, kind=kind, bit_rate=bit_rate)
        return load(path)


def level(samples: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(samples)))) + 1e-9


def mixed(music: Floats, other: Floats, louder_db: float) -> Floats:
    return (music + other * (10 ** (louder_db / 20) * level(music) / level(other))).astype(np.float32)


def excerpt(recordings: Sequence[Floats], length: int, random: np.random.Generator) -> Floats:
    """Any stretch of any one recording, looped if it is too short."""
    recording = recordings[int(random.integers(len(recordings)))]
    return np.resize(recording[random.integers(max(1, len(recording) - length)) :], length)


def noise(length: int, random: np.random.Generator) -> Floats:
    """White or pink, at random."""
    bins = np.fft.rfft(random.standard_normal(length))
    shaped = np.fft.irfft(bins / np.arange(1, len(bins) + 1) ** random.choice([0, 0.5]), length)
    return (0.1 * shaped / level(shaped)).astype(np.float32)


def across_a_room(music: Floats, random: np.random.Generator) -> Floats:
    times = np.arange(round(_ECHO_S * RATE)) / RATE
    response = random.standard_normal(len(times)) * 10 ** (-3 * times / _ECHO_S)
    response *= _ECHO_GAIN / np.linalg.norm(response)
    response[0] = 1
    band = signal.butter(4, (200, 6000), "bandpass", fs=RATE, output="sos")
    heard = signal.sosfilt(band, signal.fftconvolve(music, response)[: len(music)])
    return mixed(heard, signal.sosfilt(band, noise(len(music), random)), -5)


def degraded(music: Floats, condition: str, speech: Sequence[Floats], random: np.random.Generator) -> Floats:
    if condition == "room":
        music = across_a_room(music, random)
    elif condition != "clean":
        music = mixed(music, excerpt(speech, len(music), random), float(condition.split()[1]))
    return encoded(music)


def clips(
    songs: dict[str, Floats], speech: Sequence[Floats], condition: str, *, each: int, seconds: float = CLIP_S
) -> Iterator[Clip]:
    """`each` clips from anywhere in each song. The same arguments give the same clips."""
    random = np.random.default_rng(CONDITIONS.index(condition))
    length = round(seconds * RATE)
    for name, song in songs.items():
        for start in random.integers(len(song) - length, size=each):
            yield Clip(degraded(song[start : start + length], condition, speech, random), name, start / RATE)
