"""What both radio methods return. Times are seconds from the first decoded sample."""

from dataclasses import dataclass
from typing import Literal

from analysis.identify.types import Match
from analysis.span import Span

Kind = Literal["music", "talk", "silence"]


@dataclass(frozen=True)
class Segment(Span):
    label: Kind
    match: Match | None = None  # its offset is where in the song the segment begins
    repeat_of: int | None = None  # for a song that the library lacks: the index of its first playing


@dataclass(frozen=True)
class Programme:
    duration: float
    segments: tuple[Segment, ...]  # in order, with no gaps
    damaged: tuple[Span, ...] = ()  # stretches that could not be decoded
    skipped: tuple[Span, ...] = ()  # those of them that take no time when the recording is played
