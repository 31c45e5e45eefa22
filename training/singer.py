"""Makes up singers, tunes and rooms, so that every note's start is known exactly.

A pulse train and noise go through formants that move from sound to sound. Each take draws its own voice,
diction and bad habits from ranges wider than people's, so that a network can rely only on what all share.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import fftconvolve

from analysis.arrays import Floats
from analysis.singing.pitch import RATE

_STEP, _FRAME = 80, 320  # samples between control points, and in a filtered frame
_STEP_S = _STEP / RATE
_HZ = np.fft.rfftfreq(_FRAME, 1 / RATE).astype(np.float32)
_VOWELS = np.array(
    [(750, 1250), (750, 1250), (480, 1900), (300, 2250), (480, 850), (330, 850), (600, 1700), (500, 1400)]
)
# Name: (share, seconds, voice in dB, hiss in dB, first formant in Hz, treble in dB, pitch dip in semitones)
_CONSONANTS = {
    "stop": (0.15, (0.04, 0.14), (-60, -35), (-28, -8), 300, (-20, 0), 0.6),
    "voiced stop": (0.15, (0.03, 0.11), (-24, -4), (-45, -18), 200, (-35, -10), 2.0),
    "fricative": (0.17, (0.06, 0.18), (-60, -25), (-28, -3), 350, (-10, 0), 0.6),
    "voiced fricative": (0.07, (0.04, 0.11), (-16, -3), (-32, -12), 270, (-20, -3), 1.5),
    "nasal": (0.2, (0.04, 0.15), (-9, 1), (-70, -60), 250, (-22, -4), 0.3),
    "liquid": (0.14, (0.04, 0.13), (-9, 0), (-70, -60), 320, (-14, 0), 0.4),
    "tap": (0.07, (0.02, 0.05), (-15, -3), (-60, -30), 330, (-18, -3), 0.7),
    "glottal": (0.05, (0.03, 0.09), (-25, -5), (-45, -22), 550, (-8, 0), 1.5),
}
_VOICE, _HISS, _TREBLE, _BEND, _FORMANTS = 0, 1, 2, 3, slice(4, 7)  # columns of the controls


@dataclass(frozen=True)
class Performance:
    samples: Floats
    notes: Floats  # rows of start s, end s, MIDI pitch


def perform(seed: int, seconds: float = 10.0) -> Performance:
    rng = np.random.default_rng(seed)
    notes = _tune(rng, seconds)
    controls, midi = _articulate(rng, notes, round(seconds / _STEP_S))
    return Performance(_record(rng, _sound(rng, controls, midi)), notes)


def _tune(rng: np.random.Generator, seconds: float) -> Floats:
    beat, centre, rests = rng.uniform(0.28, 0.8), rng.uniform(45, 73), rng.uniform(0.05, 0.3)
    time, pitch = rng.uniform(0.02, 0.6), centre
    notes: list[tuple[float, float, float]] = []
    while True:
        length = max(
            0.11, beat * rng.choice([0.25, 0.5, 0.5, 0.5, 0.75, 1, 1, 1, 1.5, 2, 3]) * rng.uniform(0.85, 1.15)
        )
        if time + length > seconds - 0.05:
            return np.array(notes)
        step = rng.choice([0, 0, 0, 1, 1, 2, 2, 2, 2, 3, 4, 5, 7, 9]) * (
            1 if rng.normal(centre, 5) > pitch else -1
        )
        pitch = float(np.clip(pitch + step + rng.normal(0, 0.2), 41, 84))
        notes.append((time, time + length, pitch))
        time += length + (rng.uniform(0.05, 0.7) if rng.random() < rests else 0)


def _wander(rng: np.random.Generator, count: int, seconds: float) -> Floats:
    """Smooth noise of unit spread."""
    values = gaussian_filter1d(rng.standard_normal(count), seconds / _STEP_S)
    return np.asarray(values / values.std())


def _articulate(rng: np.random.Generator, notes: Floats, count: int) -> tuple[Floats, Floats]:
    """The controls and the pitch at every step. Shortens `notes` to make room for consonants."""
    controls = np.tile([-70.0, -70, 0, 0, 500, 1500, 2600], (count, 1))
    midi, ornament = np.full(count, notes[0, 2]), np.zeros(count)
    humming, slurs, codas = rng.random() < 0.1, rng.choice([0.03, 0.1, 0.25, 0.6]), rng.choice([0, 0.2, 0.5])
    scoops, vibrato, vibrato_hz = (
        rng.uniform(0, 0.7),
        rng.choice([0, 0.15, 0.3, 0.6, 1.1]),
        rng.uniform(4.5, 7),
    )
    before, vowel, loudness = (-99, -99), _VOWELS[0], 0.0
    for index, (start, end, pitch) in enumerate(notes):
        first, last = round(start / _STEP_S), round(end / _STEP_S)
        joined, leap = first - before[1] < 2, abs(pitch - notes[index - 1, 2])
        slurred = joined and leap > 0.8 and rng.random() < slurs
        lead, previous_vowel = first, vowel
        if not slurred:
            vowel, loudness = (
                _VOWELS[rng.integers(len(_VOWELS))] * rng.uniform(0.9, 1.1, 2),
                rng.normal(-2, 2.5),
            )
            hiatus = (
                joined
                and not humming
                and abs(np.log(vowel / previous_vowel)).sum() > 0.6
                and rng.random() < 0.08
            )
            if not hiatus and (joined or rng.random() < 0.8):
                room = int(0.5 * (first - before[0]))
                lead = _consonant(rng, controls, first, room, loudness, "glottal" if humming else None)
                if joined:
                    notes[index - 1, 1] = lead * _STEP_S
                    if not humming and rng.random() < codas and room > first - lead + 8:
                        _consonant(rng, controls, lead, room - (first - lead), loudness - 2)
        since = np.arange(last - first) * _STEP_S
        through = since / since[-1]
        body = controls[first:last]
        body[:] = (loudness, -70, rng.normal(0, 2), 0, *vowel, rng.uniform(2300, 3000))
        body[:, _VOICE] += rng.normal(-1, 3) * through * min(1, 2 * since[-1])
        if not slurred:
            body[:, _VOICE] -= rng.uniform(0, 9) * np.exp(-since / rng.uniform(0.01, 0.07))
        if rng.random() < 0.35:  # a diphthong
            glide = np.clip((through - rng.uniform(0.15, 0.85)) * since[-1] / rng.uniform(0.06, 0.3), 0, 1)
            body[:, 4:6] += glide[:, None] * (_VOWELS[rng.choice([3, 5, 7])] - vowel)
            body[:, _VOICE] -= glide * rng.uniform(-1, 5)
        if not humming and since[-1] > 0.25 and rng.random() < 0.3 * codas:  # held on a closing m, n or l
            closed = body[round(rng.uniform(0.35, 0.85) * len(body)) :]
            closed[:, _VOICE] -= rng.uniform(-1, 6)
            closed[:, _TREBLE], closed[:, 4:6] = rng.uniform(-18, -3), (280, rng.uniform(900, 1900))
        midi[max(0, round(rng.uniform(lead - 5, first + (2 if slurred else 7)))) if joined else lead :] = (
            pitch
        )
        if not slurred and rng.random() < scoops:
            depth = rng.uniform(0.3, 3.2) * (1 if rng.random() < 0.85 else -0.5)
            reach = min(rng.uniform(0.04, 0.2), 0.4 * since[-1])
            ornament[first:last] -= depth * np.exp(-((since / reach) ** rng.uniform(1, 2.5)))
            ornament[lead:first] -= depth
        swing = vibrato * rng.uniform(0.4, 1.2) * np.clip((since - rng.uniform(0, 0.3)) / 0.2, 0, 1)
        wave = swing * np.sin(2 * np.pi * vibrato_hz * since + rng.uniform(0, 7))
        ornament[first:last] += wave + rng.normal(0, 0.3) * (through - 0.5)
        body[:, _VOICE] += wave * rng.normal(0, 1.8)
        if index + 1 == len(notes) or notes[index + 1, 0] > end + 0.01:
            fading = np.exp((since - since[-1]) / min(rng.uniform(0.02, 0.15), 0.3 * since[-1]))
            body[:, _VOICE] -= rng.uniform(0, 22) * fading
            ornament[first:last] += rng.normal(-0.6, 1.1) * fading**2
            controls[last + 20 : last + 70, _HISS] = rng.uniform(-60, -22)  # a breath
            if not humming and rng.random() < codas and last + 16 < count:
                _consonant(rng, controls, last + 16, 20, loudness - 6)
        before = (first, last)
    if humming:
        controls[:, _FORMANTS], controls[:, _TREBLE] = (260, 1100, 2300), -12
    midi = gaussian_filter1d(midi, rng.uniform(2, 8))
    midi += rng.uniform(0, 0.6) * (midi - gaussian_filter1d(midi, 14))  # overshoot
    midi += gaussian_filter1d(ornament + controls[:, _BEND], 2.5)
    for seconds, most in ((0.006, 0.1), (0.03, 0.2), (0.15, 0.25)):
        midi += rng.uniform(0.02, most) * _wander(rng, count, seconds)
    return controls, midi


def _consonant(
    rng: np.random.Generator, controls: Floats, end: int, room: int, loudness: float, kind: str | None = None
) -> int:
    """Write a consonant that ends at step `end`, and return where it starts."""
    kind = kind or str(rng.choice(list(_CONSONANTS), p=[row[0] for row in _CONSONANTS.values()]))
    _, seconds, voice, hiss, formant, treble, dip = _CONSONANTS[kind]
    start = max(0, end - min(room, round(rng.uniform(*seconds) / _STEP_S)))
    levels = (
        loudness + rng.uniform(*voice),
        rng.uniform(*hiss),
        rng.uniform(*treble),
        -dip * rng.uniform(-0.3, 1.3),
    )
    controls[start:end] = (
        *levels,
        formant * rng.uniform(0.85, 1.2),
        rng.uniform(800, 2100),
        rng.uniform(2000, 3000),
    )
    if kind.endswith("stop"):  # closed until the burst
        controls[start : max(start, end - rng.integers(2, 10 if kind == "stop" else 4)), _HISS] = -70
    return start


def _sound(rng: np.random.Generator, controls: Floats, midi: Floats) -> Floats:
    count = len(midi)
    hz = np.interp(np.arange(count * _STEP) / _STEP, np.arange(count), 440 * 2 ** ((midi - 69) / 12))
    half_phase = np.pi * np.cumsum(hz) / RATE + 1e-4
    harmonics = np.floor(7800 / hz)
    pulses = (np.sin((2 * harmonics + 1) * half_phase) / np.sin(half_phase) - 1) / np.sqrt(2 * harmonics)
    tract = rng.uniform(0.9, 1.1) * (1 + (midi.mean() - 50) / 130)
    formants = gaussian_filter1d(controls[:, _FORMANTS], rng.uniform(1.2, 5), axis=0) * tract
    formants *= 1 + rng.uniform(0, 0.07) * np.column_stack([_wander(rng, count, 0.07) for _ in range(3)])
    shape = np.tile((1 + _HZ / rng.uniform(100, 400)) ** -rng.uniform(0.7, 1.8), (count, 1)).astype(
        np.float32
    )
    for formant in (*formants.T, np.array([3500 * tract]), np.array([4600 * tract])):
        ratio = _HZ / formant[:, None].astype(np.float32)
        width = (rng.uniform(70, 200) / formant[:, None] + 0.03).astype(np.float32)
        shape /= np.sqrt((1 - ratio**2) ** 2 + (ratio * width) ** 2) / (1 + 0.6 * ratio**2)
    treble = gaussian_filter1d(controls[:, _TREBLE], 1.5) + rng.uniform(0, 2) * _wander(rng, count, 0.04)
    treble += rng.uniform(0, 0.6) * controls[:, _VOICE].clip(-20, 5)  # a softer voice is duller
    shape *= np.exp(np.outer(treble / 8.7, np.clip((_HZ - 300) / 900, 0, 1)).astype(np.float32))
    for centre_hz in rng.uniform(300, 7000, 4):  # the nose and the throat have resonances of their own
        bump = np.exp(-(((_HZ - centre_hz) / (200 + 0.2 * centre_hz)) ** 2))
        shape *= np.exp(
            np.outer(rng.uniform(0, 0.5) * _wander(rng, count, rng.uniform(0.02, 0.1)), bump), dtype="f"
        )
    shape /= np.sqrt((shape**2).mean(1, keepdims=True))
    voice_db = controls[:, _VOICE] + sum(
        rng.uniform(0, 1) * _wander(rng, count, s) for s in (0.01, 0.05, 0.8)
    )
    voice = gaussian_filter1d(
        10 ** ((voice_db + rng.uniform(0, 0.7) * (midi - midi.mean())) / 20), rng.uniform(1, 3)
    )
    hiss = gaussian_filter1d(10 ** (controls[:, _HISS] / 20), 1.2)
    hiss_hz = np.exp(8.1 + 0.5 * _wander(rng, count, 0.1))[:, None].astype(np.float32)
    breath = 10 ** (rng.uniform(-35, -10) / 20) * rng.standard_normal(len(pulses))
    rasp = 2 * np.maximum(0, _wander(rng, count, 0.04) - rng.uniform(1.5, 4))  # moments of a rough voice
    pulses *= 1 + np.repeat(rasp.clip(0, 0.6), _STEP) * np.sin(half_phase * rng.choice([1, 0.67, 0.8]))
    voiced = _filter(pulses + breath, shape * voice[:, None])
    return voiced + _filter(
        rng.standard_normal(len(pulses)), hiss[:, None] * 1.5 / (1 + (2 * _HZ / hiss_hz - 2) ** 2)
    )


def _filter(source: Floats, gains: Floats) -> Floats:
    """gains: a magnitude response for every step."""
    taper = np.hanning(_FRAME).astype(np.float32)
    padded = np.pad(source.astype(np.float32), _FRAME // 2)
    frames = np.lib.stride_tricks.sliding_window_view(padded, _FRAME)[::_STEP][: len(gains)]
    filtered = np.fft.irfft(np.fft.rfft(frames * taper) * gains.astype(np.float32)) * taper
    out = np.zeros((len(gains) + _FRAME // _STEP, _STEP), np.float32)
    for part in range(_FRAME // _STEP):
        out[part : part + len(gains)] += filtered[:, part * _STEP : (part + 1) * _STEP]
    return out.ravel()[_FRAME // 2 : _FRAME // 2 + len(source)]


def in_room(rng: np.random.Generator, samples: Floats, decay_s: float, echo_db: float) -> Floats:
    """decay_s: the time to fall by 60 dB. echo_db: the room's energy against the direct sound's."""
    times = np.arange(round(decay_s * RATE)) / RATE
    response = rng.standard_normal(len(times)) * 10 ** (-3 * times / decay_s) * (times > 0.004)
    response *= 10 ** (echo_db / 20) / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(fftconvolve(samples, response.astype(np.float32))[: len(samples)])


def with_noise(rng: np.random.Generator, samples: Floats, below_db: float, slope: float = 0.5) -> Floats:
    """slope: 0 for white noise, 0.5 for pink, 1 for brown."""
    hz = np.fft.rfftfreq(len(samples), 1 / RATE)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(len(samples))) / (hz + 50) ** slope, len(samples))
    return np.asarray(samples + noise * samples.std() / noise.std() * 10 ** (-below_db / 20), np.float32)


def _record(rng: np.random.Generator, samples: Floats) -> Floats:
    """Pass a voice through some room and some microphone."""
    if rng.random() < 0.6:
        samples = in_room(rng, samples, rng.uniform(0.12, 0.8), rng.uniform(-24, -1))
    hz = np.fft.rfftfreq(len(samples), 1 / RATE) + 1
    response = 1 / np.sqrt(
        (1 + (rng.choice([40, 80, 150, 300]) / hz) ** 4) * (1 + (hz / rng.uniform(3e3, 12e3)) ** 8)
    )
    samples = np.fft.irfft(np.fft.rfft(samples) * response, len(samples))
    samples = with_noise(rng, samples, rng.uniform(10, 55), rng.uniform(0, 1))
    return np.asarray(0.5 * samples / np.abs(samples).max(), np.float32)
