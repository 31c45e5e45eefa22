"""One pass over the files on disk, which brings the library's tracks into line with them."""

import os
import stat
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from analysis.errors import FileError
from player.files.cue_sheets import sheets_in
from player.files.stamps import stamp_from, stamp_of
from player.library.folders import nearest_code_page
from player.library.library import Library
from player.library.songs import same_file
from player.library.tag_rows import File, UnreadFolder
from player.library.tracks import path_from

_MOST_FILES_AT_ONCE = 500  # of one folder: ample evidence of its code page, and soon done
_SEPARATOR = os.sep.encode()


class DiskWalk:
    """Give it each file with `visit`, folder by folder, save what `take_unread` gives, then call `finish`."""

    def __init__(self, library: Library) -> None:
        self._scanned_files = library.scanned_files
        self._code_pages = library.folders.code_pages()
        self._known = library.scanned_files.known()
        self._known_by_inode: dict[str, list[bytes]] | None = None
        self._listed: dict[tuple[int, int] | bytes, bytes] = {}  # each real file, and the path it goes by
        self.visited: set[bytes] = set()
        self._folder, self._sheets_stamp = b"", ""
        self._sheets: list[Path] = []
        self._unread: list[File] = []
        self._unchanged: list[bytes] = []  # in the same folder
        self._waiting: list[UnreadFolder] = []
        self.waiting_files = 0
        self._gone: list[bytes] = []
        self._back: list[bytes] = []
        self._twins: list[tuple[bytes, bytes]] = []

    def unvisited(self) -> Iterator[bytes]:
        return (path for path in self._known if path not in self.visited)

    def visit(self, path: bytes) -> FileError | None:
        """Return an error for a new file that cannot be reached. A known one is only marked missing."""
        if path in self.visited:
            return None
        self.visited.add(path)
        known = path in self._known
        old_stamp, old_inode, was_missing, old_sheets = self._known.get(path, ("", "", False, ""))
        try:
            status = os.stat(path)  # noqa: PTH116 (quicker, and this runs for every file)
        except OSError as error:
            if known and not was_missing:
                self._gone.append(path)
            return None if known else FileError.from_os(path_from(path), error)
        if not stat.S_ISREG(status.st_mode):
            self._gone.append(path)
            return FileError(path_from(path), "it is not a regular file")
        if not known and self._is_link_to_track(path, status):
            return None
        first = self._listed.setdefault((status.st_dev, status.st_ino) if status.st_ino else path, path)
        if first != path:
            if known:
                self._twins.append((path, first))
            return None
        folder = path.rpartition(_SEPARATOR)[0]
        if folder != self._folder or len(self._unread) >= _MOST_FILES_AT_ONCE:
            self._close_folder()
            self._folder, self._sheets = folder, sheets_in(folder)
            self._sheets_stamp = " ".join(map(stamp_of, self._sheets))
        stamp = stamp_from(path, status)
        if not old_inode or old_stamp != stamp or old_sheets != self._sheets_stamp:
            self._unread.append((path, folder, stamp, str(status.st_ino), status.st_size, self._sheets_stamp))
        else:
            self._unchanged.append(path)
            if was_missing:
                self._back.append(path)
        return None

    def take_unread(self, *, last: bool = False) -> list[UnreadFolder]:
        """The files whose tags have to be read. Unless `last`, the folder being visited is held back."""
        if last:
            self._close_folder()
        waiting, self._waiting, self.waiting_files = self._waiting, [], 0
        return waiting

    def finish(self) -> None:
        self._scanned_files.set_missing(self._gone, True)
        self._scanned_files.set_missing(self._back, False)
        self._scanned_files.merge(self._twins)

    def _is_link_to_track(self, path: bytes, status: os.stat_result) -> bool:
        if self._known_by_inode is None:
            self._known_by_inode = defaultdict(list)
            for other, (_, inode, *_) in self._known.items():
                self._known_by_inode[inode].append(other)
        others = self._known_by_inode.get(str(status.st_ino), ()) if status.st_ino else ()
        return any(same_file(path, other) for other in others)

    def _close_folder(self) -> None:
        if self._unread:
            code_page = nearest_code_page(self._code_pages, path_from(self._unread[0][0]))
            self._waiting.append(
                UnreadFolder(self._unread, self._unchanged[:_MOST_FILES_AT_ONCE], code_page, self._sheets)
            )
            self.waiting_files += len(self._unread)
        self._unread, self._unchanged = [], []
