"""Invents the kinds of tune that art songs lack: pop lines, and nursery songs or sight-singing exercises.

A pattern has one character for each sixteenth: `x` starts a note, `-` holds it and `.` is a rest.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from corpus.melodies import FOLDS, Tune

_Choice = TypeVar("_Choice")

# Half bars, beats and bars, with how common each is.
_POP_EIGHTHS = {
    "x-x-x-x-": 10, "x---x-x-": 4, "x-x-x---": 2, "x---x---": 3, "x-x---x-": 2.5, "x-----x-": 2.5,
    "--x-x-x-": 1.5, "--x-x---": 1, "--x---x-": 0.7, "x--x--x-": 1, "x-------": 0.4, "x--xx-x-": 0.3,
}  # fmt: skip
_POP_SIXTEENTHS = {
    "x-x-": 6, "xxxx": 3, "x-xx": 3, "xxx-": 1.5, "xx-x": 1.5, "x--x": 2, "x---": 2, "-xx-": 1, "--x-": 1,
    "-xxx": 0.7, "--xx": 0.7, "-x-x": 0.4,
}  # fmt: skip
_PLAIN_BARS = {
    "2/4": {"x---x---": 4, "x-x-x-x-": 3, "x---x-x-": 2, "x-x-x---": 2, "x-----x-": 1, "x--xx-x-": 1,
            "x-------": 0.7, "x-xxx-x-": 0.5, "xxxxx-x-": 0.4},
    "3/4": {"x---x---x---": 4, "x-------x---": 4, "x-----x-x---": 2, "x---x-x-x-x-": 1, "x-x-x---x---": 1,
            "x---x---x-x-": 1, "x---x-------": 0.4, "x-x-x-x-x-x-": 0.6},
    "4/4": {"x---x---x---x---": 6, "x---x---x-------": 2, "x-------x---x---": 2, "x-----x-x---x---": 2,
            "x---x-x-x---x---": 1, "x-x-x-x-x---x---": 1.5, "x-------x-------": 1, "x---x---x-x-x---": 1,
            "x-----------x---": 0.7, "x---x-x-x---x-x-": 1},
    "6/8": {"x---x-x---x-": 4, "x-x-x-x-x-x-": 2, "x-x-x-x---x-": 2, "x---x-x-x-x-": 1.5, "x-x-x-x-----": 1.5,
            "x-----x-----": 0.7, "x-----x---x-": 1, "x--xx-x---x-": 1},
}  # fmt: skip
_PLAIN_CLOSES = {
    "2/4": {"x-------": 3, "x---....": 2, "x-x-x---": 2, "x---x---": 1},
    "3/4": {"x-----------": 3, "x-------....": 3, "x---x---....": 1},
    "4/4": {"x---x---x-------": 4, "x---------------": 2, "x-----------....": 2, "x-------x-------": 1,
            "x---x---x---....": 2, "x-----x-x-------": 1, "x-------........": 1},
    "6/8": {"x-----------": 2, "x-----x-----": 2, "x---x-x-----": 2, "x-------....": 2},
}  # fmt: skip
_MOVES = {0: 2.5, 1: 2.5, -1: 3, 2: 0.8, -2: 0.8, 3: 0.4, -3: 0.2, 4: 0.2, -4: 0.2}  # steps of the scale
_CHORD_ROOTS = {0: 4, 1: 1, 2: 1, 3: 2.5, 4: 3, 5: 2}
_SCALE = np.array([0, 2, 4, 5, 7, 9, 11])


def pop_tune(random: Generator) -> Tune:
    """Phrases of two bars that start before, on or after the bar line and often end ahead of a beat."""
    fine = random.random() < 0.35
    cells = _POP_SIXTEENTHS if fine else _POP_EIGHTHS
    tempo = random.uniform(75, 125) if fine else random.uniform(90, 185)
    taste = _taste(cells, random)
    entries = {0: 9, 2: 1.5, 4: 1, -2: 1, -4: 2.5, -6: 3, -8: 1.5, -10: 2.5, -12: 0.7}
    entry, ahead = _pick(entries, random), random.uniform(0, 0.9)

    def bar() -> str:
        return "".join(_pick(taste, random) for _ in range(4 if fine else 2))

    phrases = int(random.choice([2, 2, 3, 4]))
    line, motif = ["."] * 16 * (2 * phrases + 3), [bar(), bar(), bar()]
    entered = [entry if random.random() < 0.6 else _pick(entries, random) for _ in range(phrases)]
    entered = [entry, *entered[1:], -4]
    for number in range(phrases):
        if random.random() < 0.3:
            motif[2] = motif[1]
        body = "".join(old if random.random() < 0.55 else bar() for old in motif) + "x"
        first, following, last = entered[number], 32 + entered[number + 1], number == phrases - 1
        closes = {16: 5, 20: 0.5, 24: 2, 28: 0.5, 32: 7} if last else {16: 4, 20: 0.7, 24: 4, 28: 0.7}
        close = _pick({at: odds for at, odds in closes.items() if last or at <= following - 4}, random)
        close -= int(random.choice([1, 2]) if fine else 2) * (random.random() < ahead)
        release = (
            close + int(random.integers(4, 20)) if last else following - int(random.choice([0, 2, 2, 4]))
        )
        phrase = "x" + body[17 + first : 16 + close] + "x" + "-" * (release - close - 1)
        if not last and random.random() < 0.25:  # no cadence: the line runs on into the next phrase
            phrase = "x" + body[17 + first : 16 + min(following, 32)]
        at = 16 + 32 * number + first
        line[at : at + len(phrase)] = phrase
    return _tune("".join(line), "4/4", 16, 15 / tempo, random)


def plain_tune(random: Generator) -> Tune:
    """Square phrases that mostly start on the downbeat and close on a long note."""
    metre = _pick({"2/4": 2.5, "3/4": 2.5, "4/4": 4, "6/8": 1}, random)
    size, length = len(next(iter(_PLAIN_BARS[metre]))), int(random.choice([2, 4] if metre == "4/4" else [4]))
    bars, closes = _taste(_PLAIN_BARS[metre], random), _taste(_PLAIN_CLOSES[metre], random)
    motif = [_pick(bars, random) for _ in range(length - 1)]
    pickup = "" if random.random() < 0.8 else "x-" if metre == "6/8" else str(random.choice(["x---", "x-x-"]))
    line = "." * size
    for _ in range(int(random.choice([8, 8, 12, 16])) // length):
        line = line[: len(line) - len(pickup)] + pickup
        line += "".join(old if random.random() < 0.65 else _pick(bars, random) for old in motif)
        line += _pick(closes, random)
    tempo = random.uniform(75, 150) if metre == "6/8" else random.uniform(62, 150)
    return _tune(line, metre, size, 15 / tempo, random)


def _taste(odds: Mapping[str, float], random: Generator) -> dict[str, float]:
    """One tune keeps to a few of the patterns."""
    return {pattern: own * random.gamma(0.8) for pattern, own in odds.items()}


def _pick(odds: Mapping[_Choice, float], random: Generator) -> _Choice:
    chances = np.array(list(odds.values()), float)
    return list(odds)[random.choice(len(odds), p=chances / chances.sum())]


def _tune(line: str, metre: str, bar: int, sixteenth_s: float, random: Generator) -> Tune:
    """Give the pattern a melody that walks the scale, leans to each bar's chord on its strong and long notes,
    and sometimes repeats its moves from two bars before."""
    spans = np.array([match.span() for match in re.finditer("x-*", line)])
    roots = [_pick(_CHORD_ROOTS, random) for _ in range(len(line) // bar + 2)]
    moves: dict[int, int] = {}
    echo, harmony, degree = random.uniform(0, 0.8), random.uniform(0, 1), 0
    for start, end in spans.tolist():
        root = roots[(start + 2 * (end - start > 2)) // bar]
        pull = 1 + harmony * (6 if start % (bar // 2) == 0 or end - start > 4 else 2)
        odds = {move: own * pull ** ((degree + move - root) % 7 in (0, 2, 4)) for move, own in _MOVES.items()}
        fresh = _pick(odds, random)
        moves[start] = moves.get(start - 2 * bar, fresh) if random.random() < echo else fresh
        degree += moves[start]
    degrees = np.cumsum(list(moves.values()))
    notes = np.column_stack((spans * sixteenth_s, 60 + 12 * (degrees // 7) + _SCALE[degrees % 7]))
    bars = np.arange(-(-spans[0, 0] // bar) * bar, spans[-1, 0] + 1, bar) * sixteenth_s
    return Tune(Path(), metre, notes, bars, bar * sixteenth_s, int(random.integers(FOLDS)))
