"""Who plays what in each part of the demo song."""

from analysis.arrays import Floats
from player.demo import instruments as band
from player.demo.mixer import Mixer
from player.demo.score import BAR_S, CHORDS, EIGHTHS_PER_BAR, FORM, Chord, notes, parts

_RING_OUT_S = 2.0
DURATION_S = sum(len(bars) for _, bars in FORM) * BAR_S + _RING_OUT_S

_OCTAVE = 12
_BROKEN_CHORD = (0, 1, 2, 1)  # indices into a voicing
# Label: (level, (eighth, length in eighths) of each note in a bar)
_BASS_LINES = {
    "verse": (0.17, ((0, 3), (3, 1), (4, 4))),
    "chorus": (0.24, tuple((eighth, 1) for eighth in range(EIGHTHS_PER_BAR))),
    "bridge": (0.15, ((0, 4), (4, 4))),
}
# Label: (level, eighths with a kick, with a snare, with a hi-hat)
_BEATS = {
    "verse": (0.55, (0, 3, 4), (6,), (0, 2, 4, 6)),
    "chorus": (1.0, (0, 3, 4), (2, 6), tuple(range(EIGHTHS_PER_BAR))),
    "bridge": (0.45, (0,), (), (4,)),
}


def perform() -> Floats:
    """Return the whole song, shape (2, n), at `instruments.RATE`."""
    mixer = Mixer(DURATION_S)
    heard: set[str] = set()
    for label, first_bar, bars in parts():
        for index, (names, tune) in enumerate(bars):
            start = (first_bar + index) * EIGHTHS_PER_BAR
            chords = [CHORDS[name] for name in names.split()]
            bars_left = len(bars) - index - 1
            _tune(mixer, label, start, tune, doubled="bridge" in heard)
            if label == "outro" and not bars_left:
                _last_chord(mixer, start, chords[0])
                continue
            _keys(mixer, label, start, chords)
            if label in ("chorus", "bridge") or (label == "verse" and bars_left < 4):
                _strings(mixer, label, start, chords)
            if label in _BEATS:
                _bass(mixer, label, start, chords)
                _drums(mixer, label, start, fill=not bars_left and label != "chorus")
            if label == "chorus" and index % 4 == 0:
                mixer.play(band.cymbal, at=start, level=0.035, pan=-0.3)
        heard.add(label)
    return mixer.finish()


def _chord_at(chords: list[Chord], eighth: int) -> Chord:
    return chords[eighth * len(chords) // EIGHTHS_PER_BAR]


def _tune(mixer: Mixer, label: str, start: int, tune: str, *, doubled: bool) -> None:
    for eighth, pitch, length in notes(tune):
        at = start + eighth
        if label in ("intro", "outro"):
            mixer.play(band.bell, pitch, length, at=at, level=0.17, pan=0.15)
        elif label == "chorus":
            mixer.play(band.voice, pitch, length, at=at, level=0.27)
            mixer.play(band.voice, pitch - _OCTAVE, length, at=at + 0.04, level=0.09, pan=-0.35)
            if doubled:
                mixer.play(band.bell, pitch + _OCTAVE, length, at=at, level=0.07, pan=0.45)
        else:
            mixer.play(band.voice, pitch, length, at=at, level=0.19)


def _keys(mixer: Mixer, label: str, start: int, chords: list[Chord]) -> None:
    if label == "chorus":
        for eighth, length in ((0, 3), (3, 1), (4, 2), (6, 2)):
            for finger, pitch in enumerate(_chord_at(chords, eighth).voicing):
                at = start + eighth + 0.03 * finger  # rolled, as a hand plays it
                mixer.play(band.piano, pitch, length, at=at, level=0.075, pan=-0.4)
    for eighth in range(0, EIGHTHS_PER_BAR, 2 if label == "bridge" else 1):
        chord = _chord_at(chords, eighth)
        pitch = chord.voicing[_BROKEN_CHORD[(eighth // 2 if label == "bridge" else eighth) % 4]]
        accent = 0.75 if eighth % 2 else 1.0
        if label == "chorus":
            mixer.play(band.piano, pitch + _OCTAVE, 1, at=start + eighth, level=0.055 * accent, pan=0.6)
        else:
            mixer.play(band.piano, pitch, 2, at=start + eighth, level=0.095 * accent, pan=-0.3)
        if label not in _BASS_LINES and eighth % 4 == 0:  # the left hand stands in for the bass
            mixer.play(band.piano, chord.bass + _OCTAVE, 4, at=start + eighth, level=0.11)


def _strings(mixer: Mixer, label: str, start: int, chords: list[Chord]) -> None:
    length = EIGHTHS_PER_BAR // len(chords)
    level = {"verse": 0.03, "bridge": 0.06, "chorus": 0.085}[label]
    for index, chord in enumerate(chords):
        for pitch, pan in zip(chord.voicing, (-0.7, 0.7, 0.2), strict=True):
            mixer.play(band.strings, pitch, length, at=start + index * length, level=level, pan=pan)


def _bass(mixer: Mixer, label: str, start: int, chords: list[Chord]) -> None:
    level, rhythm = _BASS_LINES[label]
    for eighth, length in rhythm:
        mixer.play(band.bass, _chord_at(chords, eighth).bass, length, at=start + eighth, level=level)


def _drums(mixer: Mixer, label: str, start: int, *, fill: bool) -> None:
    level, kicks, snares, hi_hats = _BEATS[label]
    for eighth in kicks:
        mixer.play(band.kick, at=start + eighth, level=0.36 * level)
    for eighth in hi_hats:
        mixer.play(band.hi_hat, at=start + eighth, level=(0.025 if eighth % 2 else 0.04) * level, pan=0.35)
    if fill:
        for sixteenth in range(8):
            mixer.play(band.snare, at=start + 4 + sixteenth / 2, level=0.04 + 0.015 * sixteenth)
    else:
        for eighth in snares:
            mixer.play(band.snare, at=start + eighth, level=0.2 * level)


def _last_chord(mixer: Mixer, start: int, chord: Chord) -> None:
    for finger, pitch in enumerate((chord.bass, chord.bass + _OCTAVE, *chord.voicing)):
        mixer.play(band.piano, pitch, 12, at=start + 0.15 * finger, level=0.1, pan=0.15 * finger - 0.3)
