"""Playback through Qt Multimedia, which needs nothing installed on the system."""

import ctypes
import os
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QObject, QUrl
from PySide6.QtMultimedia import QAudioOutput, QMediaPlayer

from player.playback.deck import Deck
from player.playback.deck_engine import DeckEngine
from player.playback.source import Source, with_true_length

_Status = QMediaPlayer.MediaStatus
_AV_LOG_QUIET = -8


class QtEngine(DeckEngine):
    name = "qt"

    def __init__(self) -> None:
        super().__init__()
        if not QMediaPlayer().isAvailable():
            raise RuntimeError("Qt Multimedia has no back end")
        _silence_ffmpeg()

    def _prepare(self, path: Path) -> Source:
        # Qt will not seek beyond the length that it guesses.
        return with_true_length(super()._prepare(path))

    def _new_deck(self, source: Source, volume: float) -> Deck:
        return _QtDeck(source, volume, self)


def _silence_ffmpeg() -> None:
    """Qt's own copy of FFmpeg remarks on ordinary files on stderr, and Qt has no setting for that."""
    folder = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.LibrariesPath))
    for pattern in ("libavutil.so.??", "libavutil.??.dylib", "../avutil-??.dll"):
        for library in folder.glob(pattern):
            with suppress(OSError):
                ctypes.CDLL(os.fspath(library)).av_log_set_level(_AV_LOG_QUIET)


def _new_output(parent: QObject) -> QAudioOutput:
    """Return an output that Qt's audio thread can let go of without Python's lock.

    On the first disconnection PySide takes that lock to look for an override of `disconnectNotify`. The audio
    thread would do so holding a mutex that `setVolume` needs, and both threads would wait for ever.
    """
    output = QAudioOutput(parent)
    QObject.disconnect(output.mutedChanged.connect(lambda: None))
    return output


class _QtDeck(Deck):
    _drain_s = 0.025

    _player: QMediaPlayer | None = None
    _descriptor: int | None = None
    _target_ms = 0
    _start_s: float | None = None  # set until the file has loaded

    def _open(self, start_s: float, gain: float) -> None:
        self._start_s = start_s
        self._output = _new_output(self)
        self._output.setVolume(gain)
        self._player = QMediaPlayer(self)
        self._player.setAudioOutput(self._output)
        self._player.mediaStatusChanged.connect(self._on_status)
        self._player.positionChanged.connect(self._on_position_ms)
        self._player.errorOccurred.connect(self._on_error)
        try:
            self._player.setSource(self._url())
        except OSError as error:
            self._on_failed((error.strerror or "it cannot be read").lower())

    def _url(self) -> QUrl:
        name = os.fspath(self._source.path)
        try:
            name.encode()
        except UnicodeEncodeError:  # Qt cannot spell a name that is not UTF-8
            self._descriptor = os.open(name, os.O_RDONLY)
            name = f"/dev/fd/{self._descriptor}"
        return QUrl.fromLocalFile(name)

    def _on_status(self, status: QMediaPlayer.MediaStatus) -> None:
        if status is _Status.LoadedMedia and self._start_s is not None:
            start_s, self._start_s = self._start_s, None
            self._resume_at(start_s)
        elif status is _Status.EndOfMedia:
            self._on_ended()

    def _on_error(self, _error: QMediaPlayer.Error, text: str) -> None:
        self._on_failed(text)

    def _on_position_ms(self, position_ms: int) -> None:
        if position_ms > self._target_ms:
            self._on_cued()
        self._on_position(position_ms / 1000)

    def _resume_at(self, position_s: float) -> None:
        assert self._player is not None
        self._target_ms = round(position_s * 1000)
        self._player.setPosition(self._target_ms)
        self._player.play()

    def _pause(self) -> None:
        assert self._player is not None
        self._player.pause()

    def _set_gain(self, gain: float) -> None:
        self._output.setVolume(gain)

    def _release(self) -> None:
        if self._player is not None:
            self._player.stop()
        if self._descriptor is not None:
            os.close(self._descriptor)
