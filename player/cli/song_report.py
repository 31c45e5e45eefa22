"""One song's analysis, as a JSON line or as a table."""

from dataclasses import asdict, replace

from analysis.parts import part_at
from analysis.report import report_of
from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import delayed
from player.cli.output import write_json
from player.jobs.analyse import Analysed
from player.text import clock, readable


def in_file_time(song: Analysed) -> SongAnalysis:
    """The times of a cue sheet's track count from the start of its file."""
    if not (part := part_at(song.path)):
        return song.analysis
    music = song.analysis.music or Span(0.0, 0.0)
    music = Span(part.start + music.start, part.start + music.end)
    return replace(song.analysis, music=music, structure=delayed(song.analysis.structure, part.start))


def print_json(song: Analysed, name: str) -> None:
    fields: dict[str, object] = {"path": name}
    if part := part_at(song.path):
        end = part.start + song.analysis.duration
        fields |= {"track": part.number, "start": round(part.start, 3), "end": round(end, 3)}
    write_json(asdict(report_of(song.path, in_file_time(song), edited=song.edited)) | fields)


def print_table(song: Analysed, name: str) -> None:
    structure, part = in_file_time(song).structure, part_at(song.path)
    name += f", track {part.number}" if part else ""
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
