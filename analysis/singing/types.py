"""What both singing methods return. Times are seconds from the first decoded sample."""

from dataclasses import dataclass

from analysis.arrays import Floats
from analysis.span import Span


@dataclass(frozen=True)
class Note(Span):
    pitch: float  # MIDI, fractional


@dataclass(frozen=True)
class Take:
    """The notes of a recording."""

    notes: tuple[Note, ...]
    curve: Floats  # MIDI pitch every `hop_s` from time 0; NaN where there is none
    hop_s: float
    remark: str = ""  # a sentence, when this is not one voice singing: silence, speech or a band


@dataclass(frozen=True)
class Rhythm:
    """A field is None, or empty, when it cannot be told; `remark` then says why."""

    metre: str | None = None  # such as "3/4"
    tempo: float | None = None  # beats a minute; in 6/8 the beat is the dotted quarter
    bars: tuple[float, ...] = ()  # the time of each bar line
    # For each note, its start and end as written: in quarter notes from bars[0], negative in a pickup.
    written: tuple[tuple[float, float], ...] = ()
    rule: str | None = None  # which of the paper's rules found the bar
    remark: str = ""
    sure: bool | None = None  # of the bar lines; the paper's rules cannot say
    others: tuple[tuple[str, float], ...] = ()  # the next best readings, each as a metre and a downbeat
