"""Mixes the streams into the output, well ahead of what is heard, and again whenever something changes."""

import atexit
import sys
import threading
import time

import numpy as np
from PySide6.QtCore import QObject, Signal

from player.playback.engine.output import RATE, Output
from player.playback.engine.stream import Stream

_AHEAD_FRAMES = RATE * 3 // 4  # less one tick, this is how long Python may stand still unheard
_TICK_S = 0.1
_SHORTEST_TICK_S = 0.005
_MARGIN_FRAMES = RATE // 200  # between the output's head and a change
_LINGER_S = 2.0  # of silence, before the device is let go
_STALL_S = 2.0  # a device that takes nothing for this long is opened anew
# Decoders need Python's lock for every packet. Beside a busy thread, the default of 5 ms starves them.
_SWITCH_INTERVAL_S = 0.0005


class Mixer(QObject):
    """Its thread and its output run only while there is a stream, and a little longer."""

    heard = Signal(object, float)  # a stream, and its `zero_heard_at`
    starved = Signal(object)  # a stream is waiting for its decoder
    finished = Signal(object)  # a stream has run out or faded out
    no_device = Signal(object)  # a stream cannot be played

    def __init__(self) -> None:
        super().__init__()
        sys.setswitchinterval(min(sys.getswitchinterval(), _SWITCH_INTERVAL_S))
        self._output = Output()
        self._streams: list[Stream] = []
        self._lock = threading.Lock()  # for starting and ending the thread
        self._thread: threading.Thread | None = None
        self._news = threading.Event()
        self._closed = False
        atexit.register(self.close)  # Qt aborts if the output's thread outlives Python

    def add(self, stream: Stream, fade_s: float) -> None:
        stream.start(self._news, fade_s)
        with self._lock:
            self._streams.append(stream)
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="mixer", daemon=True)
                self._thread.start()

    def retire(self, stream: Stream, fade_s: float) -> None:
        stream.retire(fade_s)
        self._news.set()

    def set_gain(self, stream: Stream, gain: float) -> None:
        stream.gain = gain
        self._news.set()

    def close(self) -> None:
        atexit.unregister(self.close)
        self._closed = True
        self._news.set()
        if (thread := self._thread) is not None:
            thread.join()
        while self._streams:
            self._streams.pop().close()

    def _run(self) -> None:
        while True:
            self._output.start(Output.Priority.TimeCriticalPriority)
            self._play()
            self._output.stop()
            with self._lock:
                if self._closed or not self._streams:
                    self._thread = None
                    return

    def _play(self) -> None:
        """Mix until there has long been nothing to play, or the device fails."""
        head = self._output.head()
        moved_at = needed_at = time.monotonic()
        while not self._closed:
            self._news.clear()
            streams, now = self._streams.copy(), time.monotonic()
            if self._output.isFinished():
                for stream in streams:
                    self._remove(stream)
                    self.no_device.emit(stream)
                return
            previous, head = head, self._output.head()
            moved_at = now if head > previous else moved_at
            needed_at = now if streams else needed_at
            if now - needed_at > _LINGER_S or now - moved_at > _STALL_S:
                return
            self._output.erase(previous, head)
            for stream in streams:
                stream.advance(head)
            self._mix(streams)
            for stream in streams:
                if stream.is_over(head):
                    self._remove(stream)
                    self.finished.emit(stream)
                elif stream.cue is not None:
                    self.heard.emit(stream, stream.zero_heard_at())
                else:
                    self.starved.emit(stream)
            # Waking as a stream runs out lets the next track follow closely.
            wait_s = min([_TICK_S, *(stream.left_s for stream in streams if stream.cue is not None)])
            self._news.wait(max(wait_s, _SHORTEST_TICK_S))

    def _mix(self, streams: list[Stream]) -> None:
        """Write all that lies ahead. If the output gets there first, a fade would lose its start: retry."""
        margin = _MARGIN_FRAMES
        while True:
            first = self._output.head() + margin
            cues = [stream.plan(first) for stream in streams]
            mix = np.zeros((_AHEAD_FRAMES, 2), np.float32)
            for stream, cue in zip(streams, cues, strict=True):
                if cue is not None:
                    stream.add_to(mix, first, cue)
            np.clip(mix, -1.0, 1.0, out=mix)
            if self._output.head() <= first:
                break
            margin = min(2 * margin, _AHEAD_FRAMES)
        self._output.write(first, mix)
        for stream, cue in zip(streams, cues, strict=True):
            stream.cue = cue

    def _remove(self, stream: Stream) -> None:
        self._streams.remove(stream)
        stream.release()
