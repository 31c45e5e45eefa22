"""Plays the queue through an engine: play, pause, stop, seek and change track."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from analysis.audio.decoder import check_playable
from analysis.errors import Crashed, FileError
from analysis.message import Message
from analysis.song import Progress
from player.background import Background
from player.files.tags import Tags, read_tags
from player.jobs.runner import ProcessRunner, Runner
from player.jobs.worker import STARTS_QUICKLY
from player.playback.engine.choice import has_sound_device
from player.playback.engine.interface import Engine, State
from player.playback.passage import PASSAGE_FADE_S, Passage
from player.playback.queue.editor import QueueEditor
from player.playback.queue.modes import Modes, levelling_gain
from player.playback.queue.play_count import PlayCount
from player.playback.queue.play_queue import Entry, PlayQueue
from player.playback.song_analyser import SongAnalyser

NO_SOUND_DEVICE = "No sound device was found. Connect one, then press Play."

PassageOf = Callable[[Path, Progress], Passage | None]

_RESTART_TRACK_S = 3.0  # later than this, "previous" restarts the track
_EMPTY_TRACK_S = 0.05  # a track that ends this early is not worth repeating
_COUNT_MS = 200


class Transport(QObject):
    track_changed = Signal()  # another entry is current, or none
    track_opened = Signal()  # its tags are read and it is known to be audio
    jumped = Signal(float)
    listened = Signal(object)  # a Path, once a play: half of the track, or 4 minutes, has been heard
    problem = Signal(object)  # a text or an error, for the listener
    sound_device_changed = Signal(bool)
    passage_changed = Signal()
    closing = Signal()  # the position is still true

    def __init__(
        self, engine: Engine, analyser: SongAnalyser, tags_of: Callable[[Path], Tags] = read_tags
    ) -> None:
        """`tags_of` is called in the background."""
        super().__init__()
        self.engine = engine
        self.analyser = analyser
        self.queue, self.modes = PlayQueue(), Modes()
        self.editor = QueueEditor(self.queue, self.modes, self)
        self._tags_of = tags_of
        self.passage_of: PassageOf | None = None  # set while skimming, and called in the background
        self.passage: Passage | None = None  # of the current track; hearing it counts no play
        self.opening = False
        self._loaded = False
        self._from_s = 0.0  # where the current entry begins, until it is loaded
        self._has_sound_device = True
        self._play_when_open = True
        self._direction = 1  # which way to go on from a file that does not play
        self._failed: set[Entry] = set()  # since the listener's last choice, or the last whole track
        self._chosen: Entry | None = None  # by the listener, who is owed an answer if it does not play
        self._next: Entry | None = None  # what the engine is to join on to the current track
        self._play_count = PlayCount()
        self._counter = QTimer(self, interval=_COUNT_MS)
        self._opener, self._next_opener = Background(self), Background(self)
        self._counter.timeout.connect(self._count_heard)
        self.modes.changed.connect(self._apply_modes)
        self.editor.changed.connect(self._follow_edit)
        self.editor.play_requested.connect(lambda entry, from_s: self.play_entry(entry, from_s=from_s))
        self.editor.current_removed.connect(self._leave_removed)
        self.editor.problem.connect(self.problem)
        engine.state_changed.connect(self._count_while_playing)
        engine.ended.connect(self._engine_ended)
        engine.advanced.connect(self._engine_advanced)
        engine.failed.connect(self._engine_failed)
        analyser.failed.connect(self._analysis_failed)

    @property
    def position_s(self) -> float:
        return self.engine.position_s if self._loaded else self._from_s

    @property
    def duration_s(self) -> float:
        """Our own decode's length once it is known: headers and engines guess wrongly for some MP3s."""
        if self.analyser.analysis:
            return self.analyser.analysis.duration
        if not self._loaded or not self.queue.current:
            return 0.0
        return self.engine.duration_s or self.queue.current.shown_tags.duration

    @property
    def is_playing(self) -> bool:
        return self._play_when_open if self.opening else self.engine.state is State.PLAYING

    @property
    def track_gain(self) -> float:
        return self.passage.gain if self.passage else self._gain(self.queue.current)

    def set_passage(self, passage: Passage | None) -> None:
        self._play_count.skip_to(self.position_s)
        self.passage = passage
        self._apply_modes()
        self.passage_changed.emit()

    def play_entry(
        self, entry: Entry, *, playing: bool = True, direction: int = 1, from_s: float = 0.0
    ) -> None:
        self._failed.clear()
        self._chosen = entry
        self._open_entry(entry, playing, direction, from_s)

    def resume_at(self, entry: Entry, position_s: float) -> None:
        """Wait, paused, where an earlier run left off. If the file is absent now, the place is kept."""
        self.play_entry(entry, playing=False, direction=0, from_s=position_s)

    def play(self) -> None:
        if self.opening:
            self._play_when_open = True
        elif not self._loaded:
            if entry := self.queue.current or self.queue.first():
                self.play_entry(entry, from_s=self._from_s)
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
        self._play_when_open, self._from_s = False, 0.0
        self._stop_engine()
        self.jumped.emit(0.0)

    def seek(self, position_s: float, *, fade_s: float = 0.0) -> None:
        position_s = max(0.0, position_s)
        if self._loaded:
            self._count_heard()
            if fade_s:
                self.engine.soften(fade_s)
            self.engine.seek(position_s)
            self._play_count.skip_to(position_s)
            self.jumped.emit(position_s)
        elif self.opening:
            self._from_s = position_s

    def play_from(self, position_s: float) -> None:
        self.seek(position_s)
        self.play()

    def neighbour(self, step: int) -> Entry | None:
        """Where Next (1) or Previous (-1) leads."""
        return self.queue.neighbour(step, wrap=self.modes.repeat == "all")

    def next_track(self, *, playing: bool = True) -> None:
        if entry := self.neighbour(1):
            self.play_entry(entry, playing=playing)

    def previous_track(self, *, playing: bool = True) -> None:
        entry = self.neighbour(-1)
        if entry and self.position_s < _RESTART_TRACK_S:
            self.play_entry(entry, playing=playing, direction=-1)
        else:
            self.seek(0.0)

    def close(self) -> None:
        self.closing.emit()
        for background in self.findChildren(Background):
            background.cancel()
        self.analyser.close()
        self.engine.close()

    def _follow_edit(self) -> None:
        self._failed.clear()
        self._prepare_next()

    def _leave_removed(self, following: Entry | None) -> None:
        if following:
            self.play_entry(following, playing=self.is_playing)
        else:
            self._unload()
            self.analyser.follow(None, None)
            self.track_changed.emit()

    def _apply_modes(self) -> None:
        if self.modes.shuffle != (self.queue.shuffle is not None):
            self.queue.set_shuffle(self.modes.shuffle)
        self.engine.set_volume(self.modes.amplitude)
        if self._loaded:
            self.engine.set_track_gain(self.track_gain)
        self._prepare_next()

    def _gain(self, entry: Entry | None) -> float:
        return levelling_gain(entry.shown_tags, self.modes.replay_gain) if entry else 1.0

    def _unload(self) -> None:
        self._opener.cancel()
        self.opening, self._loaded, self._from_s = False, False, 0.0
        self._prepare_next()
        self._stop_engine()

    def _stop_engine(self) -> None:
        if self.passage:
            self.engine.soften(PASSAGE_FADE_S)
        self.engine.stop()
        if self.passage:
            self.set_passage(None)

    def _open_entry(self, entry: Entry, playing: bool, direction: int, from_s: float = 0.0) -> None:
        self._unload()
        self.queue.go_to(entry, direction)
        self.opening, self._from_s = True, max(0.0, from_s)
        self._play_when_open, self._direction = playing, direction
        self.analyser.follow(None, entry.path if entry.path.is_absolute() and not self.passage_of else None)
        self.track_changed.emit()
        self._opener.run(
            lambda: (*self._examine(entry, self._opener), has_sound_device()), partial(self._start, entry)
        )

    def _examine(self, entry: Entry, background: Background) -> tuple[Tags | FileError, Passage | None]:
        tags, passage_of = _checked_tags(entry, self._tags_of), self.passage_of
        if passage_of is None or isinstance(tags, FileError):
            return tags, None
        return tags, passage_of(entry.path, background.stop_if_cancelled)

    def _start(self, entry: Entry, examined: tuple[Tags | FileError, Passage | None, bool]) -> None:
        tags, passage, has_device = examined
        self.opening = False
        if isinstance(tags, FileError):
            self._skip(entry, tags)
            return
        entry.tags, entry.error, self._loaded = tags, "", True
        self._note_sound_device(has_device)
        playing = self._play_when_open and has_device
        if passage and self.passage_of and not self._from_s:
            self.passage, self._from_s = passage, passage.spans[0].start
            self.engine.soften(PASSAGE_FADE_S / 2)  # brief, so that the first word is heard
            self.passage_changed.emit()
        self.engine.load(entry.path, start_s=self._from_s, playing=playing, gain=self.track_gain)
        self._begin_track(entry)

    def _begin_track(self, entry: Entry) -> None:
        self._play_count.restart(self.engine.position_s)
        self.analyser.follow(entry.path, None)
        self._prepare_next()
        self.track_opened.emit()

    def _skip(self, entry: Entry, error: FileError) -> None:
        if not entry.error or entry is self._chosen:  # a known failure is passed over in silence
            self.problem.emit(Message("Cannot play {error}", error=error))
        entry.error, self._chosen = error.cause, None
        self._failed.add(entry)
        following = self.neighbour(self._direction) if self._direction else None
        if following and len(self._failed) < len(self.queue.entries):
            self._open_entry(following, self._play_when_open, self._direction)
        else:
            self.track_changed.emit()

    def _following(self) -> Entry | None:
        return self.queue.current if self.modes.repeat == "one" else self.neighbour(1)

    def _prepare_next(self) -> None:
        """Open the next track ahead of time, so that the engine can join it on with no gap."""
        entry = self._following() if self._loaded else None
        if entry is not self._next or self.passage_of:
            self._next = None
            self.engine.set_next(None)
        self._next_opener.cancel()
        if self._next:
            self.engine.set_next(self._next.path, self._gain(self._next))
        elif entry:
            self._next_opener.run(
                partial(self._examine, entry, self._next_opener), partial(self._offer_next, entry)
            )
        elif self._loaded:
            self.analyser.prepare(None)

    def _offer_next(self, entry: Entry, examined: tuple[Tags | FileError, Passage | None]) -> None:
        if isinstance(tags := examined[0], Tags) and not self.passage_of:
            entry.tags, self._next = tags, entry
            self.engine.set_next(entry.path, self._gain(entry))
            self.analyser.prepare(entry.path)

    def _engine_advanced(self) -> None:
        if entry := self._next:
            self._failed.clear()
            self.queue.go_to(entry)
            self.passage = None
            entry.error, self._next = "", None
            self.analyser.follow(None, entry.path)
            self.track_changed.emit()
            self._begin_track(entry)

    def _engine_ended(self) -> None:
        following = self._following()
        if self.engine.position_s >= _EMPTY_TRACK_S:
            self._failed.clear()
        elif self.queue.current:
            self._failed.add(self.queue.current)
            following = self.neighbour(1)
        if following and len(self._failed) < len(self.queue.entries):
            self._open_entry(following, True, 1)

    def _engine_failed(self, cause: str) -> None:
        if self._loaded and self._has_sound_device and (entry := self.queue.current):
            self._direction = 1
            self._skip(entry, FileError(entry.path, cause))

    def _analysis_failed(self, error: FileError) -> None:
        if isinstance(error, Crashed) and (entry := self.queue.current):
            self._unload()  # before the engine's decoder reaches the same place
            self._skip(entry, error)
        else:
            self.problem.emit(error)

    def _count_while_playing(self, state: State) -> None:
        if state is State.PLAYING:
            self._play_count.skip_to(self.engine.position_s)
            self._counter.start()
            return
        self._count_heard()
        self._counter.stop()
        if state is State.STOPPED:
            self._play_count.restart(0.0)

    def _count_heard(self) -> None:
        entry = self.queue.current
        if not (entry and self._loaded and self.modes.amplitude) or self.passage:
            self._play_count.skip_to(self.position_s)
        elif self._play_count.hear_to(self.position_s, self.duration_s):
            self.listened.emit(entry.path)

    def _play_if_heard(self, has_device: bool) -> None:
        self._note_sound_device(has_device)
        if has_device and (entry := self.queue.current):
            self.engine.load(entry.path, start_s=self.position_s, gain=self.track_gain)

    def _note_sound_device(self, has_device: bool) -> None:
        if not has_device or not self._has_sound_device:
            self.sound_device_changed.emit(has_device)
        self._has_sound_device = has_device


def _checked_tags(entry: Entry, tags_of: Callable[[Path], Tags]) -> Tags | FileError:
    """An engine is only ever given a file that our own decoder has accepted as audio."""
    if entry.error and not entry.path.is_absolute():  # a playlist's web address, which is never opened
        return FileError(entry.path, entry.error)
    # In a worker where that is quick, since most of what can crash a decoder is in a file's header.
    with ProcessRunner() if STARTS_QUICKLY else Runner() as runner:
        checked = runner.submit(check_playable, entry.path).wait()
    return checked if isinstance(checked, FileError) else tags_of(entry.path)
