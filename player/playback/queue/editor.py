"""Edits the queue while it plays. The transport follows by signals."""

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from analysis.errors import FileError
from analysis.message import Message
from player.background import Background
from player.files.addresses import WebError, without_password
from player.files.finding import Link, find_audio_and_links, is_address
from player.playback.queue.modes import Modes
from player.playback.queue.play_queue import Entry, PlayQueue
from player.web.songs import WebSongs


class QueueEditor(QObject):
    changed = Signal()
    play_requested = Signal(object, float)  # an entry, and the second to start from
    current_removed = Signal(object)  # the entry that takes its place, or None
    looking_up = Signal(str)  # the address that is being opened; empty when none is
    problem = Signal(object)

    def __init__(self, queue: PlayQueue, modes: Modes, web: WebSongs, parent: QObject) -> None:
        super().__init__(parent)
        self._queue, self._modes, self._web = queue, modes, web
        self._finder, self._web_finder = Background(self), Background(self)  # a server may be slow

    def open(self, paths: Sequence[str | Path]) -> None:
        """Add files, folders, playlists and addresses to the queue, and play the first of them."""
        started: list[Entry] = []
        take = partial(self._take_found, started)
        if not any(map(is_address, paths)):
            self._finder.run(partial(self._find_entries, paths, first=False), take)
            return
        for named in paths:  # one by one, so that each one's rows appear as soon as they can
            self._web_finder.run(partial(self._find_entries, [named], first=named is paths[0]), take)

    def play_paths(self, paths: Sequence[Path], start: int = 0, *, from_s: float = 0.0) -> None:
        """Replace the queue with files that are known to be audio, and play the one at `start`."""
        if not paths:
            self.clear()
            return
        self._stop_finding()
        entries, start = [Entry(path) for path in paths], min(start, len(paths) - 1)  # some may have gone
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
        self._stop_finding()
        self.remove(self._queue.entries)

    def _stop_finding(self) -> None:
        self._finder.cancel()
        self._web_finder.cancel()

    def _take_found(self, started: list[Entry], found: tuple[list[Entry], object]) -> None:
        entries, problem = found
        if problem:
            self.problem.emit(problem)
        self._queue.add(entries)
        self.changed.emit()
        if not started and (first := next((entry for entry in entries if not entry.error), None)):
            started.append(first)
            self.play_requested.emit(first, 0.0)

    def _find_entries(self, named: Sequence[str | Path], *, first: bool) -> tuple[list[Entry], object]:
        """The entries, and one problem for whatever is wrong. Slow: call it in the background."""
        entries, failures = [], []
        for found in self._find(named, start_download=first):
            if isinstance(found, Path):
                entries.append(Entry(found, self._web.tags_of(found)))
                continue
            failures.append(found)
            if not (isinstance(found, WebError) or os.path.isdir(found.path)):  # noqa: PTH112 (it never raises)
                entries.append(Entry(found.path, error=found.cause))
        if more := len(failures[1:]):
            return entries, Message(
                "{error} (and {count} more that cannot be played)", error=failures[0], count=more
            )
        if failures or entries:
            return entries, next(iter(failures), None)
        return [], Message("There are no audio files in {folder}", folder=", ".join(map(str, named)))

    def _find(self, named: Sequence[str | Path], *, start_download: bool) -> Iterator[Path | FileError]:
        for found in find_audio_and_links(named):
            if not isinstance(found, Link):
                yield found
            elif found.listed:  # a local playlist's, which is fetched only when it is played
                yield self._web.listed(found.listed)
            else:
                self.looking_up.emit(without_password(found.address))
                try:
                    yield from self._web.songs_at(
                        found.address, self._web_finder.stop_if_cancelled, start_download=start_download
                    )
                finally:
                    self.looking_up.emit("")
