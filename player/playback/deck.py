"""One unbroken run of sound from a file, faded in and out so that it does not click."""

import time

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from player.playback.source import Source

_TICK_MS = 2
_FADE_S = 0.06
_LONGEST_STEP_S = 0.012  # a busy window stretches a fade, since skipping part of it would click
_DRAIN_MS = 120  # the end of a fade must have left the sound card before its stream is closed
_EARLY_REPORTS_S = 0.3  # for this long, a library may report a position from before its seek


class Deck(QObject):
    """Used once: `start`, then `retire`. A subclass supplies the last three methods, and calls `_on_…`."""

    heard = Signal(float)  # the position in seconds that is sounding now
    ended = Signal()
    failed = Signal(str)

    _onset_s = 0.0  # from `_on_cued` until sound comes out

    def __init__(self, source: Source, parent: QObject) -> None:
        super().__init__(parent)
        self._source = source
        self._start_s = 0.0
        self._volume = 1.0
        self._fade = 0.0  # 0 is silent, 1 is at `_volume`
        self._sounding_at: float | None = None
        self._ticked_at = 0.0
        self._retired = self._closed = False
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    def start(self, start_s: float, volume: float) -> None:
        self._start_s, self._volume = start_s, volume
        self._fade = 1.0 if start_s == 0 else 0.0  # a song's first note keeps its attack
        self._open(self._volume * self._fade)

    def retire(self) -> None:
        """Fade out, then close. No signal comes from now on."""
        self._retired = True
        self.blockSignals(True)
        if self._fade == 0:
            self.close()
        elif not self._closed:
            self._start_fade()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._timer.stop()
            self._release()
            self.deleteLater()

    def set_volume(self, gain: float) -> None:
        self._volume = gain
        self._set_gain(self._volume * self._fade)

    def _start_fade(self) -> None:
        self._ticked_at = time.monotonic()
        self._timer.start(_TICK_MS)

    def _tick(self) -> None:
        # The libraries change volume in steps, and a straight fade has the smallest largest step.
        now = time.monotonic()
        step = min(now - self._ticked_at, _LONGEST_STEP_S) / _FADE_S
        self._ticked_at = now
        if self._retired:
            self._fade = max(0.0, self._fade - step)
            if self._fade == 0:
                self._timer.stop()
                QTimer.singleShot(_DRAIN_MS, self, self.close)
        elif self._sounding_at is not None and now >= self._sounding_at:
            self._fade = min(1.0, self._fade + step)
            if self._fade == 1:
                self._timer.stop()
        self._set_gain(self._volume * self._fade)

    def _on_cued(self) -> None:
        if self._sounding_at is None and not (self._retired or self._closed):
            self._sounding_at = time.monotonic() + self._onset_s
            self.heard.emit(self._start_s - self._onset_s)
            self._start_fade()

    def _on_position(self, position_s: float) -> None:
        if self._sounding_at is not None and time.monotonic() - self._sounding_at > _EARLY_REPORTS_S:
            self.heard.emit(position_s)

    def _on_ended(self) -> None:
        if not self._closed:
            self.close()
            self.ended.emit()

    def _on_failed(self, cause: str) -> None:
        if not self._closed:
            self.close()
            self.failed.emit(cause)

    def _open(self, gain: float) -> None:
        """Start playing `_source` from `_start_s`, then call `_on_cued`."""
        raise NotImplementedError

    def _set_gain(self, gain: float) -> None:
        raise NotImplementedError

    def _release(self) -> None:
        raise NotImplementedError
