"""One open file on its way to the loudspeaker, faded so that no start, jump or pause clicks."""

import math
import time
from enum import Enum, auto

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from player.playback.source import Source

_TICK_MS = 2
_FADE_S = 0.06
_LONGEST_STEP_S = 0.012  # a busy window stretches a fade, since skipping part of it would click
_STALE_REPORTS_S = 0.3  # for this long after a jump, a library may still report the old position


class _Phase(Enum):
    NEW = auto()
    CUEING = auto()  # the library is opening the file or seeking
    SOUNDING = auto()
    HELD = auto()
    CLOSED = auto()


class Deck(QObject):
    """The part that both libraries share. A subclass supplies the methods at the end, and calls `_on_…`.

    Requests only note what is wanted. `_tick` carries out the latest one once the sound has faded, so any
    number of them may come in any order.
    """

    heard = Signal(float)  # the position in seconds that is sounding now
    ended = Signal()
    failed = Signal(str)

    _drain_s = 0.0  # how long the library takes to make a change of gain heard
    _onset_s = 0.0  # from `_on_cued` until sound comes out

    def __init__(self, source: Source, volume: float, parent: QObject) -> None:
        super().__init__(parent)
        self._source = source
        self._volume = volume
        self._phase = _Phase.NEW
        self._target_s: float | None = None  # a jump not yet passed to the library
        self._cued_s = 0.0
        self._wants_sound = False
        self._retired = False
        self._fade = 0.0  # 0 is silent, 1 is at `_volume`
        self._ticked_at = self._audible_at = self._sounding_at = -math.inf
        self._timer = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    def play_from(self, position_s: float) -> None:
        self._target_s, self._wants_sound = position_s, True
        self._wake()

    def hold(self) -> None:
        self._target_s, self._wants_sound = None, False
        self._wake()

    def retire(self) -> None:
        """Fade out, then close. No signal comes from now on."""
        self.blockSignals(True)
        self._retired = True
        self.hold()

    def close(self) -> None:
        if self._phase is not _Phase.CLOSED:
            self._phase = _Phase.CLOSED
            self._timer.stop()
            self._release()
            self.deleteLater()

    def set_volume(self, gain: float) -> None:
        self._volume = gain
        if self._phase not in (_Phase.NEW, _Phase.CLOSED):
            self._set_gain(self._gain)

    @property
    def is_jumping(self) -> bool:
        return self._target_s is not None

    @property
    def _gain(self) -> float:
        # The libraries change volume in steps, and a straight fade has the smallest largest step.
        return self._volume * self._fade

    def _wake(self) -> None:
        if self._phase is not _Phase.CLOSED and not self._timer.isActive():
            self._ticked_at = time.monotonic() - _TICK_MS / 1000
            self._timer.start()
            self._tick()

    def _tick(self) -> None:
        now = time.monotonic()
        step = min(now - self._ticked_at, _LONGEST_STEP_S) / _FADE_S
        self._ticked_at = now
        if self._wants_sound and not self.is_jumping:
            if self._phase is not _Phase.SOUNDING or self._fade == 1:
                self._timer.stop()
            elif now >= self._sounding_at:
                self._fade_to(self._fade + step)
        elif self._fade > 0:
            self._fade_to(self._fade - step)
            self._audible_at = now
        elif now - self._audible_at >= self._drain_s:
            self._timer.stop()
            self._act_in_silence()

    def _fade_to(self, fade: float) -> None:
        self._fade = min(1.0, max(0.0, fade))
        self._set_gain(self._gain)

    def _act_in_silence(self) -> None:
        if self._retired:
            self.close()
        elif self._phase is _Phase.CUEING:
            return  # both libraries ignore or garble a request now; `_on_cued` comes back to it
        elif self._target_s is not None:
            is_new = self._phase is _Phase.NEW
            self._phase, self._cued_s, self._target_s = _Phase.CUEING, self._target_s, None
            if is_new:
                self._fade = 1.0 if self._cued_s == 0 else 0.0  # a song's first note keeps its attack
                self._open(self._cued_s, self._gain)
            else:
                self._resume_at(self._cued_s)
        elif self._phase is _Phase.SOUNDING:
            self._phase = _Phase.HELD
            self._pause()

    def _on_cued(self) -> None:
        if self._phase is _Phase.CUEING:
            self._phase, self._sounding_at = _Phase.SOUNDING, time.monotonic() + self._onset_s
            if self._wants_sound and not self.is_jumping:
                self.heard.emit(self._cued_s - self._onset_s)
            self._wake()

    def _on_position(self, position_s: float) -> None:
        is_steady = self._phase is _Phase.SOUNDING and self._wants_sound and not self.is_jumping
        if is_steady and time.monotonic() - self._sounding_at > _STALE_REPORTS_S:
            self.heard.emit(position_s)

    def _on_ended(self) -> None:
        if self._phase is not _Phase.CLOSED:
            self.close()
            self.ended.emit()

    def _on_failed(self, cause: str) -> None:
        if self._phase is not _Phase.CLOSED:
            self.close()
            self.failed.emit(cause)

    def _open(self, start_s: float, gain: float) -> None:
        """Start playing the file, then call `_on_cued`."""
        raise NotImplementedError

    def _resume_at(self, position_s: float) -> None:
        """Seek and play, whether paused or not, then call `_on_cued`."""
        raise NotImplementedError

    def _pause(self) -> None:
        raise NotImplementedError

    def _set_gain(self, gain: float) -> None:
        raise NotImplementedError

    def _release(self) -> None:
        raise NotImplementedError
