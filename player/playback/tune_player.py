"""Plays a rendition of a sung tune, apart from the queue."""

import tempfile
from collections.abc import Callable
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from analysis.arrays import Floats
from analysis.message import Message
from analysis.singing.tune import RATE
from player.background import Background
from player.export.rendition import write_wav
from player.playback.engine.interface import Engine, State
from player.playback.engine.process_engine import ProcessEngine
from player.playback.transport import Transport

_FRAME_MS = 33


class TunePlayer(QObject):
    moved = Signal(float)
    playing_changed = Signal(bool)

    def __init__(self, transport: Transport) -> None:
        super().__init__()
        self.position_s = 0.0
        self._transport = transport
        self._engine: Engine | None = None
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._numbers = count()
        self._renderer = Background(self)
        self._clock = QTimer(self, interval=_FRAME_MS)
        self._clock.timeout.connect(self._tick)
        transport.engine.state_changed.connect(lambda state: self.pause() if state is State.PLAYING else None)

    @property
    def is_playing(self) -> bool:
        return self._clock.isActive()

    def play(self, render: Callable[[], Floats]) -> None:
        """`render` runs in the background. Playing goes on from `position_s`."""
        self._folder = self._folder or tempfile.TemporaryDirectory(
            prefix="climax-", ignore_cleanup_errors=True
        )
        path = Path(self._folder.name) / f"{next(self._numbers) % 2}.wav"  # the other may be playing

        def write() -> Path:
            path.unlink(missing_ok=True)
            write_wav(path, render(), RATE)
            return path

        self._renderer.replace(write, self._start)

    def pause(self) -> None:
        self._renderer.cancel()
        self._clock.stop()
        if self._engine:
            self._engine.pause()
        self.playing_changed.emit(False)

    def seek(self, position_s: float) -> None:
        self.position_s = position_s
        if self._engine:
            self._engine.seek(position_s)
        self.moved.emit(position_s)

    def close(self) -> None:
        self.pause()
        if self._engine:
            self._engine.close()
        if self._folder:
            self._folder.cleanup()

    def _start(self, path: Path) -> None:
        if self._engine is None:
            self._engine = ProcessEngine()
            self._engine.ended.connect(self._rewind)
            self._engine.failed.connect(self._rewind)
            self._engine.interrupted.connect(lambda: self._rewind("there is no sound device"))
        self._transport.pause()
        self._engine.choose_device(self._transport.engine.device)
        self._engine.set_volume(self._transport.modes.amplitude)
        self._engine.load(path, start_s=self.position_s)
        self._clock.start()
        self.playing_changed.emit(True)

    def _rewind(self, cause: str = "") -> None:
        self.pause()
        self.seek(0.0)
        if cause:
            self._transport.problem.emit(Message("Cannot play the tune: {cause}", cause=cause))

    def _tick(self) -> None:
        if self._engine:
            self.position_s = self._engine.position_s
            self.moved.emit(self.position_s)
