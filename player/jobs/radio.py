"""Monitors a radio recording against the library."""

import tempfile
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from analysis.message import Message
from analysis.radio.broadcast import monitor
from analysis.radio.types import Programme, Segment
from analysis.song import Progress
from player.export.broadcast import Airing
from player.jobs.identify import Named
from player.jobs.runner import run_apart
from player.jobs.worker import report_progress
from player.library.caches.fingerprints import FingerprintIndex
from player.library.caches.results import ResultStore
from player.library.home import Home
from player.library.library import Library, Track
from player.text import clock


@dataclass(frozen=True)
class Broadcast:
    path: Path
    programme: Programme
    tracks: dict[str, Track]  # by sound

    def named(self, segment: Segment) -> Named | None:
        match = segment.match
        track = self.tracks.get(match.sound) if match else None
        return Named.of(track, match) if match and track else None

    def name_of(self, segment: Segment) -> str:
        if named := self.named(segment):
            return " - ".join(filter(None, (named.track.tags.artist, named.track.tags.title)))
        if segment.repeat_of is not None:
            return Message(
                "Unknown song, as at {time}", time=clock(self.programme.segments[segment.repeat_of].start)
            )
        return "Unknown song" if segment.label == "music" else segment.label.capitalize()

    def airings(self) -> list[Airing]:
        songs = [(each, self.named(each)) for each in self.programme.segments if each.label == "music"]
        return [
            Airing(song.start, song.end, named.track.tags, named.track.path)
            if named
            else Airing(song.start, song.end)
            for song, named in songs
        ]


def monitor_recording(
    path: Path, method: str, library: Library, store: ResultStore, progress: Progress
) -> Broadcast:
    with tempfile.TemporaryDirectory(prefix="climax-") as scratch:
        programme = run_apart(partial(_listen, method, store.home, Path(scratch)), path, progress)
    sounds = [segment.match.sound for segment in programme.segments if segment.match]
    tracks = {track.sound: track for track in reversed(library.tracks.with_sounds(sounds)) if track.sound}
    return Broadcast(path, programme, tracks)


def _listen(method: str, home: Home, folder: Path, recording: Path) -> Programme:
    """In a worker. SQLite forbids this after a fork from a process that has the index open."""
    # The unknown songs are indexed on disk, since a day of them would double the memory in use.
    with (
        closing(FingerprintIndex(home)) as known,
        closing(FingerprintIndex(Home(folder, folder, folder, folder))) as unknown,
    ):
        return monitor(recording, method, known if known.sounds() else None, unknown, report_progress)
