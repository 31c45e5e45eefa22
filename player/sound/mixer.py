"""Mixes the streams into the output, well ahead of what is heard, and again whenever something changes."""

import threading
import time
from collections.abc import Callable

import numpy as np

from player.sound.devices import BUFFER_S, RATE
from player.sound.messages import Event, Finished, Heard, Held, Silenced, Trouble
from player.sound.output import Output
from player.sound.stream import Stream

_AHEAD_FRAMES = RATE * 3 // 2
_TICK_S = 0.9
_SHORTEST_TICK_S = 0.005
_JOIN_LEAD_S = 2.5  # the next file's stream starts decoding this long before the end
_LINGER_S = 2.0  # of silence, before the device is let go
_HELD_S = 0.3  # a device that takes nothing for this long has stopped the song's clock
_STALL_S = 5.0  # and after this long it has gone; a wireless one may need 3 s to wake


class Mixer:
    """The output runs only while there is a stream, and a little longer."""

    def __init__(self, output: Output, report: Callable[[Event], None]) -> None:
        self._output, self._report = output, report
        self._streams: dict[int, Stream] = {}
        self._news = threading.Event()
        threading.Thread(target=self._run, name="mixer", daemon=True).start()

    def add(self, stream: Stream) -> None:
        after = stream.request.after
        stream.after = None if after is None else self._streams.get(after)
        self._streams[stream.request.number] = stream
        stream.start(self._news)
        self._news.set()

    def retire(self, number: int, fade_s: float) -> None:
        if stream := self._streams.get(number):
            stream.retire(fade_s)
            self._news.set()

    def set_gain(self, number: int, gain: float) -> None:
        if stream := self._streams.get(number):
            stream.gain = gain
            self._news.set()

    def save_power(self, number: int) -> None:
        if stream := self._streams.get(number):
            stream.save_power()

    def _run(self) -> None:
        trouble = None
        while not trouble:
            while not self._streams:
                self._news.wait()
                self._news.clear()
            self._output.start(self._news)
            trouble = self._play() or (None if self._output.stop(_STALL_S) else Trouble.SERVER_GONE)
            trouble = trouble or self._output.trouble
        heard_s = {
            number: max(stream.request.start_s, stream.read_s - BUFFER_S)
            for number, stream in self._streams.copy().items()
        }
        self._report(Silenced(trouble, heard_s))

    def _play(self) -> Trouble | None:
        """Mix until there has long been nothing to play, or the device fails."""
        needed_at = time.monotonic()
        while True:
            self._news.clear()
            streams, now = list(self._streams.copy().values()), time.monotonic()
            head, read_at = self._output.head, self._output.read_at
            for stream in streams:
                stream.advance(head)
            if self._output.trouble or now - read_at > _STALL_S:
                return self._output.trouble or Trouble.UNPLUGGED
            needed_at = now if streams else needed_at
            if now - needed_at > _LINGER_S:
                return None
            self._mix(streams)
            for stream in streams:
                self._tell_of(stream, head, read_at if now - read_at < _HELD_S else None)
            self._news.wait(max(min([_TICK_S, *(each.patience_s for each in streams)]), _SHORTEST_TICK_S))

    def _mix(self, streams: list[Stream]) -> None:
        """Write all that lies ahead. If the output reads meanwhile, a fade would lose its start: retry."""
        while True:
            first = self._output.head
            cues = [stream.plan(first) for stream in streams]
            mix = np.zeros((_AHEAD_FRAMES, 2), np.float32)
            for stream, cue in zip(streams, cues, strict=True):
                if cue is not None:
                    stream.add_to(mix, first, cue)
            if self._output.write(first, np.clip(mix, -1.0, 1.0, out=mix)):
                break
        for stream, cue in zip(streams, cues, strict=True):
            stream.cue = cue

    def _tell_of(self, stream: Stream, head: int, read_at: float | None) -> None:
        number = stream.request.number
        if stream.is_over(head):
            del self._streams[number]
            stream.release()
            self._report(Finished(number, stream.read_s, stream.failure))
        elif stream.cue is None or read_at is None:
            self._report(Held(number, stream.read_s))
        else:
            is_ending = stream.end_frame is not None and stream.left_s < _JOIN_LEAD_S
            self._report(Heard(number, read_at + BUFFER_S - stream.read_s, is_ending))
