"""The demo song on paper: its form, chords and tune. It is in C major and 4/4."""

from collections.abc import Iterator
from dataclasses import dataclass

EIGHTHS_PER_BAR = 8
EIGHTH_S = 0.268  # about 112 beats a minute
BAR_S = EIGHTHS_PER_BAR * EIGHTH_S


@dataclass(frozen=True)
class Chord:
    bass: int  # MIDI
    voicing: tuple[int, int, int]  # MIDI, low to high; close to its neighbours, and under the tune


CHORDS = {
    "C": Chord(36, (55, 60, 64)),
    "Dm": Chord(38, (57, 62, 65)),
    "Em": Chord(40, (55, 59, 64)),
    "F": Chord(41, (57, 60, 65)),
    "Fm": Chord(41, (56, 60, 65)),
    "G": Chord(43, (55, 59, 62)),
    "Gsus": Chord(43, (55, 60, 62)),
    "A": Chord(45, (57, 61, 64)),
    "Am": Chord(45, (57, 60, 64)),
    "Bb": Chord(46, (58, 62, 65)),
}

# A bar is (one chord, or one for each half; the tune in eighths, where "-" holds and "." rests).
Bars = tuple[tuple[str, str], ...]

_INTRO: Bars = (
    ("F", "A5 - - G5 - - C5 -"),
    ("C", "E5 - - - - - . ."),
    ("F", "A5 - - G5 - - C6 -"),
    ("Gsus G", "G5 - - - - - . ."),
)
_VERSE: Bars = (
    ("Am", ". E4 E4 E4 A4 - G4 E4"),
    ("Em", "G4 - - E4 - - . ."),
    ("F", ". C4 C4 D4 F4 - E4 D4"),
    ("C", "E4 - - - - - . ."),
    ("Am", ". E4 E4 E4 A4 - G4 A4"),
    ("Em", "B4 - - G4 - - . ."),
    ("F", ". A4 A4 G4 F4 - E4 D4"),
    ("Am", "E4 - C4 - - - . ."),
    ("Dm", "D4 - F4 - A4 - - ."),
    ("Em", "E4 - G4 - B4 - - ."),
    ("F", "F4 - A4 - C5 - A4 C5"),
    ("Gsus G", "D5 - - - . G4 C5 D5"),
)
_CHORUS: Bars = (
    ("C", "E5 - - E5 - D5 C5 -"),
    ("G", "D5 - - G4 - . G4 B4"),
    ("Am", "C5 - - C5 - B4 C5 E5"),
    ("F", "A4 - - - . G4 C5 D5"),
    ("C", "E5 - - E5 - F5 G5 -"),
    ("G", "D5 - - B4 - . C5 D5"),
    ("F G", "C5 - A4 C5 D5 - E5 D5"),
    ("C", "C5 - - - - - . ."),
)
_BRIDGE: Bars = (
    ("F", "A4 - - - C5 - - -"),
    ("Fm", "C5 - - - Ab4 - - ."),
    ("Em", "G4 - - - B4 - - -"),
    ("A", "Db5 - - - A4 - - ."),
    ("Dm", "D5 - - - A4 - F4 -"),
    ("Bb", "Bb4 - - - D5 - F5 -"),
    ("Gsus", "D5 - - - C5 - - -"),
    ("G", "B4 - - - . G4 C5 D5"),
)
_OUTRO: Bars = (
    ("F", "A5 - - G5 - - C5 -"),
    ("C", "E5 - - - - - . ."),
    ("F Fm", "F5 - - C5 - - D5 -"),
    ("C", "C5 - - - - - - -"),
)

FORM = (
    ("intro", _INTRO),
    ("verse", _VERSE),
    ("chorus", _CHORUS),
    ("verse", _VERSE),
    ("chorus", _CHORUS),
    ("bridge", _BRIDGE),
    ("chorus", _CHORUS),
    ("outro", _OUTRO),
)

_SCALE = ("C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B")


def parts() -> Iterator[tuple[str, int, Bars]]:
    """Yield (label, first bar, bars) for each part of the song."""
    first_bar = 0
    for label, bars in FORM:
        yield label, first_bar, bars
        first_bar += len(bars)


def notes(tune: str) -> list[tuple[int, int, int]]:
    """Return (eighth of the bar, MIDI pitch, length in eighths) for each note in a bar of the tune."""
    found: list[tuple[int, int, int]] = []
    for eighth, sign in enumerate(tune.split()):
        if sign == "-":
            start, pitch, length = found.pop()
            found.append((start, pitch, length + 1))
        elif sign != ".":
            found.append((eighth, 12 * (int(sign[-1]) + 1) + _SCALE.index(sign[:-1]), 1))
    return found
