"""Decides which songs are being downloaded: those that are wanted, the most urgent first."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import Cancelled
from player.files.addresses import WebError
from player.web.limits import MOST_CONNECTIONS

if TYPE_CHECKING:
    from player.web.client import Reply
    from player.web.transfer import Progress, Transfer

Start = Callable[[Path, Callable[[], None], "Reply | None"], "Transfer"]

_POLL_S = 0.05
_CLOSE_WAIT_S = 0.5
_ADOPTED_S = 2.0

_log = logging.getLogger(__name__)


class Downloads:
    """Safe from any thread. The callbacks run on the downloads' own."""

    def __init__(
        self, start: Start, on_progress: Callable[[Path], None], on_end: Callable[[Path, "Transfer"], None]
    ) -> None:
        self._start, self._on_progress, self._on_end = start, on_progress, on_end
        self._changed = threading.Condition()
        self._wanted: list[Path] = []
        self._first_alone = False
        self._adopted: dict[Path, float] = {}  # until when each goes on without being wanted
        self._awaited: Counter[Path] = Counter()
        self._running: dict[Path, Transfer] = {}
        self._failures: dict[Path, WebError] = {}  # kept while the song is wanted, so that it is tried once
        self._closed = False

    def want(self, paths: Sequence[Path], *, first_alone: bool = False) -> None:
        """Replace the list. With `first_alone`, nothing else starts until the first has arrived."""
        with self._changed:
            self._wanted, self._first_alone = list(paths), first_alone
            self._failures = {path: error for path, error in self._failures.items() if path in self.in_use()}
            self._schedule()

    def adopt(self, path: Path, reply: "Reply") -> None:
        """Go on with audio that has been asked for already, rather than ask again."""
        with self._changed:
            if path in self._running or len(self._running) >= MOST_CONNECTIONS or self._closed:
                reply.close()
            else:
                self._failures.pop(path, None)
                self._adopted[path] = time.monotonic() + _ADOPTED_S
                self._begin(path, reply)

    def try_again(self, path: Path) -> None:
        with self._changed:
            self._failures.pop(path, None)

    def in_use(self) -> list[Path]:
        with self._changed:
            now = time.monotonic()
            self._adopted = {
                path: end for path, end in self._adopted.items() if end > now and path not in self._wanted
            }
            return list(dict.fromkeys([*self._adopted, *self._wanted, *+self._awaited]))

    def progress_of(self, path: Path) -> "Progress | None":
        """None unless it is being downloaded."""
        transfer = self._running.get(path)
        return transfer.progress if transfer and not transfer.is_cancelled else None

    def wait(self, path: Path, check: Callable[[], object], enough_bytes: int | None = None) -> None:
        """Until it is whole, or that much of it has arrived. Raises WebError, and whatever `check` does."""
        with self._changed:
            self._awaited[path] += 1
            try:
                while not path.exists():
                    if self._closed:
                        raise Cancelled
                    if path in self._failures:
                        raise WebError(self._failures[path].address, self._failures[path].cause)
                    progress = self.progress_of(path)
                    if progress and enough_bytes is not None and progress.received >= enough_bytes:
                        return
                    self._schedule()
                    self._changed.wait(_POLL_S)
                    check()
            finally:
                self._awaited[path] -= 1
                if not self._awaited[path]:
                    del self._awaited[path]
                if path not in self.in_use():
                    self._failures.pop(path, None)
                self._schedule()

    def close(self) -> None:
        with self._changed:
            self._closed, self._wanted, self._adopted = True, [], {}
            self._schedule()
            self._changed.wait_for(lambda: not self._running, _CLOSE_WAIT_S)

    def _schedule(self) -> None:
        needed = [path for path in self.in_use() if path not in self._failures and not path.exists()]
        chosen = [] if self._closed else needed[:MOST_CONNECTIONS]
        for path, transfer in self._running.items():
            if path not in chosen and not transfer.is_cancelled and not path.exists():
                transfer.cancel()
        for path in chosen[:1] if self._first_alone and chosen[:1] == self._wanted[:1] else chosen:
            if path not in self._running:
                self._begin(path, None)

    def _begin(self, path: Path, reply: "Reply | None") -> None:
        self._running[path] = transfer = self._start(path, lambda: self._on_progress(path), reply)
        threading.Thread(target=self._run, args=(path, transfer), name="download", daemon=True).start()

    def _run(self, path: Path, transfer: "Transfer") -> None:
        failure = None
        try:
            transfer.run()
        except Cancelled:
            pass
        except WebError as error:
            failure = error
        except Exception as error:  # a bug, which must not leave the listener waiting for ever
            _log.exception("A download failed")
            failure = WebError(transfer.song.address, f"unexpected {type(error).__name__}")
        with self._changed:
            del self._running[path]
            if failure:
                self._failures[path] = failure
            self._schedule()
            self._changed.notify_all()
        self._on_end(path, transfer)
