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

    def _new_deck(self, source: Source) -> Deck:
        return _QtDeck(source, self)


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
    _onset_s = 0.03

    _descriptor: int | None = None
    _is_loaded = False

    def _open(self, gain: float) -> None:
        self._output = _new_output(self)
        self._output.setVolume(gain)
        self._player = QMediaPlayer(self)
        self._player.setAudioOutput(self._output)
        self._player.mediaStatusChanged.connect(self._on_status)
        self._player.positionChanged.connect(self._on_position_ms)
        self._player.errorOccurred.connect(self._on_error)
        self._player.setSource(self._url())

    def _url(self) -> QUrl:
        name = os.fspath(self._source.path)
        try:
            name.encode()
        except UnicodeEncodeError:  # Qt cannot spell a name that is not UTF-8
            with suppress(OSError):  # Qt then reports the file as missing
                self._descriptor = os.open(name, os.O_RDONLY)
                name = f"/dev/fd/{self._descriptor}"
        return QUrl.fromLocalFile(name)

    def _on_status(self, status: QMediaPlayer.MediaStatus) -> None:
        if status is _Status.LoadedMedia and not (self._is_loaded or self._closed):
            self._is_loaded = True
            self._player.setPosition(round(self._start_s * 1000))
            self._player.play()
        elif status is _Status.BufferedMedia:
            self._on_cued()
        elif status is _Status.EndOfMedia:
            self._on_ended()

    def _on_error(self, _error: QMediaPlayer.Error, text: str) -> None:
        self._on_failed(text)

    def _on_position_ms(self, position_ms: int) -> None:
        if position_ms > round(self._start_s * 1000):  # near the end, the buffer never fills
            self._on_cued()
        self._on_position(position_ms / 1000)

    def _set_gain(self, gain: float) -> None:
        self._output.setVolume(gain)

    def _release(self) -> None:
        self._player.stop()
        if self._descriptor is not None:
            os.close(self._descriptor)
