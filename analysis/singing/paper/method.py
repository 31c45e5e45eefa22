"""Park, Shin and Lee, "Finding Measure Position Using Combination Rules of Musical Notes in Monophonic Song".

docs/methods/singing-paper.md gives the method and each departure from it.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from analysis.arrays import Floats
from analysis.singing.note_remarks import SILENT
from analysis.singing.paper.notes import cut_notes
from analysis.singing.paper.pitch import HOP_S, track_pitch
from analysis.singing.paper.rules import count_beats, find_bar, join_slips
from analysis.singing.types import Note, Rhythm, Take

_SIXTEENTHS_A_BEAT = 4


def find_notes(samples: Floats, rate: int) -> Take:
    """Return the notes of one voice. samples: shape (n,), mono, at `rate` Hz."""
    curve = track_pitch(samples, rate)
    notes = cut_notes(curve)
    if notes:
        remark = ""
    elif samples.any():
        remark = "No pitch is held for longer than 0.1 s, so there are no notes."
    else:
        remark = SILENT
    return Take(notes, curve, HOP_S, remark)


def find_rhythm(notes: Sequence[Note]) -> Rhythm:
    """Find the first bar and repeat it, as the paper assumes no pickup and one tempo. notes: by onset."""
    lengths = join_slips(_lengths_with_pauses(notes))
    if len(lengths) < 2:
        return Rhythm(remark="There are too few notes to find a bar.")
    bar = find_bar(lengths)
    if bar is None:
        return Rhythm(remark="No rule finds a bar: the opening notes do not add up to multiples of a length.")
    beats = count_beats(lengths[: bar.notes])
    first_s, bar_s = notes[0].start, bar.length * HOP_S
    written = _write(notes, bar_s / beats)
    return Rhythm(
        metre=f"{beats}/4",
        tempo=60 * beats / bar_s,
        bars=tuple(first_s + index * bar_s for index in range(math.ceil(written[-1][1] / beats))),
        written=written,
        rule=bar.rule,
    )


def _lengths_with_pauses(notes: Sequence[Note]) -> list[int]:
    """In hundredths of a second. Times are rounded, not lengths, so that the errors do not add up."""
    times = [note.start for note in notes] + [note.end for note in notes[-1:]]
    ticks = [round((time - times[0]) / HOP_S) for time in times]
    return [later - earlier for earlier, later in pairwise(ticks)]


def _write(notes: Sequence[Note], beat_s: float) -> tuple[tuple[float, float], ...]:
    """Round to sixteenths. Each note gets at least one, and ends by the time that the next starts."""

    def sixteenth(time_s: float) -> int:
        return round((time_s - notes[0].start) / beat_s * _SIXTEENTHS_A_BEAT)

    starts = [0]
    for note in notes[1:]:
        starts.append(max(sixteenth(note.start), starts[-1] + 1))
    return tuple(
        (start / _SIXTEENTHS_A_BEAT, min(max(sixteenth(note.end), start + 1), limit) / _SIXTEENTHS_A_BEAT)
        for note, start, limit in zip(notes, starts, [*starts[1:], math.inf], strict=True)
    )
