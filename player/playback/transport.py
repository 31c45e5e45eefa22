"""Plays the queue through an engine: play, pause, stop, seek and change track."""

from collections.abc import Callable
from functools import partial
from itertools import takewhile
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from analysis.errors import Crashed, FileError
from analysis.message import Message
from analysis.song import Progress
from player.background import Background
from player.files.addresses import WebError
from player.files.tags import Tags, read_tags
from player.playback.engine.interface import Engine, State
from player.playback.lookahead import Lookahead
from player.playback.opening import Opened, PassageOf, open_song
from player.playback.passage import PASSAGE_FADE_S, Passage
from player.playback.queue.audition import Audition
from player.playback.queue.editor import QueueEditor
from player.playback.queue.modes import Modes, levelling_gain
from player.playback.queue.play_count import PlayCount
from player.playback.queue.play_queue import Entry, PlayQueue
from player.playback.song_analyser import SongAnalyser
from player.playback.web_events import WebEvents

_RESTART_TRACK_S = 3.0  # later than this, "previous" restarts the track
_EMPTY_TRACK_S = 0.05  # a track that ends this early is not worth repeating
_COUNT_MS = 1000


class Transport(QObject):
    track_changed = Signal()  # another entry is current, or none
    track_opened = Signal()  # its tags are read and it is known to be audio
    tags_changed = Signal()  # its download has ended, so more of it is known
    audition_changed = Signal()
    jumped = Signal(float)
    listened = Signal(object)  # a Path, once a play: half of the track, or 4 minutes, has been heard
    problem = Signal(object)  # a text or an error, for the listener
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
        self.web, self.web_events = analyser.web, WebEvents(analyser.web, self)
        self.editor = QueueEditor(self.queue, self.modes, self.web, self)
        self.audition: Audition | None = None
        self.lookahead = Lookahead(analyser, partial(self._open_song, whole=True), self)
        self._tags_of = tags_of
        self.passage_of: PassageOf | None = None  # set while skimming, and called in the background
        self.passage: Passage | None = None  # of the current track; hearing it counts no play
        self.opening = False
        self._loaded = False
        self._from_s = 0.0  # where the current entry begins, until it is loaded
        self._play_when_open = True
        self._has_played = False  # until then nothing is downloaded, since the listener has asked for nothing
        self._direction = 1  # which way to go on from a file that does not play
        self._failed: set[Entry] = set()  # since the listener's last choice, or the last whole track
        self._chosen: Entry | None = None  # by the listener, who is owed an answer if it does not play
        self._next: Entry | None = None  # what the engine is to join on to the current track
        self._play_count = PlayCount()
        self._counter = QTimer(self, interval=_COUNT_MS)
        self._opener, self._tag_reader = Background(self), Background(self)
        self.lookahead.opened.connect(self._offer_next)
        self.web_events.ended.connect(self._read_tags_again)
        self._counter.timeout.connect(self._count_heard)
        self.modes.changed.connect(self._apply_modes)
        self.editor.changed.connect(self._follow_edit)
        self.editor.play_requested.connect(self.play_queued)
        self.editor.current_removed.connect(self._leave_removed)
        self.editor.problem.connect(self.problem)
        engine.state_changed.connect(self._count_while_playing)
        engine.ended.connect(self._engine_ended)
        engine.advanced.connect(self._engine_advanced)
        engine.failed.connect(self._engine_failed)
        analyser.failed.connect(self._analysis_failed)

    @property
    def current(self) -> Entry | None:
        """The song being heard, which during an audition is not the queue's."""
        return self._songs.current

    @property
    def joining(self) -> Entry | None:
        """The song that is ready to follow with no gap."""
        return self._next

    @property
    def queue_position_s(self) -> float:
        """Where the queue would go on from. A song that has played out, or was stopped, starts again."""
        if self.audition:
            return self.audition.position_s
        return 0.0 if self._loaded and self.engine.state is State.STOPPED else self.position_s

    @property
    def position_s(self) -> float:
        return self.engine.position_s if self._loaded else self._from_s

    @property
    def duration_s(self) -> float:
        """Our own decode's length once it is known: headers and engines guess wrongly for some MP3s."""
        if self.analyser.analysis:
            return self.analyser.analysis.duration
        if not self._loaded or not self.current:
            return 0.0
        return self.engine.duration_s or self.current.shown_tags.duration

    @property
    def is_playing(self) -> bool:
        return self._play_when_open if self.opening else self.engine.state is State.PLAYING

    @property
    def track_gain(self) -> float:
        return self.passage.gain if self.passage else self._gain(self.current)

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
        if entry.error:
            self.web.downloads.try_again(entry.path)
        self._open_entry(entry, playing, direction, from_s)

    def play_queued(self, entry: Entry, from_s: float = 0.0) -> None:
        """The listener's choice from the queue, which overrides any audition."""
        self._set_audition(None, None)
        self.play_entry(entry, from_s=from_s)

    def resume_at(self, entry: Entry, position_s: float, *, playing: bool = False) -> None:
        """Go back to where the queue left off. If the file is absent now, the place is kept."""
        self.play_entry(entry, playing=playing, direction=0, from_s=position_s)

    def start_audition(
        self,
        entries: list[Entry],
        start: int = 0,
        *,
        from_s: float = 0.0,
        passage_of: PassageOf | None = None,
    ) -> None:
        """Play these once through, and then return to the queue as it is now."""
        (songs := PlayQueue()).replace(entries, None)
        was_playing = self.audition.was_playing if self.audition else self.is_playing
        self._set_audition(Audition(songs, self.queue_position_s, was_playing), passage_of)
        self.play_entry(entries[start], from_s=from_s)

    def end_audition(self, *, may_play: bool = True) -> None:
        if audition := self.audition:
            self._set_audition(None, None)
            if self.queue.current:
                self.resume_at(
                    self.queue.current, audition.position_s, playing=audition.was_playing and may_play
                )
            else:
                self._leave_removed(None)

    def play(self) -> None:
        if not self._has_played:
            self._has_played = True
            self._prepare_next()
        if self.opening:
            self._play_when_open = True
        elif not self._loaded:
            if entry := self.current or self._songs.first():
                self.play_entry(entry, from_s=self._from_s)
        else:
            self.engine.play()

    def pause(self) -> None:
        self._play_when_open = False
        self.engine.pause()

    def toggle(self) -> None:
        if self.is_playing:
            self.pause()
        else:
            self.play()

    def stop(self) -> None:
        if self.audition:
            self.end_audition(may_play=False)
            return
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
        return self._songs.neighbour(step, wrap=self.modes.repeat == "all" and not self.audition)

    def next_track(self, *, playing: bool = True) -> None:
        if entry := self.neighbour(1):
            self.play_entry(entry, playing=playing)
        else:
            self.end_audition()

    def previous_track(self, *, playing: bool = True) -> None:
        entry = self.neighbour(-1)
        if entry and (self.passage_of or self.position_s < _RESTART_TRACK_S):
            self.play_entry(entry, playing=playing, direction=-1)
        elif self.passage_of and self.current:
            self.play_entry(self.current, playing=playing)
        else:
            self.seek(0.0)

    def close(self) -> None:
        self.closing.emit()
        for background in self.findChildren(Background):
            background.cancel()
        self.analyser.close()
        self.engine.close()
        for timer in self.findChildren(QTimer):  # Qt crashes if another thread collects one that is running
            timer.stop()

    @property
    def _songs(self) -> PlayQueue:
        return self.audition.songs if self.audition else self.queue

    def _set_audition(self, audition: Audition | None, passage_of: PassageOf | None) -> None:
        if audition or self.audition:
            self._unload()
            self.audition, self.passage_of = audition, passage_of
            self.audition_changed.emit()

    def _follow_edit(self) -> None:
        self._failed.clear()
        self._prepare_next()

    def _leave_removed(self, following: Entry | None) -> None:
        if self.audition:
            self.audition.position_s = 0.0
        elif following:
            self.play_entry(following, playing=self.is_playing)
        else:
            self._unload()
            self.lookahead.download(None, [])
            self.analyser.follow(None)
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
        if direction or entry is not self.current:
            self._songs.go_to(entry, direction)
        self.opening, self._from_s = playing or self.web.is_here(entry.path), max(0.0, from_s)
        self._play_when_open, self._direction = playing, direction
        self._has_played |= playing
        self._prepare_next()
        self.analyser.follow(None, *[entry.path] * (self.opening and entry.path.is_absolute()))
        self.track_changed.emit()
        if self.opening:
            self._opener.run(
                partial(self._open_song, entry, self._opener.stop_if_cancelled, whole=False),
                partial(self._start, entry),
            )

    def _open_song(self, entry: Entry, progress: Progress, *, whole: bool) -> Opened | FileError:
        return open_song(entry, self.web, self._tags_of, self.passage_of, progress, whole=whole)

    def _start(self, entry: Entry, opened: Opened | FileError) -> None:
        self.opening = False
        if isinstance(opened, FileError):
            self._skip(entry, opened)
            return
        entry.tags, entry.error, self._loaded = opened.tags, "", True
        if opened.passage and self.passage_of and not self._from_s:
            self.passage, self._from_s = opened.passage, opened.passage.spans[0].start
            self.engine.soften(PASSAGE_FADE_S / 2)  # brief, so that the first word is heard
            self.passage_changed.emit()
        self.engine.load(entry.path, start_s=self._from_s, playing=self._play_when_open, gain=self.track_gain)
        self._begin_track(entry)

    def _read_tags_again(self, path: Path) -> None:
        def take(entry: Entry, tags: Tags | None) -> None:
            entry.tags = tags
            self.tags_changed.emit()

        if (entry := self.current) and entry.path == path:
            self._tag_reader.run(partial(self.web.tags_of, path), partial(take, entry))

    def _begin_track(self, entry: Entry) -> None:
        self._play_count.restart(self.engine.position_s)
        self.analyser.follow(entry.path)
        self._prepare_next()
        self.track_opened.emit()

    def _skip(self, entry: Entry, error: FileError) -> None:
        if not entry.error or entry is self._chosen:  # a known failure is passed over in silence
            self.problem.emit(Message("Cannot play {error}", error=error))
        entry.error, self._chosen = error.cause, None
        self._failed.add(entry)
        following = self.neighbour(self._direction) if self._direction else None
        if following and len(self._failed) < len(self._songs.entries):
            self._open_entry(following, self._play_when_open, self._direction)
        elif self.audition and self._direction < 0 and (following := self.neighbour(1)):
            self._open_entry(following, self._play_when_open, 1)
        elif self.audition:
            self.end_audition()
        else:
            self.track_changed.emit()

    def _following(self) -> Entry | None:
        return self.current if self.modes.repeat == "one" and not self.audition else self.neighbour(1)

    def _coming(self) -> list[Entry]:
        """The next two songs, as far as they may be fetched: a local list's address waits to be played."""

        def may_fetch(entry: Entry | None) -> bool:
            if not (entry and (song := self.web.at(entry.path))):
                return entry is not None
            is_browsing = song.source or self.passage_of or (self.current and self.web.at(self.current.path))
            return bool(self._has_played and is_browsing) or self.web.is_here(entry.path)

        return list(filter(None, takewhile(may_fetch, (self._following(), self._songs.after_next()))))

    def _prepare_next(self) -> None:
        """Open the next track ahead of time, so that the engine can join it on with no gap."""
        if self._loaded or self.opening:
            self.lookahead.download(self.current, self._coming())
        coming = self._coming() if self._loaded else []
        if self._next not in coming[:1] or self.passage_of:
            self._next = None
            self.engine.set_next(None)
        if self._next:
            self.engine.set_next(self._next.path, self._gain(self._next))
        self.lookahead.prepare([] if self._next else coming)
        if self._loaded and not coming:
            self.analyser.prepare()

    def _offer_next(self, entry: Entry) -> None:
        if not self.passage_of:
            self._next = entry
            self.engine.set_next(entry.path, self._gain(entry))

    def _engine_advanced(self) -> None:
        if entry := self._next:
            self._failed.clear()
            self._songs.go_to(entry)
            self.passage = None
            entry.error, self._next = "", None
            self.analyser.follow(None, entry.path)
            self.track_changed.emit()
            self._begin_track(entry)

    def _engine_ended(self) -> None:
        following = self._following()
        if self.engine.position_s >= _EMPTY_TRACK_S:
            self._failed.clear()
        elif self.current:
            self._failed.add(self.current)
            following = self.neighbour(1)
        if following and len(self._failed) < len(self._songs.entries):
            self._open_entry(following, True, 1)
        else:
            self.end_audition()

    def _engine_failed(self, cause: str) -> None:
        if self._loaded and (entry := self.current):
            self._direction = 1
            self._skip(entry, self.web.named(FileError(entry.path, cause)))

    def _analysis_failed(self, error: FileError) -> None:
        if isinstance(error, Crashed | WebError) and (entry := self.current):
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
        entry = self.current
        if not (entry and self._loaded and self.modes.amplitude) or self.passage:
            self._play_count.skip_to(self.position_s)
        elif self._play_count.hear_to(self.position_s, self.duration_s):
            self.listened.emit(entry.path)
