"""One song's analysis, as a JSON line or as a table."""

from dataclasses import asdict

from analysis.report import report_of
from analysis.span import Span
from player.cli.output import write_json
from player.jobs.analyse import Analysed
from player.text import clock, readable


def print_json(song: Analysed, name: str) -> None:
    write_json(asdict(report_of(song.path, song.analysis, edited=song.edited)) | {"path": name})


def print_table(song: Analysed, name: str) -> None:
    structure = song.analysis.structure
    source = "your marks" if song.edited else f"{song.analysis.method} method"
    tempo = f"{structure.tempo:.0f} BPM, " if structure.tempo else ""
    print(f"{readable(name)}  ({clock(song.analysis.duration)}, {tempo}{source})")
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
