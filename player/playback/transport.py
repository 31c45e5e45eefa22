"""The player as the window sees it: a queue that can be edited while it plays."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from player.background import Background
from player.playback.engine.interface import Engine
from player.playback.opening import find_entries
from player.playback.queue.play_queue import Entry
from player.playback.queue_player import QueuePlayer
from player.playback.song_analyser import SongAnalyser

NO_SOUND_DEVICE = "No sound device was found. Connect one, then press Play."


class Transport(QueuePlayer):
    def __init__(self, engine: Engine, analyser: SongAnalyser) -> None:
        super().__init__(engine, analyser)
        self._finder = Background(self)

    def open(self, paths: Sequence[str | Path], *, play: bool = True) -> None:
        """Add files, folders and playlists to the queue, and play the first of them."""
        self._finder.run(partial(find_entries, paths), partial(self._take_found, play))

    def play_paths(self, paths: Sequence[Path], start: int = 0, *, from_s: float = 0.0) -> None:
        """Replace the queue with files that are known to be audio, and play the one at `start`."""
        if not paths:
            self.clear()
            return
        self._finder.cancel()
        entries = [Entry(path) for path in paths]
        self.queue.replace(entries, entries[start])
        self.queue_changed.emit()
        self.play_entry(entries[start], from_s=from_s)

    def enqueue(self, paths: Iterable[Path], *, next_up: bool = False) -> list[Entry]:
        added = self.queue.extend(paths, next_up=next_up)
        self._queue_edited()
        return added

    def remove(self, entries: Iterable[Entry]) -> None:
        gone, playing = set(entries), self.is_playing
        leaving = self.queue.current in gone
        following = self.queue.successor(gone, wrap=self.repeat == "all") if leaving else None
        if following:
            self.queue.go_to(following)
        self.queue.remove(gone)
        if leaving:
            self._unload()
        self._queue_edited()
        if following:
            self.play_entry(following, playing=playing)
        elif leaving:
            self.analyser.follow(None, None)
            self.track_changed.emit()

    def move(self, entries: Iterable[Entry], before: Entry | None) -> None:
        self.queue.move(set(entries), before)
        self._queue_edited()

    def clear(self) -> None:
        self._finder.cancel()
        self.remove(self.queue.entries)

    def _take_found(self, play: bool, found: tuple[list[Entry], str]) -> None:
        entries, problem = found
        if problem:
            self.problem.emit(problem)
        self.queue.add(entries)
        self._queue_edited()
        if play and (first := next((entry for entry in entries if not entry.error), None)):
            self.play_entry(first)

    def _queue_edited(self) -> None:
        self._failed.clear()
        self.queue_changed.emit()
        self._prepare_next()
