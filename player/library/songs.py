"""Ties a file to its sound, which is what the user's counts, favourites and playlists hold on to."""

import os
import sqlite3
from dataclasses import dataclass
from pathlib import Path

from player.files.locations import absolute
from player.files.stamps import stamp_of
from player.files.tags import read_tags
from player.library.storage import Storage


@dataclass(frozen=True)
class Song:
    sound: str
    path: Path
    stamp: str
    duration: float

    def keep(self, connection: sqlite3.Connection) -> None:
        """Note where the sound was last seen, so that a scan can look for it."""
        path, size = os.fsencode(self.path), int(self.stamp.partition(" ")[0] or 0)
        connection.execute(
            """INSERT INTO songs (sound, path, duration, size) VALUES (?, ?, ?, ?) ON CONFLICT (sound)
            DO UPDATE SET path = excluded.path, duration = excluded.duration,
            size = iif(excluded.size, excluded.size, size)""",
            (self.sound, path, self.duration, size),
        )
        if self.stamp:
            connection.execute(
                "UPDATE tracks SET sound = ? WHERE path = ? AND stamp = ?", (self.sound, path, self.stamp)
            )


def identify(storage: Storage, file: Path) -> Song:
    """Read the file unless the library knows its sound. Raise FileError when neither can tell."""
    path = absolute(file)
    stamp = stamp_of(path)
    rows = storage.read("SELECT sound, stamp, duration FROM tracks WHERE path = ?", (os.fsencode(path),))
    for sound, known_stamp, duration in rows:
        if sound and stamp in (known_stamp, ""):  # a missing track keeps the sound it had
            return Song(sound, path, known_stamp, duration)
    if not stamp:  # a favourite on an absent drive, or a download that has left the cache
        for sound, duration in storage.read(
            "SELECT sound, duration FROM songs WHERE path = ?", (os.fsencode(path),)
        ):
            return Song(sound, path, stamp, duration)
    from analysis.audio.sound_key import sound_key  # late, because listing and rescanning need no decoder

    sound = sound_key(path)
    if not rows:  # it may be a link to a track
        rows = storage.read("SELECT path FROM tracks WHERE stamp = ?", (stamp,))
        twins = (Path(os.fsdecode(row[0])) for row in rows)
        path = next((twin for twin in twins if same_file(twin, path)), path)
    return Song(sound, path, stamp, read_tags(path).duration)


def same_file(one: Path | bytes, other: Path | bytes) -> bool:
    try:
        return os.path.samefile(one, other)  # noqa: PTH121 (also takes bytes)
    except OSError:
        return False
