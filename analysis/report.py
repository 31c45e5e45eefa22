"""A song's analysis as the public sees it: in `analysis.analyse`, and in `climax analyze --json`."""

from dataclasses import dataclass
from pathlib import Path

from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import Label, Role

_DIGITS = 3  # milliseconds


@dataclass(frozen=True)
class ReportedSection(Span):
    label: Label
    role: Role
    group: str
    doubtful: bool
    name: str | None
    by_user: bool


@dataclass(frozen=True)
class Report:
    """docs/commands.md explains each field."""

    path: str
    duration: float
    method: str
    music_start: float
    sections: tuple[ReportedSection, ...]
    choruses: tuple[Span, ...]
    climax: Span | None
    edited: bool
    bars: tuple[float, ...]
    tempo: float | None
    note: str | None


def rounded(span: Span) -> Span:
    return Span(round(span.start, _DIGITS), round(span.end, _DIGITS))


def report_of(path: Path, analysis: SongAnalysis, *, edited: bool = False) -> Report:
    structure = analysis.structure
    sections = (
        ReportedSection(
            span.start, span.end, it.label, it.role, it.group, it.doubtful, it.name or None, it.by_user
        )
        for it, span in zip(structure.sections, map(rounded, structure.sections), strict=True)
    )
    return Report(
        path=str(path),
        duration=round(analysis.duration, _DIGITS),
        method=analysis.method,
        music_start=rounded(analysis.music).start if analysis.music else 0.0,
        sections=tuple(sections),
        choruses=tuple(map(rounded, structure.choruses)),
        climax=structure.climax and rounded(structure.climax),
        edited=edited,
        bars=tuple(round(bar, _DIGITS) for bar in structure.bars),
        tempo=structure.tempo and round(structure.tempo, 1),
        note=structure.note or None,
    )
