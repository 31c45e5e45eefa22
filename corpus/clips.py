"""Makes clips of songs as they reach a listener: under speech, across a room, by a phone, or sped up."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import av
import numpy as np
import soxr
from scipy import signal

from analysis.arrays import Floats
from analysis.audio.decoder import open_audio
from testbed.sounds import save

RATE = 22050
CLIP_S = 8.0
CHANGED_CLIP_S = 10.0
CHANGES = ("speed", "tempo", "pitch")
CONDITIONS = ("clean", "speech 0 dB", "speech +10 dB", "room", "phone", "far phone")
_AUDIO = {".mp3", ".ogg", ".opus", ".flac", ".wav", ".m4a"}
_ECHO_S = 0.5  # to die away by 60 dB
_ECHO_GAIN = 2.0  # 6 dB more echo than direct sound


class Clip(NamedTuple):
    samples: Floats
    song: str
    offset: float  # seconds
    speed: float = 1.0
    pitch: float = 0.0  # semitones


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


def _echo(length_s: float, gain: float, random: np.random.Generator) -> Floats:
    times = np.arange(round(length_s * RATE)) / RATE
    response = random.standard_normal(len(times)) * 10 ** (-3 * times / length_s)
    response *= gain / np.linalg.norm(response)
    response[0] = 1
    return response


def across_a_room(music: Floats, random: np.random.Generator) -> Floats:
    response = _echo(_ECHO_S, _ECHO_GAIN, random)
    band = signal.butter(4, (200, 6000), "bandpass", fs=RATE, output="sos")
    heard = signal.sosfilt(band, signal.fftconvolve(music, response)[: len(music)])
    return mixed(heard, signal.sosfilt(band, noise(len(music), random)), -5)


def filtered_by(samples: Floats, *filters: str) -> Floats:
    """Through FFmpeg's filters, each as "name=options"."""
    graph = av.filter.Graph()
    source = graph.add_abuffer(sample_rate=RATE, format="flt", layout="mono", time_base=Fraction(1, RATE))
    nodes = [graph.add(*each.split("=", 1)) for each in (*filters, "aformat=sample_fmts=flt")]
    graph.link_nodes(source, *nodes, graph.add("abuffersink")).configure()
    frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(samples, np.float32)[None], "flt", "mono")
    frame.sample_rate, frame.pts = RATE, 0
    graph.push(frame)
    graph.push(None)
    blocks = []
    with suppress(av.EOFError):
        while isinstance(filtered := graph.pull(), av.AudioFrame):
            blocks.append(filtered.to_ndarray()[0])
    return np.concatenate(blocks).astype(np.float32)


def changed(music: Floats, speed: float, semitones: float) -> Floats:
    pitch = 2 ** (semitones / 12)
    music = soxr.resample(music, RATE * pitch, RATE)
    return music if abs(speed / pitch - 1) < 1e-4 else filtered_by(music, f"atempo={speed / pitch}")


def by_a_phone(music: Floats, speech: Sequence[Floats], random: np.random.Generator, *, far: bool) -> Floats:
    """Played on a tiny loudspeaker in a hall where people talk, and recorded by a phone that cleans it up."""
    band = signal.butter(3, (random.uniform(350, 800), 7000), "bandpass", fs=RATE, output="sos")
    cone = signal.sosfilt(band, music)
    for hz in random.uniform(700, 3500, 2):
        cone = cone + 2 * signal.lfilter(*signal.iirpeak(hz, 4, RATE), cone)
    played = np.tanh(cone / level(cone) * random.uniform(0.5, 2) + 0.2)
    echo = _echo(random.uniform(0.6, 1.8), random.uniform(3, 6) if far else random.uniform(1, 3), random)
    heard = signal.fftconvolve(played - played.mean(), echo)[: len(music)]
    voices = sum(excerpt(speech, len(music), random) for _ in range(3))
    around = mixed(signal.fftconvolve(voices, echo)[: len(music)], noise(len(music), random), -3)
    heard = mixed(heard, around, random.uniform(0, 8) if far else random.uniform(-12, 0))
    heard = soxr.resample(0.1 * heard / level(heard), RATE * random.uniform(0.998, 1.002), RATE)  # its clock
    cleaned = filtered_by(heard, "afftdn=nr=20:nf=-25:tn=1", "dynaudnorm=f=50:g=5")
    return encoded(cleaned, kind="opus", bit_rate=int(random.choice([12_000, 16_000, 24_000])))


def degraded(music: Floats, condition: str, speech: Sequence[Floats], random: np.random.Generator) -> Floats:
    if condition.endswith("phone"):
        return by_a_phone(music, speech, random, far=condition == "far phone")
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


def changed_clips(
    songs: dict[str, Floats], speech: Sequence[Floats], change: str, condition: str, *, each: int
) -> Iterator[Clip]:
    """At 0.8 to 1.25 times the speed, 0.9 to 1.1 times the tempo, or up to two semitones away."""
    random = np.random.default_rng([CHANGES.index(change), CONDITIONS.index(condition)])
    for name, song in songs.items():
        for amount in random.uniform(-1, 1, each):
            speed, semitones = {
                "speed": (1.25**amount, 12 * np.log2(1.25) * amount),
                "tempo": (1 + 0.1 * amount, 0.0),
                "pitch": (1.0, 2 * amount),
            }[change]
            length = round(CHANGED_CLIP_S * speed * RATE)
            start = random.integers(len(song) - length)
            music = changed(song[start : start + length], speed, semitones)
            yield Clip(degraded(music, condition, speech, random), name, start / RATE, speed, semitones)
