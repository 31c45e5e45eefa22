"""After a scan: works out which new files are old ones that were moved, renamed or retagged.

Names, lengths and sizes only propose a match. The audio decides.
"""

import os
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from analysis.errors import FileError
from player.library.albums import regroup
from player.library.audio_samples import holds_audio_sample, is_telling
from player.library.database import StorageError
from player.library.library import Library
from player.library.songs import identify
from player.library.tracks import as_prefix, path_from

_LENGTH_STEP_S = 0.2  # a new container changes the stated length by a few frames
_SIZE_STEP_BYTES = 2048  # finds a file whose old header stated a wrong length


class _File(NamedTuple):
    path: bytes
    duration: float
    size: int
    sound: str | None
    stamp: str = ""
    excerpt: bytes = b""
    search: str = ""

    def names(self) -> list[Hashable]:
        return [self.path.rpartition(os.sep.encode())[2], self.search or self.path]

    def measures(self, reach: int = 0) -> list[Hashable]:
        length, size = int(self.duration / _LENGTH_STEP_S), self.size // _SIZE_STEP_BYTES
        steps = range(-reach, reach + 1)
        return [key for step in steps for key in (("length", length + step), ("size", size + step))]

    def content(self) -> Hashable:
        """Equal for a file and its plain move or copy."""
        modified = None if is_telling(self.excerpt) else self.stamp.split()[1]
        return (self.size, self.excerpt, modified)


def follow_moves(library: Library, scanned_all: bool, check_in: Callable[[], None]) -> None:
    """`check_in` is called between files, and may raise to stop; the next scan then carries on."""
    ((newest,),) = library.storage.read("SELECT max(id) FROM tracks WHERE NOT settled")
    if newest is None:
        return
    # Outside the folders just scanned, nothing has looked whether a track is still there.
    vanished = _files(library, "missing" if scanned_all else "missing OR settled")
    vanished = [file for file in vanished if not os.path.exists(file.path)]  # noqa: PTH110 (bytes)
    if vanished:
        _merge_twins(library, vanished, check_in)
    _find_cherished(library, check_in)
    regroup(library.storage)  # now, when an album that has moved no longer collides with its old self
    sql = "UPDATE tracks SET settled = 1 WHERE NOT settled AND id <= ?"
    library.storage.write(lambda connection: connection.execute(sql, (newest,)))


def _files(library: Library, condition: str) -> list[_File]:
    sql = f"""SELECT {", ".join(_File._fields)} FROM tracks
        WHERE coalesce(failure, '') = '' AND whole IS NULL AND ({condition})"""
    return [_File._make(row) for row in library.storage.read(sql)]


def _merge_twins(library: Library, vanished: list[_File], check_in: Callable[[], None]) -> None:
    arrivals = _files(library, "NOT settled AND NOT missing")
    by_content = _index(vanished, lambda file: [file.content()])
    moved: dict[bytes, bytes] = {}
    sounds, rewritten = [], []
    for new in arrivals:
        if twins := by_content.get(new.content()):
            old = max(twins, key=lambda twin: twin.names()[0] == new.names()[0])
            twins.remove(old)
            moved[old.path] = new.path
            # A move keeps the time of the last change, so the sound need not be worked out again.
            if old.sound and old.stamp.split()[1] == new.stamp.split()[1]:
                sounds.append((old.sound, new.path, new.stamp))
        else:
            rewritten.append(new)
    # By length alone, every new file would be read against the thousands of tracks of an absent drive.
    absent = tuple(as_prefix(os.fsencode(root)) for root in library.folders.all() if is_absent(root))
    left = [file for file in vanished if file.path not in moved]
    few = len(rewritten) * len(left) <= 10_000
    hints = _index(
        left,
        lambda file: file.names() + (file.measures(1) if few or not file.path.startswith(absent) else []),
    )
    for new in rewritten:
        check_in()
        proposed = [old for old in _lookup(hints, new.names() + new.measures()) if old.path not in moved]
        sound = _sound(library, new) if any(old.sound for old in proposed) else None
        for old in proposed:
            if old.sound == sound if old.sound else holds_audio_sample(new.path, old.excerpt):
                moved[old.path] = new.path
                break
    sql = "UPDATE tracks SET sound = ? WHERE path = ? AND stamp = ?"
    library.storage.write(lambda connection: connection.executemany(sql, sounds))
    library.scanned_files.merge(list(moved.items()))


def _find_cherished(library: Library, check_in: Callable[[], None]) -> None:
    """Read the new files that may hold a sound with plays or playlists, so that those show at once."""
    rows = library.storage.read(
        """SELECT path, duration, size, sound FROM songs
        WHERE NOT EXISTS (SELECT 1 FROM tracks WHERE sound = songs.sound AND NOT missing)"""
    )
    lost = {row[3]: _File(*row) for row in rows}
    if not lost:
        return
    unread = {file.path: file for file in _files(library, "NOT settled AND NOT missing AND sound IS NULL")}

    def search(keys_of: Callable[[_File, int], list[Hashable]]) -> None:
        hints = _index(lost.values(), lambda file: keys_of(file, 1))
        for new in list(unread.values()):
            if any(old.sound in lost for old in _lookup(hints, keys_of(new, 0))):
                check_in()
                lost.pop(_sound(library, unread.pop(new.path)), None)

    search(lambda file, _: [file.path])  # the likeliest first, which leaves less to look for
    search(lambda file, _: [file.names()[0], file.size])
    search(_File.measures)


def _sound(library: Library, file: _File) -> str | None:
    try:
        song = identify(library.storage, path_from(file.path))
    except StorageError:
        raise
    except FileError:  # the analysis will report it
        return None
    library.scanned_files.record_sound(song.path, song.stamp, song.sound)
    return song.sound


def _index(files: Iterable[_File], keys_of: Callable[[_File], list[Hashable]]) -> dict[Hashable, list[_File]]:
    index = defaultdict(list)
    for file in files:
        for key in keys_of(file):
            index[key].append(file)
    return index


def _lookup(index: dict[Hashable, list[_File]], keys: list[Hashable]) -> Iterator[_File]:
    return iter(dict.fromkeys(file for key in keys for file in index.get(key, ())))


def is_absent(root: os.PathLike[str]) -> bool:
    """A drive that is not there leaves nothing at its mount point, or an empty folder."""
    with suppress(OSError), os.scandir(root) as listing:
        return next(listing, None) is None
    return not os.path.exists(root)  # noqa: PTH110 (Path.exists raises when permission is denied)
