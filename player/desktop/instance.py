"""One window for each home: a later launch hands its files to the first, through a local socket."""

import hashlib
import json
import logging
import os
import tempfile
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Signal
from PySide6.QtNetwork import QLocalServer, QLocalSocket

from player.files.finding import is_address
from player.files.locations import absolute
from player.library.home import Home

_PATIENCE_S = 15.0  # the first launch may still be starting
_RETRY_MS = 50
_TAKEN = b"ok\n"

_log = logging.getLogger(__name__)


class NoAnswer(Exception):
    """Another process holds this home's window, and does not respond."""


class Instance(QObject):
    launched = Signal(list)  # the absolute paths and addresses that a later launch named, which may be none

    def __init__(self, home: Home) -> None:
        super().__init__()
        place = _meeting_place(home)
        self._address = place.name if os.name == "nt" else str(place)  # a named pipe has no folder
        self._lock = QLockFile(f"{place}.lock")
        self._lock.setStaleLockTime(0)  # stale when its process is gone, never by age
        self._server = QLocalServer(self)
        self._server.setSocketOptions(QLocalServer.SocketOption.UserAccessOption)
        self._server.newConnection.connect(self._accept)

    def claim_or_hand_over(self, paths: Sequence[str]) -> bool:
        """True if this process is to open the window, and False once the open one has taken the paths."""
        deadline = time.monotonic() + _PATIENCE_S
        while not self._lock.tryLock(0) and self._lock.error() == QLockFile.LockError.LockFailedError:
            if self._hand_over(paths, deadline):
                return False
            if time.monotonic() > deadline:
                raise NoAnswer
            time.sleep(_RETRY_MS / 1000)
        if self._lock.isLocked():
            QLocalServer.removeServer(self._address)  # left by a process that was killed
        if not (self._lock.isLocked() and self._server.listen(self._address)):
            _log.warning("Cannot listen at %s, so each launch opens its own window", self._address)
            self._lock.unlock()
        return True

    def close(self) -> None:
        self._server.close()
        self._lock.unlock()

    def _hand_over(self, paths: Sequence[str], deadline: float) -> bool:
        socket = QLocalSocket()
        socket.connectToServer(self._address)
        if not socket.waitForConnected(_RETRY_MS):
            return False
        socket.write(
            json.dumps([path if is_address(path) else str(absolute(path)) for path in paths]).encode() + b"\n"
        )
        while not socket.canReadLine():
            if not socket.waitForReadyRead(max(1, round((deadline - time.monotonic()) * 1000))):
                return False
        return bytes(socket.readAll().data()) == _TAKEN

    def _accept(self) -> None:
        while socket := self._server.nextPendingConnection():
            socket.disconnected.connect(socket.deleteLater)
            socket.readyRead.connect(partial(self._read, socket))
            self._read(socket)

    def _read(self, socket: QLocalSocket) -> None:
        if not socket.canReadLine():
            return
        try:
            paths = json.loads(bytes(socket.readAll().data()))
        except (ValueError, RecursionError):
            paths = None
        if isinstance(paths, list) and all(isinstance(path, str) for path in paths):
            socket.write(_TAKEN)
            self.launched.emit(
                [path if is_address(path) else Path(path) for path in paths]
            )  # Qt would mangle a str that is not UTF-8
        socket.disconnectFromServer()


def _meeting_place(home: Home) -> Path:
    """Outside the home, whose path may be too long for a socket, and whose drive may not hold one."""
    name = hashlib.sha256(os.fsencode(os.path.realpath(home.data))).hexdigest()[:16]
    runtime = os.environ.get("XDG_RUNTIME_DIR", "")
    return Path(runtime if os.access(runtime, os.W_OK) else tempfile.gettempdir(), f"climax-{name}")
