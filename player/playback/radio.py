"""Listening to a radio recording: Next Song, skipping the talk, and the map of the song that is on."""

from bisect import bisect_right
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from analysis.audio.clock import on_air_time, played_time
from analysis.radio.types import Segment
from analysis.song import SongAnalysis
from analysis.song_within import LONGEST_S, analyse_within
from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.background import Background
from player.jobs.radio import Broadcast
from player.jobs.runner import run_apart
from player.playback.transport import Transport

_CHECK_MS = 100
_ARRIVED_S = 0.15
_SHORTEST_SEGMENT_S = 1.0
_NOT_A_SONG = "No song is on. Next Song goes to the music."


class RadioListening(QObject):
    changed = Signal()  # the broadcast is another, or its edges have moved
    ticked = Signal()

    def __init__(self, transport: Transport) -> None:
        super().__init__(transport)
        self.broadcast: Broadcast | None = None
        self.skip_talk = False
        self._transport = transport
        self._mapped: Span | None = None
        self._analyst = Background(self)
        self._timer = QTimer(self, interval=_CHECK_MS)
        self._timer.timeout.connect(self._follow)
        transport.track_changed.connect(self._forget_map)
        transport.jumped.connect(self._follow)

    @property
    def segments(self) -> tuple[Segment, ...]:
        return self.broadcast.programme.segments if self.broadcast else ()

    @property
    def position_s(self) -> float | None:
        """On the broadcast's clock, as all times here are. None while something else is playing."""
        entry, transport = self._transport.current, self._transport
        is_on = self.broadcast and entry and entry.path == self.broadcast.path and not transport.opening
        return on_air_time(transport.position_s, self._skipped) if is_on else None

    def expect(self, path: Path) -> None:
        """This file is a recording, so it is not to be analysed as one song."""
        self._transport.analyser.leave_alone(path)
        self.show(None)

    def show(self, broadcast: Broadcast | None) -> None:
        self.broadcast = broadcast
        self._forget_map()
        if broadcast:
            self._timer.start()
        else:
            self._timer.stop()
        self.changed.emit()

    def play_from(self, time_s: float) -> None:
        if self.position_s is not None:
            self._transport.play_from(self._played(time_s))
        elif self.broadcast:
            entry = self._transport.editor.enqueue([self.broadcast.path], next_up=True)[0]
            self._transport.play_queued(entry, self._played(time_s))

    def next_song(self) -> None:
        """After the last song, the first."""
        starts = [each.start for each in self.segments if each.label == "music"]
        after_s = -1.0 if self.position_s is None else self.position_s + _ARRIVED_S
        if starts:
            self.play_from(next((start for start in starts if start > after_s), starts[0]))

    def move_edge(self, index: int, time_s: float) -> None:
        """Move the start of a segment, as far as its neighbours allow."""
        before, after = self.segments[index - 1 : index + 1]
        low, high = before.start + _SHORTEST_SEGMENT_S, after.end - _SHORTEST_SEGMENT_S
        if self.broadcast and low <= high:
            time_s = min(max(time_s, low), high)
            moved = (replace(before, end=time_s), replace(after, start=time_s))
            segments = (*self.segments[: index - 1], *moved, *self.segments[index + 1 :])
            self.show(replace(self.broadcast, programme=replace(self.broadcast.programme, segments=segments)))

    def close(self) -> None:
        self._timer.stop()
        self._analyst.cancel()

    @property
    def _skipped(self) -> tuple[Span, ...]:
        return self.broadcast.programme.skipped if self.broadcast else ()

    def _played(self, on_air_s: float) -> float:
        return played_time(on_air_s, self._skipped)

    def _forget_map(self) -> None:
        self._mapped = None
        self._analyst.cancel()

    def _follow(self) -> None:
        self.ticked.emit()
        if (position_s := self.position_s) is None:
            return
        index = max(0, bisect_right(self.segments, position_s + _ARRIVED_S, key=lambda each: each.start) - 1)
        segment = self.segments[index]
        if segment.label != "music" and self.skip_talk and self._transport.is_playing:
            if following := next((each for each in self.segments[index:] if each.label == "music"), None):
                self._transport.seek(self._played(following.start))
            else:
                self._transport.stop()
        else:
            self._map(segment, position_s + _ARRIVED_S)

    def _map(self, segment: Segment, position_s: float) -> None:
        start = (
            segment.start
            + max(0, (min(position_s, segment.end - 1) - segment.start) // LONGEST_S) * LONGEST_S
        )
        span, analyser = Span(start, min(segment.end, start + LONGEST_S)), self._transport.analyser
        if span == self._mapped or not self.broadcast:
            return
        self._forget_map()
        self._mapped, duration = span, self._played(self.broadcast.programme.duration)
        span = Span(self._played(span.start), self._played(span.end))
        if segment.label == "music":
            analyser.provide(None)
            task = partial(analyse_within, span=span, duration=duration)
            self._analyst.run(
                partial(run_apart, task, self.broadcast.path, self._analyst.stop_if_cancelled),
                analyser.provide,
            )
        else:
            plain = Section(span.start, span.end, "other", "A", name=segment.label.capitalize())
            analyser.provide(
                SongAnalysis("auto", duration, None, Structure((plain,), None, note=_NOT_A_SONG), b"")
            )
