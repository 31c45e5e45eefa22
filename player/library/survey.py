"""One pass over the files on disk, which brings the library's tracks into line with them."""

import os
import stat
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from analysis.errors import FileError
from player.library.folders import nearest_code_page
from player.library.inventory import Row, track_row
from player.library.library import Library
from player.library.songs import same_file
from player.library.stamps import stamp_from
from player.library.tags import Tags, read_folder_tags

_COMMIT_EVERY_S = 0.5
_MOST_FILES_AT_ONCE = 500  # of one folder: ample evidence of its code page, and soon done
_SEPARATOR = os.sep.encode()

_Unread = tuple[Path, bytes, os.stat_result]


class Survey:
    """Give it each file with `visit`, folder by folder, then call `finish`."""

    def __init__(self, library: Library) -> None:
        self._inventory = library.inventory
        self._code_pages = library.folders.code_pages()
        self._known = library.inventory.known()
        self._known_by_inode: dict[str, list[bytes]] | None = None
        self._listed: dict[tuple[int, int] | bytes, bytes] = {}  # each real file, and the path it goes by
        self.visited: set[bytes] = set()
        self._folder = b""
        self._unread: list[_Unread] = []
        self._unchanged: list[Path] = []  # in the same folder
        self._rows: list[Row] = []
        self._committed_at = time.monotonic()
        self._gone: list[bytes] = []
        self._back: list[bytes] = []
        self._twins: list[tuple[bytes, bytes]] = []

    def unvisited(self) -> Iterator[bytes]:
        return (path for path in self._known if path not in self.visited)

    def visit(self, file: Path) -> FileError | None:
        """Return an error for a new file that cannot be reached. A known one is only marked missing."""
        path = os.fsencode(file)
        if path in self.visited:
            return None
        self.visited.add(path)
        known = self._known.get(path)
        try:
            status = os.stat(path)  # noqa: PTH116 (quicker, and this runs for every file)
        except OSError as error:
            if known and not known.missing:
                self._gone.append(path)
            return None if known else FileError.from_os(file, error)
        if not stat.S_ISREG(status.st_mode):
            self._gone.append(path)
            return FileError(file, "it is not a regular file")
        if not known and self._is_link_to_track(path, status):
            return None
        first = self._listed.setdefault((status.st_dev, status.st_ino) if status.st_ino else path, path)
        if first != path:
            if known:
                self._twins.append((path, first))
            return None
        folder = path.rpartition(_SEPARATOR)[0]
        if folder != self._folder or len(self._unread) >= _MOST_FILES_AT_ONCE:
            self._read_folder()
            self._folder = folder
        if not known or not known.inode or known.stamp != stamp_from(status):
            self._unread.append((file, path, status))
        else:
            self._unchanged.append(file)
            if known.missing:
                self._back.append(path)
        return None

    def finish(self) -> None:
        self._read_folder()
        self.commit()
        self._inventory.set_missing(self._gone, True)
        self._inventory.set_missing(self._back, False)
        self._inventory.merge(self._twins)

    def commit(self) -> None:
        self._inventory.save(self._rows)
        self._rows, self._committed_at = [], time.monotonic()

    def _is_link_to_track(self, path: bytes, status: os.stat_result) -> bool:
        if self._known_by_inode is None:
            self._known_by_inode = defaultdict(list)
            for other, known in self._known.items():
                self._known_by_inode[known.inode].append(other)
        others = self._known_by_inode.get(str(status.st_ino), ()) if status.st_ino else ()
        return any(same_file(path, other) for other in others)

    def _read_folder(self) -> None:
        unread, neighbours = self._unread, self._unchanged
        self._unread, self._unchanged = [], []
        if not unread:
            return
        files = [file for file, _, _ in unread]
        code_page = nearest_code_page(self._code_pages, files[0])
        tags = read_folder_tags(files, code_page)
        if neighbours and not code_page and any(map(_may_be_guessed, tags)):
            # The folder's other files are evidence too, as they would be in a first scan.
            tags = read_folder_tags(files + neighbours[:_MOST_FILES_AT_ONCE], None)
        self._rows += [
            track_row(path, status, read) for (_, path, status), read in zip(unread, tags, strict=False)
        ]
        if time.monotonic() - self._committed_at > _COMMIT_EVERY_S:
            self.commit()


def _may_be_guessed(tags: Tags | FileError) -> bool:
    return isinstance(tags, Tags) and not (tags.title + tags.artist + tags.album).isascii()
