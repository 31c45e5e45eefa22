"""An engine that makes no sound, and whose clock stands still until the test moves it."""

from dataclasses import dataclass

from PySide6.QtCore import QCoreApplication, QTimer

from player.background import Background
from player.playback.engine.interface import Engine, State
from player.sound.source import check_source

_STEP_MS = 10
_ARRIVING_S = 60.0  # the length of a download that has not ended


@dataclass
class Run:
    """An unbroken stretch of one file, as it would have been heard."""

    name: str
    start: float
    end: float
    gain: float


class FakeEngine(Engine):
    state, position_s, duration_s = State.STOPPED, 0.0, 0.0

    def __init__(self):
        super().__init__()
        self.elapsed_ms, self.runs, self.crossings = 0, [], []
        self._path, self._next, self._gain, self._volume, self._at_end = None, None, 1.0, 1.0, False

    @property
    def heard(self):
        """(name, start, end) for each run, in tenths of a second."""
        return [(run.name, round(run.start, 1), round(run.end, 1)) for run in self.runs]

    def load(self, path, *, start_s=0.0, playing=True, gain=1.0):
        self._path, self._gain, self.duration_s = path, gain, check_source(path).duration_s or _ARRIVING_S
        self.seek(start_s)
        self._enter(State.PLAYING if playing else State.PAUSED)

    def set_next(self, path, gain=1.0):
        self._next = path and (path, gain)

    def cross_to_next(self, fade_s):
        self.crossings.append(round(fade_s, 1))
        self._advance()

    def choose_device(self, key):
        self.device = key

    def list_devices(self):
        pass

    def set_track_gain(self, gain):
        self._gain = gain

    def set_volume(self, gain):
        self._volume = gain

    def play(self):
        if self._at_end:
            self.seek(0.0)
        if self._path:
            self._enter(State.PLAYING)

    def pause(self):
        if self.state is State.PLAYING:
            self._enter(State.PAUSED)

    def soften(self, fade_s):
        pass

    def stop(self):
        self.position_s = 0.0
        self._enter(State.STOPPED)

    def seek(self, position_s):
        self.position_s, self._at_end = max(0.0, position_s), False

    def close(self):
        self.stop()

    def step(self):
        self.elapsed_ms += _STEP_MS
        if self.state is not State.PLAYING:
            return
        gain, last = self._gain * self._volume, self.runs[-1] if self.runs else None
        if not last or (last.name, last.end, last.gain) != (self._path.stem, self.position_s, gain):
            self.runs.append(last := Run(self._path.stem, self.position_s, self.position_s, gain))
        last.end = self.position_s = min(round(self.position_s + _STEP_MS / 1000, 6), self.duration_s)
        if self.position_s < self.duration_s:
            return
        if self._next:
            self._advance()
        else:
            self._at_end = True
            self._enter(State.STOPPED)
            self.ended.emit()

    def _advance(self):
        (path, gain), self._next = self._next, None
        self.load(path, gain=gain)
        self.advanced.emit()

    def _enter(self, state):
        if state is not self.state:
            self.state = state
            self.state_changed.emit(state)


def settle(transport):
    """Let the transport's background work end. On this clock it takes no time."""
    workers = transport.findChildren(Background)
    while True:
        was_busy = any(each._working for each in workers)
        for each in workers:
            each.finish(30)
        QCoreApplication.processEvents()
        if not (was_busy or transport.opening or any(each._working for each in workers)):
            return


def play_for(transport, seconds):
    """Move the clock, firing each repeating timer under the transport as it falls due."""
    engine, timers = transport.engine, transport.findChildren(QTimer)
    for _ in range(round(seconds * 1000 / _STEP_MS)):
        settle(transport)
        engine.step()
        for timer in timers:
            if (
                timer.isActive()
                and not timer.isSingleShot()
                and engine.elapsed_ms % timer.interval() < _STEP_MS
            ):
                timer.timeout.emit()
    settle(transport)
