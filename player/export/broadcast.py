"""The songs of a broadcast as an airplay log and as a cue sheet."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from analysis.errors import FileError
from player.export.cue import CueTrack, write_cue
from player.export.tables import write_csv
from player.files.outputs import refuse_audio
from player.files.tags import Tags
from player.text import readable

UNKNOWN = "Unknown"
_BETWEEN_SONGS = "Talk"
_SHORTEST_TRACK_S = 0.1  # a shorter gap is rounding


@dataclass(frozen=True)
class Airing:
    """One playing of a song. Times are seconds into the recording."""

    start: float
    end: float
    tags: Tags | None = None  # none for a song that the library lacks
    song: Path | None = None  # the library's file


def write_airplay_log(path: Path, airings: Iterable[Airing], started: datetime | None = None) -> None:
    """One row for each airing, with start and length in seconds. Raises FileError."""
    rows = []
    for airing in airings:
        tags = airing.tags or Tags("")
        row = [round(airing.start, 2), round(airing.end - airing.start, 2), tags.artist, tags.title]
        try:
            clock = [_clock_time(started, time) for time in (airing.start, airing.end)] if started else []
        except OverflowError as error:
            raise FileError(path, "the clock times are outside the calendar") from error
        rows.append(row + clock)
    header = ["start", "length", "artist", "title", *(["clock_start", "clock_end"] if started else [])]
    write_csv(path, header, rows)


def write_broadcast_cue(path: Path, recording: Path, airings: Iterable[Airing], duration: float) -> None:
    """What lies between songs gets its own track: players would add a pregap to the song before it."""
    refuse_audio(path, recording)
    tracks: list[CueTrack] = []
    reached = 0.0
    for airing in sorted(airings, key=lambda each: each.start):
        if airing.start - reached >= _SHORTEST_TRACK_S:
            tracks.append(CueTrack(reached, _BETWEEN_SONGS))
        tags = airing.tags or Tags(UNKNOWN)
        tracks.append(CueTrack(airing.start if tracks else 0.0, tags.title, tags.artist))
        reached = max(reached, airing.end)
    if duration - reached >= _SHORTEST_TRACK_S or not tracks:
        tracks.append(CueTrack(reached, _BETWEEN_SONGS))
    write_cue(path, recording, tracks, title=readable(recording.stem))


def _clock_time(started: datetime, seconds: float) -> str:
    """In the zone of `started`, without the offset, which would stop a spreadsheet reading a date."""
    elapsed = timedelta(seconds=seconds + 0.5)  # the fraction is cut off below
    if started.tzinfo:  # by way of UTC, as the clocks may change during the recording
        moment = (started.astimezone(UTC) + elapsed).astimezone(started.tzinfo)
    else:
        moment = started + elapsed
    return moment.replace(tzinfo=None).isoformat(" ", "seconds")
