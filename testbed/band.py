"""A tiny synthetic band, for songs whose bars and sections are known exactly."""

import numpy as np

from testbed.sounds import RATE

MAJOR_SCALE = np.array([0, 2, 4, 5, 7, 9, 11])


def note(midi, seconds, level, decay=2.0):
    time = np.arange(round(seconds * RATE), dtype=np.float32) / RATE
    hz = 440 * 2 ** ((midi - 69) / 12)
    wave = sum(np.sin(2 * np.pi * hz * partial * time) / partial for partial in (1, 2, 3))
    return level * wave * np.exp(-decay * time) * np.minimum(1, 100 * np.minimum(time, seconds - time))


def degree(step):
    return 12 * (step // 7) + MAJOR_SCALE[step % 7]


def play(chords, *, beats=4, bpm=120, tune=None, key=0, level=1.0, bass=True):
    """One bar for each chord, given as a step of the scale. `tune` seeds a melody."""
    beat_s = 60 / bpm
    sound = np.zeros(round((len(chords) * beats + 1) * beat_s * RATE), np.float32)
    melody = np.random.default_rng(tune)
    hiss = np.random.default_rng(0).normal(size=RATE // 10) * np.exp(-np.arange(RATE // 10) / 400)

    def add(beat, samples):
        first = round(beat * beat_s * RATE)
        sound[first : first + len(samples)] += samples

    for bar, chord in enumerate(chords):
        for step in (0, 2, 4):
            add(bar * beats, note(55 + key + degree(chord + step), beats * beat_s, 0.04, 0.7))
        if bass:
            add(bar * beats, note(31 + key + degree(chord), beats * beat_s, 0.15, 1.0))
        for beat in range(bar * beats, (bar + 1) * beats):
            add(beat, 0.08 * hiss)
            if tune is not None:
                add(beat, note(67 + key + degree(chord + melody.integers(5)), beat_s, 0.08))
    return level * sound[: round(len(chords) * beats * beat_s * RATE)]


def drums(bars, *, beats=4, bpm=120):
    """A kick on the first beat and the third of four, a snare on the others, and a hi-hat twice a beat."""
    time = np.arange(RATE // 5) / RATE
    noise = np.random.default_rng(0).normal(size=len(time))
    kick = 0.5 * np.sin(2 * np.pi * 60 * time) * np.exp(-20 * time)
    snare, hat = 0.15 * noise * np.exp(-25 * time), 0.02 * np.diff(noise, prepend=0) * np.exp(-80 * time)
    sound = np.zeros(round(bars * beats * 60 / bpm * RATE), np.float32)
    for half in range(2 * bars * beats):
        beat = half / 2 % beats
        stroke = hat if half % 2 else hat + (kick if beat == 0 or (beat, beats) == (2, 4) else snare)
        place = sound[round(half * 30 / bpm * RATE) :][: len(stroke)]
        place += stroke[: len(place)]
    return sound


def pop_song(*, last_key=0, beats=4, bpm=120):
    """Return the samples, and the start of each chorus in seconds."""
    timing = {"beats": beats, "bpm": bpm}
    intro = play([0, 0, 3, 3], level=0.4, **timing)
    verses = [play([0, 5, 0, 5, 1, 2, 1, 4, 1, 1, 4, 4], tune=tune, level=0.55, **timing) for tune in (1, 2)]
    chorus, last = (play([3, 4, 0, 5, 3, 4, 0, 0], tune=3, key=key, **timing) for key in (0, last_key))
    bridge = play([5, 2, 5, 2, 1, 1, 6, 4], tune=4, level=0.5, **timing)
    outro = play([3, 0, 3, 0], key=last_key, level=0.4, **timing)
    parts = [intro, verses[0], chorus, verses[1], chorus, bridge, last, outro]
    starts = np.cumsum([0, *map(len, parts)]) / RATE
    return np.concatenate(parts), starts[[2, 4, 6]].tolist()


def tune(seed, bars=20):
    """About 40 s in which nothing repeats, and which is unlike any other seed's."""
    random = np.random.default_rng(seed)
    return play(random.integers(7, size=bars), bpm=108 + 3 * seed, tune=seed, key=seed * 5 % 7 - 3)
