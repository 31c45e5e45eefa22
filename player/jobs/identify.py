"""Names clips after the library's tracks."""

import importlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.audio.decoder import open_audio
from analysis.errors import FileError
from analysis.identify.matcher import Search
from analysis.identify.types import Match
from analysis.message import Message
from analysis.parts import part_at
from player.jobs.runner import Runner, run_apart
from player.library.caches.results import ResultStore
from player.library.library import Library, Track

_WINDOW_S = 15.0
_WINDOWS = 8  # a long clip is tried this far into it
_WIDE_WINDOWS = 3  # of those, spread evenly, are then tried at other speeds and pitches


class NothingScanned(Exception):
    def __str__(self) -> str:
        return (
            "the library has no analysed songs to compare with; scan your music first (`climax scan FOLDER`)"
        )


@dataclass(frozen=True)
class Named:
    track: Track
    offset: float  # seconds: where in the song the clip begins
    score: float
    speed: float = 1.0  # seconds of the song in a second of the clip
    pitch: float = 0.0  # semitones above the song

    @classmethod
    def of(cls, track: Track, match: Match) -> "Named":
        return cls(track, match.offset, match.score, match.speed, match.pitch)

    @property
    def changes(self) -> list[str]:
        """How the clip differs from the song, in words."""
        speed, pitch = f"{self.speed:.2f}", f"{self.pitch:+.1f}"
        said = [Message("{speed} times the speed", speed=speed)] * (float(speed) != 1)
        return [*said, *[Message("{pitch} semitones", pitch=pitch)] * (float(pitch) != 0)]

    @property
    def offset_in_file(self) -> float:
        part = part_at(self.track.path)
        return self.offset + (part.start if part else 0.0)


class Identifier:
    """By fingerprints. Raises NothingScanned."""

    def __init__(self, library: Library, store: ResultStore) -> None:
        self._library, self._store = library, store
        if not store.fingerprints.sounds() or not library.tracks.count():
            raise NothingScanned

    def name_file(self, clip: Path) -> Named | None:
        windows = run_apart(_read_windows, clip)
        if len(windows) == 1:
            return self.name_samples(*windows[0])
        every = range(len(windows))
        tries: list[tuple[Search, range]] = [
            ("plain", every),
            ("wide", every[:: -(-len(windows) // _WIDE_WINDOWS)]),
        ]
        for search, indices in tries:
            for index in indices:
                if named := self.name_samples(*windows[index], search=search):
                    return replace(named, offset=named.offset - index * _WINDOW_S * named.speed)
        return None

    def name_samples(self, samples: Floats, rate: int, *, search: Search = "both") -> Named | None:
        return track_of(self._store.fingerprints.match(samples, rate, search=search), self._library)


class PaperIdentifier:
    """By "pitch", "timbre" or "sequence", whose descriptions of the songs are made on first use."""

    def __init__(self, library: Library, store: ResultStore, method: str) -> None:
        self._library, self._store, self._name = library, store, method
        self._method = importlib.import_module(f"analysis.identify.{method}")
        self._files = {sound: path for path, sound in library.scanned_files.playable() if sound}
        described = store.sounds_described(method, self._method.VERSION)
        self._sounds = sorted(self._files.keys() | described & library.tracks.sounds())  # missing ones too
        if not self._sounds:
            raise NothingScanned
        self.undescribed = [sound for sound in self._files if sound not in described]

    def describe(self, runner: Runner) -> Iterator[FileError | None]:
        """Yield once for each song in `undescribed`."""
        tickets = (
            (sound, runner.submit(self._method.describe, self._files[sound])) for sound in self.undescribed
        )
        for sound, description in runner.in_order(tickets):
            if not isinstance(description, FileError):
                self._store.save_description(sound, self._name, self._method.VERSION, description)
            yield description if isinstance(description, FileError) else None

    def name_file(self, clip: Path) -> Named | None:
        stored = (
            (sound, self._store.description(sound, self._name, self._method.VERSION))
            for sound in self._sounds
        )
        songs = [(sound, description) for sound, description in stored if description is not None]
        match = run_apart(partial(self._method.search, songs=songs), clip)
        return track_of(match, self._library)


def track_of(match: Match | None, library: Library) -> Named | None:
    tracks = library.tracks.with_sounds([match.sound]) if match else []
    return Named.of(tracks[0], match) if match and tracks else None


def _read_windows(clip: Path) -> list[tuple[Floats, int]]:
    """The last window takes in whatever is too short to be one."""
    windows, held = [], np.empty(0, np.float32)
    with open_audio(clip) as decoder:
        for block in decoder.blocks():
            held, size = np.concatenate((held, block)), round(_WINDOW_S * decoder.rate)
            while len(held) > 1.5 * size:
                windows.append((held[:size], decoder.rate))
                held = held[size:]
                if len(windows) == _WINDOWS:
                    return windows
    return [*windows, (held, decoder.rate)]
