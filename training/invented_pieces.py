"""Synthesises the music that the labelled records lack: waltzes, slow ballads and pieces without drums."""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.signal import fftconvolve

from analysis.arrays import Floats
from analysis.span import Span
from analysis.structure.measurements import Measurements
from analysis.structure.spectra import SpectraExtractor
from corpus.records import Record, Times

RATE = 11025
_LENGTH_S = 45.0
_SCALE = np.array([0, 2, 4, 5, 7, 9, 11])
# Beats in a bar, parts of a beat, the range of tempos, and its share of the pieces.
_METRES = (
    (3, 2, (70, 200), 0.2),
    (3, 1, (80, 200), 0.09),
    (4, 2, (56, 100), 0.14),
    (4, 4, (56, 130), 0.13),
    (4, 2, (100, 190), 0.17),
    (4, 1, (70, 190), 0.08),
    (4, 3, (50, 150), 0.09),
    (2, 3, (45, 80), 0.03),
    (5, 1, (100, 180), 0.03),
    (6, 1, (110, 170), 0.02),
    (7, 1, (110, 190), 0.02),
)


class _Instrument:
    def __init__(self, random: Generator, decays: tuple[float, float], level: float) -> None:
        """decays: the range of its rate of decay, in nepers a second."""
        self._partials = (random.uniform(0.3, 1, 8) * np.arange(1, 9) ** -random.uniform(0.6, 2)).astype(
            np.float32
        )
        self._decay, self._attack_s = random.uniform(*decays), np.exp(random.uniform(-5.5, -3))
        self._level, self._waves = level * np.exp(random.normal(0, 0.4)), dict[int, Floats]()

    def note(self, midi: int, length_s: float) -> Floats:
        if midi not in self._waves:
            time_s = np.arange(4 * RATE, dtype=np.float32) / RATE
            hz = 440 * 2 ** ((midi - 69) / 12) * np.arange(1, 9, dtype=np.float32)
            heard = hz < RATE / 2
            wave = self._partials[heard] @ np.sin(np.outer(2 * np.pi * hz[heard], time_s))
            self._waves[midi] = (
                self._level * wave * np.exp(-self._decay * time_s) * np.minimum(1, time_s / self._attack_s)
            )
        wave = self._waves[midi][: round(length_s * RATE)]
        return wave * np.minimum(1, np.arange(len(wave))[::-1] / (0.04 * RATE))


def invent_piece(seed: int) -> Record:
    samples, beats = play_piece(np.random.default_rng(seed), _LENGTH_S)
    return Record(f"invented-{seed}", -1, measure(samples), np.empty((0, 2)), beats)


def play_piece(random: Generator, length_s: float) -> tuple[Floats, Times]:
    """Samples at RATE, and rows of each beat's time and its place in the bar."""
    beats, parts, tempos, _ = _METRES[random.choice(len(_METRES), p=[each[3] for each in _METRES])]
    beat_s = 60 / random.uniform(*tempos)
    bars = int(length_s / beat_s / beats)
    sway = random.choice([0, 0.02, 0.06]) * np.sin(np.arange(bars * beats) / random.uniform(2, 9))
    beats_s = random.uniform(0, 0.5) + np.cumsum(np.append(0, beat_s * (1 + sway)))
    samples = _perform(beats_s, bars, beats, parts, random)[: round(beats_s[-1] * RATE)]
    room = random.normal(0, random.uniform(0, 0.02), RATE) * np.exp(-np.arange(RATE) / RATE * 6)
    room[0] = 1
    samples = fftconvolve(samples.astype(np.float32), room.astype(np.float32))[: len(samples)]
    places = np.arange(bars * beats) % beats + 1
    return samples + random.normal(0, 1e-3, len(samples)), np.column_stack((beats_s[:-1], places))


def measure(samples: Floats) -> Measurements:
    extractor = SpectraExtractor(RATE)
    extractor.feed(samples.astype(np.float32))
    return Measurements.of(extractor.finish().within(Span(0.0, len(samples) / RATE)))


