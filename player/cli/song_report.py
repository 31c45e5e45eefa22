"""One song's analysis, as a JSON line or as a table."""

from pathlib import Path

from analysis.song import SongAnalysis
from analysis.span import Span
from player.cli.output import write_json
from player.jobs.analyse import Analysed
from player.text import clock, readable

_DIGITS = 3  # milliseconds


def span_fields(span: Span) -> dict[str, object]:
    return {"start": round(span.start, _DIGITS), "end": round(span.end, _DIGITS)}


def song_fields(path: Path, analysis: SongAnalysis, *, edited: bool = False) -> dict[str, object]:
    structure = analysis.structure
    return {
        "path": str(path),
        "duration": round(analysis.duration, _DIGITS),
        "method": analysis.method,
        "music_start": round(analysis.music.start, _DIGITS) if analysis.music else 0.0,
        "sections": [
            span_fields(section)
            | {
                "label": section.label,
                "role": section.role,
                "group": section.group,
                "doubtful": section.doubtful,
            }
            | {"name": section.name or None, "by_user": section.by_user}
            for section in structure.sections
        ],
        "choruses": [span_fields(chorus) for chorus in structure.choruses],
        "climax": structure.climax and span_fields(structure.climax),
        "edited": edited,
        "bars": [round(bar, _DIGITS) for bar in structure.bars],
        "tempo": structure.tempo and round(structure.tempo, 1),
        "note": structure.note or None,
    }


def print_json(song: Analysed) -> None:
    write_json(song_fields(song.path, song.analysis, edited=song.edited))


def print_table(song: Analysed) -> None:
    structure = song.analysis.structure
    source = "your marks" if song.edited else f"{song.analysis.method} method"
    tempo = f"{structure.tempo:.0f} BPM, " if structure.tempo else ""
    print(f"{readable(song.path)}  ({clock(song.analysis.duration)}, {tempo}{source})")
    print(f"  {'Start':>9}  {'End':>9}  Group  Section")
    for section in structure.sections:
        start, end = clock(section.start, tenths=True), clock(section.end, tenths=True)
        doubt = " (doubtful)" if section.doubtful else ""
        name = f": {readable(section.name)}" if section.name else ""
        print(f"  {start:>9}  {end:>9}  {section.group:<5}  {section.role}{name}{doubt}")
    print(f"  Choruses: {', '.join(map(_times, structure.choruses)) or 'none'}")
    print(f"  Climax:   {_times(structure.climax) if structure.climax else 'none'}")
    if structure.note:
        print(f"  {structure.note}")
    print()


def _times(span: Span) -> str:
    return f"{clock(span.start, tenths=True)}-{clock(span.end, tenths=True)}"
