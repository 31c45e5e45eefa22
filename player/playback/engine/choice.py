"""Chooses the playback engine that works on this machine."""

import logging
import os
import socket
import sys
from pathlib import Path

from PySide6.QtCore import QLoggingCategory, QTimer

from player.playback.engine.interface import Engine, State

_log = logging.getLogger(__name__)


def create_engine(prefer: str | None = None) -> Engine:
    """Return the first engine that loads: `prefer` or $CLIMAX_ENGINE ("vlc", "qt"), then libVLC, then Qt."""
    QLoggingCategory.setFilterRules("qt.multimedia.*=false")  # first, since the import itself logs
    wanted = (prefer or os.environ.get("CLIMAX_ENGINE", "")).lower()
    for create in (_qt, _vlc) if wanted == "qt" else (_vlc, _qt):
        try:
            return create()
        # python-vlc exits, or raises nearly anything, when its library is absent or of another version.
        except (Exception, SystemExit) as error:
            _log.info("A playback engine did not load: %r", error)
    return _NoEngine()


def _vlc() -> Engine:
    from player.playback.engine.vlc_engine import VlcEngine

    return VlcEngine()


def _qt() -> Engine:
    from player.playback.engine.qt_engine import QtEngine

    return QtEngine()


class _NoEngine(Engine):
    name = "none"
    _position_s = 0.0

    def load(self, path: Path, *, start_s: float = 0.0, playing: bool = True, gain: float = 1.0) -> None:
        self.seek(start_s)
        self.play()

    def play(self) -> None:
        QTimer.singleShot(
            0, self, lambda: self.failed.emit("neither libVLC nor Qt Multimedia could be loaded")
        )

    def pause(self) -> None:
        pass

    def soften(self, fade_s: float) -> None:
        pass

    def stop(self) -> None:
        self._position_s = 0.0

    def seek(self, position_s: float) -> None:
        self._position_s = max(0.0, position_s)

    def set_volume(self, gain: float) -> None:
        pass

    def set_next(self, path: Path | None, gain: float = 1.0) -> None:
        pass

    def set_track_gain(self, gain: float) -> None:
        pass

    def close(self) -> None:
        pass

    @property
    def state(self) -> State:
        return State.STOPPED

    @property
    def position_s(self) -> float:
        return self._position_s

    @property
    def duration_s(self) -> float:
        return 0.0


def has_sound_device() -> bool:
    """Tell whether there is anywhere to send sound."""
    if sys.platform != "linux":
        from PySide6.QtMultimedia import QMediaDevices

        return bool(QMediaDevices.audioOutputs())
    # Asked directly, since Qt's list of devices is only as new as its last connection to a server.
    return _sound_server_answers()


def _sound_server_answers() -> bool:
    if named := os.environ.get("PULSE_SERVER", "").split():
        addresses = [name.rpartition("}")[2].removeprefix("unix:") for name in named]
        # A server on another machine is taken on trust: asking it could take seconds.
        return any(not address.startswith("/") or _listens(Path(address)) for address in addresses)
    runtime = Path(os.environ.get("XDG_RUNTIME_DIR") or Path.home() / ".config")
    pulse = Path(os.environ.get("PULSE_RUNTIME_PATH") or runtime / "pulse")
    sockets = [pulse / "native", *pulse.glob("*-runtime/native"), Path("/run/pulse/native")]
    sockets.append(runtime / "pipewire-0")
    return any(_listens(path) for path in sockets)


def _listens(path: Path) -> bool:
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(0.2)
        try:
            connection.connect(os.fspath(path))
        except OSError:
            return False
    return True
