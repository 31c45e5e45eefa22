"""Edits the queue while it plays. The transport follows by signals."""

import os
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from analysis.message import Message
from player.background import Background
from player.files.finding import find_audio
from player.playback.queue.modes import Modes
from player.playback.queue.play_queue import Entry, PlayQueue


class QueueEditor(QObject):
    changed = Signal()
    play_requested = Signal(object, float)  # an entry, and the second to start from
    current_removed = Signal(object)  # the entry that takes its place, or None
    problem = Signal(object)

    def __init__(self, queue: PlayQueue, modes: Modes, parent: QObject) -> None:
        super().__init__(parent)
        self._queue, self._modes = queue, modes
        self._finder = Background(self)

    def open(self, paths: Sequence[str | Path]) -> None:
        """Add files, folders and playlists to the queue, and play the first of them."""
        self._finder.run(partial(_find_entries, paths), self._take_found)

    def play_paths(self, paths: Sequence[Path], start: int = 0, *, from_s: float = 0.0) -> None:
        """Replace the queue with files that are known to be audio, and play the one at `start`."""
        if not paths:
            self.clear()
            return
        self._finder.cancel()
        entries = [Entry(path) for path in paths]
        self._queue.replace(entries, entries[start])
        self.changed.emit()
        self.play_requested.emit(entries[start], from_s)

    def enqueue(self, paths: Iterable[Path], *, next_up: bool = False) -> list[Entry]:
        added = self._queue.extend(paths, next_up=next_up)
        self.changed.emit()
        return added

    def remove(self, entries: Iterable[Entry]) -> None:
        gone, queue = set(entries), self._queue
        leaving = queue.current in gone
        following = queue.successor(gone, wrap=self._modes.repeat == "all") if leaving else None
        if following:
            queue.go_to(following)
        queue.remove(gone)
        self.changed.emit()
        if leaving:
            self.current_removed.emit(following)

    def move(self, entries: Iterable[Entry], before: Entry | None) -> None:
        self._queue.move(set(entries), before)
        self.changed.emit()

    def clear(self) -> None:
        self._finder.cancel()
        self.remove(self._queue.entries)

    def _take_found(self, found: tuple[list[Entry], object]) -> None:
        entries, problem = found
        if problem:
            self.problem.emit(problem)
        self._queue.add(entries)
        self.changed.emit()
        if first := next((entry for entry in entries if not entry.error), None):
            self.play_requested.emit(first, 0.0)


def _find_entries(named: Sequence[str | Path]) -> tuple[list[Entry], object]:
    """The entries, and one problem for whatever is wrong. Slow: call it in the background."""
    entries, failures = [], []
    for found in find_audio(named):
        if isinstance(found, Path):
            entries.append(Entry(found))
            continue
        failures.append(found)
        if not os.path.isdir(found.path):  # noqa: PTH112 (Path.is_dir raises when permission is denied)
            entries.append(Entry(found.path, error=found.cause))
    if more := len(failures[1:]):
        return entries, Message(
            "{error} (and {count} more that cannot be played)", error=failures[0], count=more
        )
    if failures or entries:
        return entries, next(iter(failures), None)
    return [], Message("There are no audio files in {folder}", folder=", ".join(map(str, named)))
