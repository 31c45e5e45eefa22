"""A list of songs as CSV, for a spreadsheet."""

from collections.abc import Iterable
from pathlib import Path

from analysis.parts import file_of
from analysis.structure.types import Structure
from player.export.tables import write_csv
from player.library.tracks import Track

_HEADER = ("title", "artist", "album", "seconds", "climax_start", "climax_end", "path", "shop_link")


def write_track_list(path: Path, songs: Iterable[tuple[Track, Structure | None]]) -> None:
    def row(track: Track, structure: Structure | None) -> list[str | float]:
        climax = structure.climax if structure else None
        times: list[str | float] = [round(climax.start, 1), round(climax.end, 1)] if climax else ["", ""]
        tags = track.tags
        places = (track.web.address, track.web.page) if track.web else (str(file_of(track.path)), "")
        return [tags.title, tags.credit, tags.album, round(tags.duration, 1), *times, *places]

    write_csv(path, _HEADER, [row(*song) for song in songs])
