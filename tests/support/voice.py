"""A synthetic singer: harmonics shaped by formants, with a consonant before each note's vowel."""

import numpy as np

from testbed.sounds import RATE

VOWELS = {  # formants in Hz
    "a": (750, 1200, 2600),
    "e": (480, 1900, 2550),
    "i": (300, 2250, 2950),
    "o": (480, 850, 2550),
    "u": (330, 800, 2400),
}
# Name: (seconds, level of the voice, level of the hiss, formants)
CONSONANTS = {
    "d": (0.05, 0.1, 0.02, (220, 1600, 2600)),
    "r": (0.04, 0.3, 0.0, (330, 1300, 1800)),
    "m": (0.07, 0.45, 0.0, (250, 1000, 2200)),
    "f": (0.07, 0.0, 0.03, (350, 1100, 2300)),
    "s": (0.08, 0.0, 0.1, (320, 1500, 2600)),
    "l": (0.06, 0.5, 0.0, (320, 1200, 2800)),
    "t": (0.06, 0.0, 0.06, (320, 1700, 2700)),
}
SOL_FA = ("do", "re", "mi", "fa", "so", "la", "ti")
_STEP_S = 0.002  # between control points


def sing(notes, *, syllables=SOL_FA, vibrato=0.2, scoop=0.0, seed=0, rate=RATE):
    """Sing (start s, end s, MIDI pitch) notes, each vowel beginning at its note's start.

    The syllables are used in turn; a bare vowel is slurred from the note before. `vibrato` and `scoop` are
    in semitones.
    """
    times = np.arange(0, max(end for _, end, _ in notes) + 0.3, _STEP_S)
    midi, voice, hiss = np.full(len(times), float(notes[0][2])), np.zeros(len(times)), np.zeros(len(times))
    formants = np.tile(np.array(VOWELS["a"], float), (len(times), 1))
    previous_start = -1.0
    for index, (start, end, pitch) in enumerate(notes):
        *consonant, vowel = syllables[index % len(syllables)]
        first, last = round(start / _STEP_S), round(end / _STEP_S)
        lead = first
        if consonant:
            seconds, voiced, noisy, shape = CONSONANTS[consonant[0]]
            lead = max(0, first - round(min(seconds, 0.35 * (start - previous_start)) / _STEP_S))
            voice[lead:first], hiss[lead:first], formants[lead:first] = voiced, noisy, shape
        midi[lead:] = pitch
        midi[lead:last] -= scoop * np.exp(-np.maximum(0, times[lead:last] - start) / 0.04)
        voice[first:last], formants[first:] = 1, VOWELS[vowel]
        previous_start = start
    midi = _smooth(midi, 0.05) + vibrato * np.sin(2 * np.pi * 5.5 * times)
    formants = np.column_stack([_smooth(formant, 0.03) for formant in formants.T])
    clock = np.arange(round(times[-1] * rate)) / rate
    hz = 440 * 2 ** ((midi - 69) / 12)
    phase = 2 * np.pi * np.cumsum(np.interp(clock, times, hz)) / rate
    samples = np.zeros(len(clock))
    numbers = np.arange(1, int(4000 / hz.min()) + 1)[:, None]
    ratio = (numbers * hz)[..., None] / formants
    gains = np.prod(1 / np.hypot(1 - ratio**2, ratio / 4), axis=2) / numbers * (numbers * hz < 4000)
    gains *= _smooth(voice, 0.02) / np.linalg.norm(gains, axis=0)
    for number, gain in enumerate(gains, 1):
        samples += np.interp(clock, times, gain) * np.sin(number * phase)
    samples *= 0.5 / np.abs(samples).max()
    noise = np.diff(np.random.default_rng(seed).standard_normal(len(clock) + 1))
    return (samples + noise * (0.15 * np.interp(clock, times, hiss) + 1e-4)).astype(np.float32)


def _smooth(values, seconds):
    half = round(seconds / _STEP_S / 2)
    window = np.hanning(2 * half + 3)[1:-1]
    return np.convolve(np.pad(values, half, mode="edge"), window / window.sum(), "valid")
