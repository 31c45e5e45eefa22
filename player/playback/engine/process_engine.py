"""The engine whose sound is made in another process. The state and the position are kept here."""

import os
import time
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from PySide6.QtCore import QTimer

from analysis.parts import part_at
from player.playback.engine.interface import Engine, State
from player.playback.engine.playhead import Playhead
from player.playback.engine.sound_process import SoundProcess
from player.sound import messages
from player.sound.messages import FADE_S, Source

_STREAM_INTERVAL_MS = 80  # a drag asks for far more jumps than can be heard
_CRASHED = "it makes the decoder crash"


@dataclass
class _Track:
    path: Path
    gain: float
    source: Source | None = None  # once it has been checked
    check: int | None = None  # the number of the check that is awaited
    stream: int | None = None
    has_faltered: bool = False  # its decoder gave up or crashed once, so it is PyAV's turn


class ProcessEngine(Engine):
    """Starts a new stream for every start and jump, while the old one fades out.

    With streams used once, a late event of an earlier file or position has nowhere to go.
    """

    def __init__(self, prefer: str = "") -> None:
        """The decoder is `prefer` or $CLIMAX_ENGINE: "qt" for PyAV, or else libVLC if it loads."""
        super().__init__()
        self.decoder = ""  # the one that did load, once that is known
        self._prefer = (prefer or os.environ.get("CLIMAX_ENGINE", "")).lower()
        self._state = State.STOPPED
        self._track: _Track | None = None
        self._next: _Track | None = None
        self._leaving: _Track | None = None  # still fading under the current track
        self._playhead = Playhead()
        self._numbers = count()
        self._volume = 1.0
        self._at_end = self._is_unattended = False
        self._fade_in_s = self._fade_out_s = FADE_S
        self._process: SoundProcess | None = None
        self._stream_interval = QTimer(self, singleShot=True)
        self._stream_interval.timeout.connect(self._start_stream_if_due)
        self._running_process()

    def load(self, path: Path, *, start_s: float = 0.0, playing: bool = True, gain: float = 1.0) -> None:
        if self._track and self._track.stream is not None:
            self._fall_silent()
        self._track = _Track(path.absolute(), gain)
        self._check(self._track)
        self.seek(start_s)
        self._set_state(State.PLAYING if playing else State.PAUSED)

    def play(self) -> None:
        if self._track is None or self._state is State.PLAYING:
            return
        if self._at_end:
            self.seek(0.0)
        for track in (self._track, self._next):
            if track and track.source is None:
                self._check(track)
        self._set_state(State.PLAYING)
        self._start_stream_if_due()

    def pause(self) -> None:
        if self._state is State.PLAYING:
            self._fall_silent()
            self._set_state(State.PAUSED)

    def soften(self, fade_s: float) -> None:
        self._fade_in_s = self._fade_out_s = fade_s

    def stop(self) -> None:
        if self._track:
            self._track.check = None
        self._fall_silent()
        self._playhead.place(0.0)
        self._set_state(State.STOPPED)

    def seek(self, position_s: float) -> None:
        self._fall_silent()
        self._at_end = False
        self._playhead.place(max(0.0, position_s))
        self._start_stream_if_due()

    def set_volume(self, gain: float) -> None:
        self._volume = min(1.0, max(0.0, gain))
        self._apply_gains()

    def set_track_gain(self, gain: float) -> None:
        if self._track:
            self._track.gain = gain
            self._apply_gains()

    def set_next(self, path: Path | None, gain: float = 1.0) -> None:
        if self._next and path and self._next.path == path.absolute():
            self._next.gain = gain
            self._apply_gains()
            return
        self._retire(self._next, FADE_S)
        self._next = _Track(path.absolute(), gain) if path else None
        if self._next:
            self._check(self._next)

    def cross_to_next(self, fade_s: float) -> None:
        track, following = self._track, self._next
        if track and following and following.source and track.stream is not None and following.stream is None:
            self._retire(self._leaving, FADE_S)
            self._send(messages.Retire(track.stream, fade_s))
            self._leaving = track
            self._start_stream(following, 0.0, fade_s)
            self._advance()

    def choose_device(self, key: str) -> None:
        self.device = key
        self._send(messages.ChooseDevice(key))

    def set_unattended(self, is_unattended: bool) -> None:
        self._is_unattended = is_unattended
        if is_unattended and self._track and self._track.stream is not None:
            self._send(messages.SavePower(self._track.stream))

    def list_devices(self) -> None:
        self._send(messages.ListDevices())

    def close(self) -> None:
        self.stop()
        self._track = self._next = None
        self._stream_interval.stop()
        self._end_process()

    @property
    def state(self) -> State:
        return self._state

    @property
    def position_s(self) -> float:
        return self._playhead.position_s

    @property
    def duration_s(self) -> float:
        return self._track.source.duration_s if self._track and self._track.source else 0.0

    @property
    def _tracks(self) -> list[_Track]:
        return [track for track in (self._track, self._next, self._leaving) if track]

    def _running_process(self) -> SoundProcess:
        if self._process is None:
            self.decoder, self._process = "", SoundProcess(self._prefer)
            self._process.said.connect(self._hear)
            self._process.send(messages.ChooseDevice(self.device))
        return self._process

    def _send(self, request: messages.Request) -> None:
        self._running_process().send(request)

    def _end_process(self) -> None:
        for track in self._tracks:
            track.stream = track.check = None
        if self._process:
            self._process.close()
            self._process = None

    def _set_state(self, state: State) -> None:
        if state is not self._state:
            self._state = state
            self.state_changed.emit(state)

    def _apply_gains(self) -> None:
        for track in self._tracks:
            if track.stream is not None:
                self._send(messages.SetGain(track.stream, self._volume * track.gain))

    def _check(self, track: _Track) -> None:
        track.source, track.check = None, next(self._numbers)
        self._send(messages.Check(track.check, track.path))

    def _retire(self, track: _Track | None, fade_s: float) -> None:
        if track and track.stream is not None:
            self._send(messages.Retire(track.stream, fade_s))
            track.stream = None

    def _fall_silent(self) -> None:
        self._playhead.place(self.position_s)
        for track in self._tracks:
            self._retire(track, self._fade_out_s if track is self._track else FADE_S)
        self._fade_out_s = FADE_S

    def _start_stream_if_due(self) -> None:
        track = self._track
        is_wanted = self._state is State.PLAYING and not self._stream_interval.isActive()
        if is_wanted and track and track.source and track.stream is None:
            self._stream_interval.start(_STREAM_INTERVAL_MS)
            part, start_s = part_at(track.path), self.position_s
            # A song's first note keeps its attack.
            self._start_stream(track, start_s, self._fade_in_s if start_s or (part and part.first) else 0.0)
            self._fade_in_s = FADE_S

    def _start_stream(self, track: _Track, start_s: float, fade_s: float, after: int | None = None) -> None:
        assert track.source
        # libVLC loses an MP3's first frames, which would leave a gap in a join.
        is_ours = track.has_faltered or track.source.needs_our_decoder or after is not None
        is_ours |= self._is_unattended
        track.stream, gain = next(self._numbers), self._volume * track.gain
        self._send(messages.Start(track.stream, track.path, start_s, gain, fade_s, is_ours, after))

    def _hear(self, event: messages.Event | None) -> None:
        track = self._track
        match event:
            case messages.Ready(decoder):
                self.decoder = decoder
            case messages.Listed(devices):
                self.devices_listed.emit(devices)
            case messages.Checked():
                self._take_check(event)
            case messages.Heard(number) if track and number == track.stream:
                self._follow(event)
            case messages.Held(number, read_s) if track and number == track.stream:
                self._playhead.place(max(self.position_s, read_s))
            case messages.Finished(number) if track and number == track.stream:
                self._finish(track, event)
            case messages.Finished(number) if self._next and number == self._next.stream:
                self._next = None  # it gave no sound, so it is left to `load`, which finds out why
            case messages.Silenced(trouble, heard_s):
                if track and track.stream in heard_s:
                    self._playhead.place(heard_s[track.stream])
                self._interrupt(trouble)
            case None:
                self._recover()

    def _take_check(self, checked: messages.Checked) -> None:
        for track in self._tracks:
            if track.check == checked.number and isinstance(checked.result, Source):
                track.source, track.check = checked.result, None
                self._start_stream_if_due()
            elif track.check == checked.number and track is self._track:
                self._fail(track, str(checked.result))

    def _follow(self, heard: messages.Heard) -> None:
        self._playhead.follow(time.monotonic() - heard.zero_heard_at)
        if heard.is_ending and self._next and self._next.source and self._next.stream is None:
            self._start_stream(self._next, 0.0, 0.0, after=heard.number)

    def _advance(self) -> None:
        self._track, self._next = self._next, None
        self._playhead.place(0.0)
        self.advanced.emit()

    def _finish(self, track: _Track, finished: messages.Finished) -> None:
        track.stream = None
        if self._next and self._next.stream is not None:
            self._advance()
            return
        self._playhead.place(finished.read_s)
        if finished.failure is None:
            self._at_end = True
            self._set_state(State.STOPPED)
            self.ended.emit()
        else:
            self._falter(track, finished.failure)

    def _falter(self, track: _Track, cause: str) -> None:
        if track.has_faltered:
            self._fail(track, cause)
        else:  # the check names the cause, or else our own decoder reads what it can
            track.has_faltered = True
            self._check(track)

    def _fail(self, track: _Track, cause: str) -> None:
        track.source, track.check, track.has_faltered = None, None, False
        self._set_state(State.STOPPED)
        self.failed.emit(cause)

    def _interrupt(self, trouble: messages.Trouble) -> None:
        self._end_process()
        if self._state is State.PLAYING:
            self.pause()
            self.interrupted.emit(trouble)

    def _recover(self) -> None:
        """The process has crashed."""
        self._next = None  # it may be to blame, and is then found out by its own `load`
        if not self.decoder and self._prefer == "qt":  # it cannot start, which is no song's fault
            self._interrupt(messages.Trouble.NO_DEVICE)
            return
        had_started = bool(self.decoder)
        self._end_process()
        self._prefer = self._prefer if had_started else "qt"
        self._playhead.place(self.position_s)
        if self._track and self._state is State.PLAYING:
            self._falter(self._track, _CRASHED)
