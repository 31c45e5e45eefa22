"""Plays the queue through an engine: open, play, pause, stop and change track."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from analysis.audio import check_playable
from analysis.errors import FileError
from player.jobs.runner import attempt
from player.library.files import find_audio
from player.library.tags import Tags, read_tags
from player.playback.background import Background
from player.playback.engine import Engine, State
from player.playback.engines import has_sound_device
from player.playback.findings import Findings
from player.playback.queue import Entry, PlayQueue

NO_SOUND_DEVICE = "No sound device was found. Connect one, then press Play."
_RESTART_TRACK_S = 3.0  # later than this, "previous" restarts the track


class Transport(QObject):
    queue_changed = Signal()
    track_changed = Signal()  # another entry is current
    track_opened = Signal()  # its tags are read and it is known to be audio
    jumped = Signal(float)
    problem = Signal(str)
    sound_device_changed = Signal(bool)

    def __init__(self, engine: Engine, findings: Findings) -> None:
        super().__init__()
        self.engine = engine
        self.findings = findings
        self.queue = PlayQueue()
        self.opening = False
        self._loaded = False
        self._has_sound_device = True
        self._play_when_open = True
        self._direction = 1  # which way to go on from a file that does not play
        self._finder = Background(self)
        self._opener = Background(self)
        engine.ended.connect(self.next_track)
        engine.failed.connect(self._engine_failed)
        findings.failed.connect(lambda error: self.problem.emit(str(error)))

    @property
    def position_s(self) -> float:
        return self.engine.position_s if self._loaded else 0.0

    @property
    def duration_s(self) -> float:
        """Our own decode's length once it is known: headers and engines guess wrongly for some MP3s."""
        if self.findings.analysis:
            return self.findings.analysis.duration
        if not self._loaded or not self.queue.current:
            return 0.0
        return self.engine.duration_s or self.queue.current.shown_tags.duration

    @property
    def is_playing(self) -> bool:
        return self._play_when_open if self.opening else self.engine.state is State.PLAYING

    def open(self, paths: Sequence[str | Path], *, play: bool = True) -> None:
        """Add files and folders to the queue, and play the first of them."""
        self._finder.run(lambda: list(find_audio(paths)), partial(self._enqueue, paths, play))

    def play_entry(self, entry: Entry, *, playing: bool = True, direction: int = 1) -> None:
        self.engine.stop()
        self.queue.current = entry
        self.opening, self._loaded = True, False
        self._play_when_open, self._direction = playing, direction
        self.findings.follow(None, entry.path)
        self.track_changed.emit()
        self._opener.replace(partial(_examine, entry.path), partial(self._start, entry))

    def play(self) -> None:
        if self.opening:
            self._play_when_open = True
        elif not self._loaded:
            if entry := self.queue.current or next(iter(self.queue.entries), None):
                self.play_entry(entry)
        elif self._has_sound_device:
            self.engine.play()
        else:
            self._opener.replace(has_sound_device, self._play_if_heard)

    def pause(self) -> None:
        self._play_when_open = False
        self.engine.pause()

    def toggle(self) -> None:
        if self.is_playing:
            self.pause()
        else:
            self.play()

    def stop(self) -> None:
        self._play_when_open = False
        self.engine.stop()
        self.jumped.emit(0.0)

    def seek(self, position_s: float) -> None:
        if self._loaded:
            self.engine.seek(max(0.0, position_s))
            self.jumped.emit(max(0.0, position_s))

    def play_from(self, position_s: float) -> None:
        self.seek(position_s)
        self.play()

    def next_track(self) -> None:
        if entry := self.queue.neighbour(1):
            self.play_entry(entry)

    def previous_track(self) -> None:
        entry = self.queue.neighbour(-1)
        if entry and self.position_s < _RESTART_TRACK_S:
            self.play_entry(entry, direction=-1)
        else:
            self.seek(0.0)

    def close(self) -> None:
        self._finder.cancel()
        self._opener.cancel()
        self.findings.close()
        self.engine.close()

    def _enqueue(self, named: Sequence[str | Path], play: bool, found: list[Path | FileError]) -> None:
        for failure in found:
            if isinstance(failure, FileError):
                self.problem.emit(str(failure))
        if not found:
            self.problem.emit(f"There are no audio files in {', '.join(map(str, named))}")
        added = self.queue.extend(path for path in found if isinstance(path, Path))
        self.queue_changed.emit()
        if added and play:
            self.play_entry(added[0])
        else:
            self.findings.prepare(self._upcoming())

    def _start(self, entry: Entry, examined: tuple[Tags | FileError, bool]) -> None:
        tags, has_device = examined
        self.opening = False
        if isinstance(tags, FileError):
            self._skip(entry, tags)
            return
        entry.tags, entry.error, self._loaded = tags, "", True
        self._note_sound_device(has_device)
        self.engine.load(entry.path, playing=self._play_when_open and has_device)
        self.findings.follow(entry.path, self._upcoming())
        self.track_opened.emit()

    def _skip(self, entry: Entry, error: FileError) -> None:
        entry.error = error.cause
        self.problem.emit(f"Cannot play {error}")
        following = self.queue.neighbour(self._direction)
        if following:
            self.play_entry(following, playing=self._play_when_open, direction=self._direction)
        else:
            self.track_changed.emit()

    def _engine_failed(self, cause: str) -> None:
        if self._loaded and self._has_sound_device and (entry := self.queue.current):
            self._direction = 1
            self._skip(entry, FileError(entry.path, cause))

    def _play_if_heard(self, has_device: bool) -> None:
        self._note_sound_device(has_device)
        if has_device and self.queue.current:
            self.engine.load(self.queue.current.path, start_s=self.position_s)

    def _note_sound_device(self, has_device: bool) -> None:
        if not has_device or not self._has_sound_device:
            self.sound_device_changed.emit(has_device)
        self._has_sound_device = has_device

    def _upcoming(self) -> Path | None:
        entry = self.queue.neighbour(1)
        return entry.path if entry else None


def _examine(path: Path) -> tuple[Tags | FileError, bool]:
    """An engine is only ever given a file that our own decoder has accepted as audio."""
    return attempt(check_playable, path) or read_tags(path), has_sound_device()