def _perform(beats_s: Floats, bars: int, beats: int, parts: int, random: Generator) -> Floats:
    samples = np.zeros(round((beats_s[-1] + 5) * RATE))
    key, steps, looseness_s = int(random.integers(-5, 7)), beats * parts, random.uniform(0, 0.015)
    step_s = float(np.diff(beats_s).mean()) / parts

    def strike(step: int | np.integer[Any], wave: Floats) -> None:
        time_s = np.interp(step / parts, np.arange(len(beats_s)), beats_s) + random.normal(0, looseness_s)
        first = max(0, round(time_s * RATE))
        samples[first : first + len(wave)] += wave * np.exp(random.normal(0, 0.15))

    def pitch(degree: int, lowest: int) -> int:
        return int(lowest + key + 12 * (degree // 7) + _SCALE[degree % 7])

    bass, chords = _Instrument(random, (0.5, 3), 0.15), _Instrument(random, (0.3, 5), 0.05)
    lead = _Instrument(random, (0, 3), random.choice([0, 0.08, 0.12]))
    style = random.choice(
        ["answer", "arpeggio", "pulse", "held", *["syncopated"] * (beats == 4 and parts % 2 == 0) * 2]
    )
    figure = [0, *random.choice([2, 4, 7, 9], steps - 1)]
    drums = _drum_pattern(beats, parts, random) if random.random() < 0.45 else []
    on_beat = np.arange(steps) % parts == 0
    bass_steps = [0, *np.flatnonzero(random.random(steps) < random.choice([0, 0.4]) * (on_beat + 0.3))]
    struck = {
        "answer": on_beat & (np.arange(steps) > 0),
        "held": np.arange(steps) == 0,
        "syncopated": np.arange(steps) % 8 % 3 == 0,  # three, three and two, which can pass for a waltz
    }.get(style, on_beat)
    if style == "syncopated" and random.random() < 0.5:
        bass_steps = list(np.flatnonzero(struck))
    busy = np.where(on_beat, random.uniform(0.5, 1), random.uniform(0.1, 0.5))  # the tune's chance of a note
    chord, sung = 0, 4
    for bar in range(bars):
        first, bar_s = bar * steps, steps * step_s
        if bar % 2 == 0 or random.random() < 0.75:
            chord = int(random.choice([0, 0, 1, 2, 3, 3, 4, 4, 5]))
        for step, end in zip(bass_steps, [*bass_steps[1:], steps], strict=True):
            if end > step:
                strike(first + step, bass.note(pitch(chord, 36), (end - step) * step_s))
        for step in range(steps):
            if style == "arpeggio":
                strike(first + step, chords.note(pitch(chord + figure[step], 48), bar_s - step * step_s))
            elif struck[step]:
                for third in (0, 2, 4):
                    length_s = bar_s if style == "held" else parts * step_s
                    strike(first + step, chords.note(pitch((chord + third) % 7, 55), length_s))
        for step, wave in drums:
            strike(first + step, wave)
        onsets = np.flatnonzero(random.random(steps) < busy * (0.3 if bar % 4 == 3 else 1))
        for step, end in zip(onsets, [*onsets[1:], steps], strict=False):
            sung = int(np.clip(sung + random.integers(-2, 3), 0, 11))
            strike(first + step, lead.note(pitch(sung, 60), (end - step) * step_s))
    return samples


def _drum_pattern(beats: int, parts: int, random: Generator) -> list[tuple[int, Floats]]:
    """A bar's strokes: the step, and the sound."""
    time_s = np.arange(RATE // 3) / RATE
    noise, level = random.normal(size=len(time_s)), random.uniform(0.1, 1)
    kick = 0.4 * np.sin(2 * np.pi * (55 * time_s + 1.5 * (1 - np.exp(-40 * time_s)))) * np.exp(-18 * time_s)
    snare = 0.15 * (noise + np.sin(2 * np.pi * 190 * time_s)) * np.exp(-random.uniform(15, 50) * time_s)
    hat = 0.03 * np.diff(noise, prepend=0) * np.exp(-70 * time_s)
    kicks, snares = (
        ([0], [[1, 2], [2], []][random.integers(3)])
        if beats == 3
        else (range(0, beats - 1, 2), range(1, beats, 2))
    )
    strokes = [(beat * parts, kick) for beat in kicks] + [(beat * parts, snare) for beat in snares]
    strokes += [(step, hat) for step in range(0, beats * parts, random.choice([1, parts]))]
    return [(step, level * wave) for step, wave in strokes]
