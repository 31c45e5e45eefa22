"""Moving by section: the chorus and section keys, and the loop."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from analysis.span import Span
from analysis.structure.types import Structure
from player.playback import navigation
from player.playback.engine.interface import State
from player.playback.transport import Transport

Move = Callable[[Structure, float], float | None]

_LOOP_CHECK_MS = 10
_SHORTEST_LOOP_S = 0.5
_LOOP_MARGIN_S = 0.2  # a loop that ends with the file turns round this early, before the track can end


class Jumps(QObject):
    waiting_changed = Signal()
    loop_changed = Signal()
    no_chorus = Signal(str)  # why Next Chorus went somewhere else

    def __init__(self, transport: Transport) -> None:
        super().__init__(transport)
        self.loop: Span | None = None
        self._loop_start_s = 0.0
        self._transport = transport
        self._waiting: Callable[[], None] | None = None
        self._loop_timer = QTimer(self, interval=_LOOP_CHECK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._loop_timer.timeout.connect(self._keep_in_loop)
        transport.analyser.changed.connect(self._resume)
        transport.track_changed.connect(self._leave_track)
        transport.jumped.connect(self._follow_jump)

    @property
    def is_waiting(self) -> bool:
        """A key was pressed before the analysis was ready, and takes effect when it is."""
        return self._waiting is not None

    def next_chorus(self) -> None:
        if structure := self._structure_or_wait(self.next_chorus):
            if not structure.choruses:
                self.no_chorus.emit(structure.note)
            self._go(structure, navigation.next_chorus, play=True)

    def climax(self) -> None:
        if structure := self._structure_or_wait(self.climax):
            self._go(structure, navigation.climax, play=True)

    def next_section(self) -> None:
        if structure := self._structure_or_wait(self.next_section):
            self._go(structure, navigation.next_section, play=False)

    def previous_section(self) -> None:
        if structure := self._structure_or_wait(self.previous_section):
            self._go(structure, navigation.previous_section, play=False)

    def toggle_loop(self) -> None:
        if self.loop:
            self.set_loop(None)
        elif structure := self._structure_or_wait(self.toggle_loop):
            self.set_loop(navigation.playing_section(structure, self._transport.position_s))
        else:
            self.loop_changed.emit()

    def mark_loop_start(self) -> None:
        self._loop_start_s = self._transport.position_s
        if self.loop:
            self.set_loop(Span(self._loop_start_s, self.loop.end))

    def mark_loop_end(self) -> None:
        """Loop from the marked start, or else from the beginning, to here."""
        self.loop_range(self._loop_start_s, self._transport.position_s)

    def loop_range(self, one_s: float, other_s: float) -> None:
        span = Span(min(one_s, other_s), max(one_s, other_s))
        if span.length >= _SHORTEST_LOOP_S:
            self._transport.seek(span.start)
            self.set_loop(span)

    def set_loop(self, span: Span | None) -> None:
        self.loop = span
        if span:
            self._loop_timer.start()
        else:
            self._loop_timer.stop()
        self.loop_changed.emit()

    def _structure_or_wait(self, again: Callable[[], None]) -> Structure | None:
        analyser = self._transport.analyser
        if analyser.analysis:
            return analyser.analysis.structure
        if (entry := self._transport.current) and not (
            analyser.busy or self._transport.web.is_here(entry.path)
        ):
            self._transport.play()  # it was waiting to be asked for
        if analyser.busy or self._transport.opening:
            self._wait(again)
        return None

    def _go(self, structure: Structure, move: Move, *, play: bool) -> None:
        """A paused song stays paused unless `play`; a stopped one always starts."""
        target = move(structure, self._transport.position_s)
        if target is None:
            return
        if play or self._transport.engine.state is State.STOPPED:
            self._transport.play_from(target)
        else:
            self._transport.seek(target)

    def _wait(self, action: Callable[[], None] | None) -> None:
        self._waiting = action
        self.waiting_changed.emit()

    def _resume(self) -> None:
        if action := self._waiting:
            self._wait(None)
            action()

    def _leave_track(self) -> None:
        self._wait(None)
        self._loop_start_s = 0.0
        self.set_loop(None)

    def _follow_jump(self, position_s: float) -> None:
        """The listener went somewhere else, which overrides a waiting key and a loop left behind."""
        self._wait(None)
        if self.loop and not self.loop.start <= position_s < self.loop.end:
            self.set_loop(None)

    def _keep_in_loop(self) -> None:
        if self.loop and self._transport.is_playing:
            end = min(self.loop.end, self._transport.duration_s - _LOOP_MARGIN_S)
            if self._transport.position_s >= end > self.loop.start:
                self._transport.seek(self.loop.start)
