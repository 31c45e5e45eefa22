"""Lays a tune out in bars of writable note values, with rests and ties."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from analysis.singing.key import meant_pitches
from analysis.singing.tune import Tune

TICKS = 12  # in a quarter note: whole numbers for sixteenths and for triplets

# Ticks: (name, dots).
_PLAIN = {48: ("whole", 0), 36: ("half", 1), 24: ("half", 0), 18: ("quarter", 1), 12: ("quarter", 0)}
_PLAIN |= {9: ("eighth", 1), 6: ("eighth", 0), 3: ("16th", 0)}
_TRIPLET = {8: ("quarter", 0), 4: ("eighth", 0), 2: ("16th", 0), 1: ("32nd", 0)}


@dataclass(frozen=True)
class Metre:
    beats: int
    unit: int

    @classmethod
    def of(cls, text: str) -> "Metre":
        return cls(*map(int, text.split("/")))

    @property
    def bar_ticks(self) -> int:
        return self.beats * self.unit_ticks

    @property
    def unit_ticks(self) -> int:
        return 4 * TICKS // self.unit

    @property
    def beat_ticks(self) -> int:
        """Eighths are felt in threes."""
        return 3 * self.unit_ticks if self.unit == 8 and self.beats % 3 == 0 else self.unit_ticks


@dataclass(frozen=True)
class Symbol:
    start: int  # ticks from the first bar line
    ticks: int
    pitch: int | None  # None for a rest
    name: str
    dots: int
    is_triplet: bool
    tied_from: bool
    tied_on: bool


def written_notes(tune: Tune) -> list[tuple[int, int, int]]:
    """Each note's start and end in ticks, and its pitch. None is empty, and none overlaps the next."""
    starts: list[int] = []
    for start, _ in tune.rhythm.written:
        starts.append(max(round(start * TICKS), starts[-1] + 1) if starts else round(start * TICKS))
    ends = [
        max(start + 1, round(end * TICKS))
        for start, (_, end) in zip(starts, tune.rhythm.written, strict=True)
    ]
    ends[:-1] = map(min, ends[:-1], starts[1:])
    return list(zip(starts, ends, meant_pitches(tune.take.notes), strict=True))


def lay_out(tune: Tune, metre: Metre) -> list[list[Symbol]]:
    """Every bar is full, except that the first is a pickup when the tune starts between bar lines."""
    notes = written_notes(tune)
    edges = [edge for start, end, _ in notes for edge in (start, end)]
    triplet_units = {edge // metre.unit_ticks for edge in edges if edge % 3}
    first = edges[0] // metre.unit_ticks * metre.unit_ticks
    last = -(-edges[-1] // metre.bar_ticks) * metre.bar_ticks
    pitches = [None, *(each for *_, pitch in notes for each in (pitch, None))]
    bars: dict[int, list[Symbol]] = {}
    for (start, end), pitch in zip(pairwise([first, *edges, last]), pitches, strict=True):
        for symbol in _symbols(start, end, pitch, metre, triplet_units):
            bars.setdefault(symbol.start // metre.bar_ticks, []).append(symbol)
    return list(bars.values())


def _symbols(
    start: int, end: int, pitch: int | None, metre: Metre, triplet_units: set[int]
) -> Iterator[Symbol]:
    def next_line(every: int) -> int:
        return (at // every + 1) * every

    at, unit = start, metre.unit_ticks
    while at < end:
        is_triplet = at // unit in triplet_units and (at % unit != 0 or end < at + unit)
        if is_triplet:
            ticks = next(value for value in _TRIPLET if at + value <= min(end, next_line(unit)))
        else:
            # A note that begins off the beat is tied at the next one, so that the beats can be seen.
            limit = min(end, next_line(metre.beat_ticks if at % metre.beat_ticks else metre.bar_ticks))
            fitting = (value for value in _PLAIN if at + value <= limit)
            ticks = next(v for v in fitting if (at + v) % unit == 0 or (at + v) // unit not in triplet_units)
        name, dots = (_TRIPLET if is_triplet else _PLAIN)[ticks]
        is_note = pitch is not None
        yield Symbol(
            at, ticks, pitch, name, dots, is_triplet, is_note and at > start, is_note and at + ticks < end
        )
        at += ticks
