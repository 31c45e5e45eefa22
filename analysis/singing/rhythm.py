"""The default method's metre, tempo and bar lines, from notes. docs/methods/singing-bars.md explains it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.arrays import Floats
from analysis.message import Message
from analysis.singing.bar_network import BarListener
from analysis.singing.rhythm_cues import accents, cues, shifts_of
from analysis.singing.rhythm_grid import written_ticks
from analysis.singing.rhythm_model import METRES, QUARTER, STYLES, RhythmModel, shipped
from analysis.singing.rhythm_rivals import weigh_rivals
from analysis.singing.rhythm_search import Reading, find_readings
from analysis.singing.types import Note, Rhythm

_FEWEST_NOTES = 6
_FEWEST_WITH_METRE = 3
_SLOWEST_DOTTED_BEAT = 36.0  # a minute: any slower, and a listener counts its thirds, as a waltz
_SURE = 0.75  # the chance that the bar lines are right
_LONGEST_S = 24 * 3600.0  # the grid and the bar lines take memory in proportion to the time


def find_rhythm(
    notes: Sequence[Note],
    *,
    metre: str | None = None,
    downbeat_s: float | None = None,
    model: RhythmModel | None = None,
) -> Rhythm:
    """Find the bars of notes given in order of their starts.

    `metre`, one of METRES, and `downbeat_s` are the user's corrections: a bar line falls on the note that
    starts nearest to `downbeat_s`. Raises ValueError for another metre, or notes that are out of order.
    """
    if metre is not None and metre not in METRES:
        raise ValueError(f"The metre must be one of {', '.join(METRES)}, not {metre}.")
    fewest = _FEWEST_WITH_METRE if metre else _FEWEST_NOTES
    if len(notes) < fewest:
        return Rhythm(
            remark=Message(
                "There are too few notes to find the bars: it takes at least {count}.", count=fewest
            )
        )
    table = np.array([(note.start, note.end, note.pitch) for note in notes], float)
    if not np.isfinite(table).all() or (np.diff(table[:, 0]) < 0).any():
        raise ValueError("Notes must have finite times and pitches, and come in order of their starts.")
    starts, ends = table[:, 0], np.maximum(table[:, 0], table[:, 1])
    if ends.max() - starts[0] > _LONGEST_S:
        return Rhythm(remark="The notes span more than a day, so their times cannot be seconds of one tune.")

    model = model or shipped()
    downbeat = None if downbeat_s is None else int(np.argmin(np.abs(starts - downbeat_s)))
    readings, measured = candidates(table, model, metre, downbeat)
    scores = measured @ model.weights
    best = readings[int(np.argmax(scores))]
    if len(best.counted) < _FEWEST_WITH_METRE or starts[-1] == starts[0]:
        return Rhythm(remark="The notes are too close together to show a beat.")
    found = _written_out(best, starts, ends, downbeat)
    if metre is None and found.metre == "6/8" and (found.tempo or 0) < _SLOWEST_DOTTED_BEAT:
        return find_rhythm(notes, metre="3/4", downbeat_s=downbeat_s, model=model)
    chance, others = weigh_rivals(readings, scores, starts)
    return replace(found, sure=chance >= _SURE or downbeat is not None, others=others)


def candidates(
    table: Floats, model: RhythmModel, metre: str | None = None, downbeat: int | None = None
) -> tuple[list[Reading], Floats]:
    """Return the readings worth weighing, and a row of cues for each. `table` holds start, end and pitch."""
    starts, ends, pitches = table.T
    styles = [number for number, style in enumerate(STYLES) if metre in (None, style.metre)]
    accent = accents(starts, ends, pitches)
    listener = BarListener(np.column_stack((starts, np.maximum(starts, ends), pitches)), model.networks)
    readings, rows = [], []
    free, steady = (
        find_readings(starts, ends, styles, model, steady=each, keep=downbeat) for each in (False, True)
    )
    for reading in free + steady:
        shifts = shifts_of(reading) if downbeat is None else -reading.ticks[[downbeat]]
        readings += [replace(reading, ticks=reading.ticks + shift) for shift in shifts]
        own = cues(reading, shifts, starts, pitches, accent, model)
        rows.append(np.hstack((own, listener.cues(reading, shifts))))
    return readings, np.vstack(rows)


def _written_out(reading: Reading, starts: Floats, ends: Floats, downbeat: int | None) -> Rhythm:
    style, counted = STYLES[reading.style], reading.counted
    ticks, times = reading.ticks[counted], starts[counted]
    tick_s = _usual_tick_s(ticks.astype(float), times)
    # One far point at each end carries the tempo on beyond the notes.
    far = 4 * style.bar + (ends.max() - times[-1]) / tick_s
    known_ticks = np.concatenate(([ticks[0] - far], ticks, [ticks[-1] + far]))
    known_s = np.concatenate(([times[0] - far * tick_s], times, [times[-1] + far * tick_s]))

    wanted, firmness = np.interp(starts, known_s, known_ticks), np.ones(len(starts))
    wanted[counted], firmness[counted] = ticks, np.where(ticks % style.beat, 10, 100)
    if downbeat is not None:
        firmness[downbeat] = 1e12
    first, last = written_ticks(wanted, np.interp(ends, known_s, known_ticks), firmness)

    origin = -(-first[0] // style.bar) * style.bar
    lines = np.arange(origin, max(last[-1], origin + 1), style.bar)
    bars = np.interp(lines, known_ticks, known_s)
    bars += np.maximum(lines - known_ticks[-1], 0) * tick_s + np.minimum(lines - known_ticks[0], 0) * tick_s
    written = (np.column_stack((first, last)) - origin) / QUARTER
    return Rhythm(
        metre=style.metre,
        tempo=60 / (tick_s * style.beat),
        bars=tuple(bars.tolist()),
        written=tuple((start, end) for start, end in written.tolist()),
    )


def _usual_tick_s(ticks: Floats, times: Floats) -> float:
    """The median over stretches of a few notes, which evens out jitter and leaves out pauses."""
    reach = max(1, min(8, len(ticks) // 3))
    return max(float(np.median((times[reach:] - times[:-reach]) / (ticks[reach:] - ticks[:-reach]))), 1e-3)
