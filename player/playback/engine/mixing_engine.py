"""The state, the position and the file check that both engines share."""

import contextlib
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal

from analysis.errors import FileError
from analysis.parts import part_at
from player.playback.engine.ffmpeg_stream import FfmpegStream
from player.playback.engine.interface import Engine, State
from player.playback.engine.mixer import Mixer
from player.playback.engine.playhead import Playhead
from player.playback.engine.source import Source, check_source
from player.playback.engine.stream import FADE_S, Stream

_STREAM_INTERVAL_MS = 80  # a drag asks for far more jumps than can be heard
_JOIN_LEAD_S = 1.5  # the next file's stream starts decoding this long before the end


class MixingEngine(Engine):
    """Starts a new stream for every start and jump, while the old one fades out.

    With streams used once, a late event of an earlier file or position has nowhere to go.
    """

    _checked = Signal(int, object)  # the check's number, and a Source or the cause of failure
    _next_checked = Signal(object, object)  # the same, by path

    def __init__(self) -> None:
        super().__init__()
        self._state = State.STOPPED
        self._path: Path | None = None
        self._source: Source | None = None
        self._stream: Stream | None = None
        self._playhead = Playhead()
        self._volume = self._track_gain = self._next_gain = 1.0
        self._next_path: Path | None = None
        self._next_source: Source | None = None
        self._next_stream: Stream | None = None
        self._at_end = False
        self._fade_in_s = self._fade_out_s = FADE_S
        self._stream_gave_up = False
        self._check_number = 0
        self._mixer = Mixer()
        self._mixer.heard.connect(self._on_heard, Qt.ConnectionType.QueuedConnection)
        self._mixer.starved.connect(self._on_starved, Qt.ConnectionType.QueuedConnection)
        self._mixer.finished.connect(self._on_finished, Qt.ConnectionType.QueuedConnection)
        self._mixer.no_device.connect(self._on_no_device, Qt.ConnectionType.QueuedConnection)
        self._checked.connect(self._on_checked, Qt.ConnectionType.QueuedConnection)
        self._next_checked.connect(self._on_next_checked, Qt.ConnectionType.QueuedConnection)
        self._stream_interval = QTimer(self)
        self._stream_interval.setSingleShot(True)
        self._stream_interval.timeout.connect(self._start_stream_if_due)

    def _new_stream(self, path: Path, start_s: float, gain: float) -> Stream:
        raise NotImplementedError

    def load(self, path: Path, *, start_s: float = 0.0, playing: bool = True, gain: float = 1.0) -> None:
        self._path, self._track_gain, self._stream_gave_up = path.absolute(), gain, False
        self._start_check()
        self.seek(start_s)
        self._set_state(State.PLAYING if playing else State.PAUSED)

    def play(self) -> None:
        if self._path is None or self._state is State.PLAYING:
            return
        if self._at_end:
            self.seek(0.0)
        if self._source is None:
            self._start_check()
        self._set_state(State.PLAYING)
        self._start_stream_if_due()

    def pause(self) -> None:
        if self._state is State.PLAYING:
            self._fall_silent()
            self._set_state(State.PAUSED)

    def soften(self, fade_s: float) -> None:
        self._fade_in_s = self._fade_out_s = fade_s

    def stop(self) -> None:
        self._check_number += 1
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
        self._track_gain = gain
        self._apply_gains()

    def set_next(self, path: Path | None, gain: float = 1.0) -> None:
        path, self._next_gain = path and path.absolute(), gain
        if path != self._next_path:
            self._drop_next_stream()
            self._next_path, self._next_source = path, None
            if path is not None:
                _check_on_thread(path, partial(self._next_checked.emit, path))
        self._apply_gains()

    def close(self) -> None:
        self._path = self._source = None
        self.stop()
        self._mixer.close()

    @property
    def state(self) -> State:
        return self._state

    @property
    def position_s(self) -> float:
        return self._playhead.position_s

    @property
    def duration_s(self) -> float:
        return 0.0 if self._source is None else self._source.duration_s

    def _set_state(self, state: State) -> None:
        if state is not self._state:
            self._state = state
            self.state_changed.emit(state)

    def _apply_gains(self) -> None:
        for stream, gain in ((self._stream, self._track_gain), (self._next_stream, self._next_gain)):
            if stream is not None:
                self._mixer.set_gain(stream, self._volume * gain)

    def _drop_next_stream(self) -> None:
        if self._next_stream is not None:
            self._mixer.retire(self._next_stream, FADE_S)
            self._next_stream = None

    def _fall_silent(self) -> None:
        self._drop_next_stream()
        self._playhead.place(self.position_s)
        if self._stream is not None:
            self._mixer.retire(self._stream, self._fade_out_s)
            self._stream = None
        self._fade_out_s = FADE_S

    def _start_stream_if_due(self) -> None:
        is_wanted = self._state is State.PLAYING and self._stream is None
        if is_wanted and self._source is not None and not self._stream_interval.isActive():
            self._stream_interval.start(_STREAM_INTERVAL_MS)
            new_stream = (
                FfmpegStream if self._stream_gave_up or self._source.needs_our_decoder else self._new_stream
            )
            self._stream = new_stream(self._source.path, self.position_s, self._volume * self._track_gain)
            part = part_at(self._source.path)
            # A song's first note keeps its attack.
            self._mixer.add(
                self._stream, self._fade_in_s if self._stream.start_s or (part and part.first) else 0.0
            )
            self._fade_in_s = FADE_S

    def _start_check(self) -> None:
        self._source = None
        self._check_number += 1
        if self._path is not None:
            _check_on_thread(self._path, partial(self._checked.emit, self._check_number))

    def _on_next_checked(self, path: Path, result: Source | str) -> None:
        if path == self._next_path and isinstance(result, Source):
            self._next_source = result

    def _on_checked(self, number: int, result: Source | str) -> None:
        if number != self._check_number:
            return
        if isinstance(result, str):
            self._fail(result)
        else:
            self._source = result
            self._start_stream_if_due()

    def _on_heard(self, stream: Stream, zero_heard_at: float) -> None:
        if stream is self._stream:
            self._playhead.follow(time.monotonic() - zero_heard_at)
            is_ending = stream.end_frame is not None and stream.left_s < _JOIN_LEAD_S
            if is_ending and self._next_source is not None and self._next_stream is None:
                # Whatever the engine: libVLC loses an MP3's first frames, which would leave a gap.
                self._next_stream = FfmpegStream(self._next_source.path, 0.0, self._volume * self._next_gain)
                self._next_stream.after = stream
                self._mixer.add(self._next_stream, 0.0)

    def _on_starved(self, stream: Stream) -> None:
        if stream is self._stream:
            self._playhead.place(max(self.position_s, stream.read_s))

    def _advance(self) -> None:
        self._stream, self._next_stream = self._next_stream, None
        self._path, self._source, self._track_gain = self._next_path, self._next_source, self._next_gain
        self._next_path = self._next_source = None
        self._stream_gave_up = False
        self._playhead.place(0.0)
        self.advanced.emit()

    def _on_finished(self, stream: Stream) -> None:
        if stream is self._next_stream:  # it gave no sound, so it is left to `load`, which finds out why
            self._next_stream = self._next_source = None
        if stream is not self._stream:
            return
        if self._next_stream is not None:
            self._advance()
            return
        self._stream = None
        self._playhead.place(stream.read_s)
        if stream.failure is None:
            self._at_end = True
            self._set_state(State.STOPPED)
            self.ended.emit()
        elif self._stream_gave_up:
            self._fail(stream.failure)
        else:  # the check names the cause, or else our own decoder reads what it can
            self._stream_gave_up = True
            self._start_check()

    def _on_no_device(self, stream: Stream) -> None:
        if stream is self._stream:
            self._fall_silent()
            self._fail("there is no sound device")

    def _fail(self, cause: str) -> None:
        self._source, self._stream_gave_up = None, False
        self._set_state(State.STOPPED)
        self.failed.emit(cause)


def _check_on_thread(path: Path, report: Callable[[Source | str], object]) -> None:
    """Report a Source or the cause of failure. On a thread, since the file's drive may be slow to wake."""

    def check() -> None:
        result: Source | str
        try:
            result = check_source(path)
        except FileError as error:
            result = error.cause
        except Exception:  # whatever a damaged file provokes, the queue must hear of it and go on
            result = "it cannot be read"
        with contextlib.suppress(RuntimeError):  # the engine was deleted meanwhile
            report(result)

    threading.Thread(target=check).start()
