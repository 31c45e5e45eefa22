"""The window's end of the sound process."""

import os
import pickle
import threading
from contextlib import suppress
from functools import partial
from queue import SimpleQueue

from PySide6.QtCore import QObject, Qt, Signal

from analysis.errors import Cancelled
from player.jobs.worker import Worker
from player.sound.entry import serve_sound
from player.sound.messages import Request

_CLOSE_WAIT_S = 2.0


class SoundProcess(QObject):
    """Used once. Threads do all the waiting, so a process that hangs cannot hold up the window."""

    said = Signal(object)  # an Event; or None, when the process has ended without being asked to
    _received = Signal(object)

    def __init__(self, decoder: str) -> None:
        super().__init__()
        self._requests: SimpleQueue[Request | None] = SimpleQueue()
        self._worker: Worker | None = None
        self._is_closed = False
        self._received.connect(self._pass_on, Qt.ConnectionType.QueuedConnection)
        self._listener = threading.Thread(target=self._listen, args=(decoder,), daemon=True)
        self._listener.start()

    def send(self, request: Request) -> None:
        self._requests.put(request)

    def close(self) -> None:
        """Return once the sound has stopped."""
        self._is_closed = True
        if self._worker:
            self._worker.kill()
        self._listener.join(_CLOSE_WAIT_S)

    def _listen(self, decoder: str) -> None:
        with suppress(OSError, Cancelled):
            self._worker = worker = Worker(low_priority=False)
            worker.send(pickle.dumps(partial(serve_sound, dict(os.environ), decoder)))
            (sender := threading.Thread(target=self._send_all, args=(worker,), daemon=True)).start()
            while not self._is_closed and (event := worker.receive()) is not None:
                self._received.emit([event])
            worker.kill()
            self._requests.put(None)
            sender.join()
            worker.close()
        if not self._is_closed:
            self._received.emit([None])

    def _send_all(self, worker: Worker) -> None:
        while (request := self._requests.get()) is not None:
            worker.send(pickle.dumps(request))

    def _pass_on(self, boxed: list[object]) -> None:
        if not self._is_closed:
            self.said.emit(boxed[0])
