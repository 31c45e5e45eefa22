"""The state, the position and the file check that both engines share."""

import contextlib
import threading
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal

from analysis.errors import FileError
from player.playback.deck import Deck
from player.playback.engine import Engine, State
from player.playback.playhead import Playhead
from player.playback.source import Source, check_source, decoded_copy

_DECK_INTERVAL_MS = 80  # a drag asks for far more jumps than can be heard


class DeckEngine(Engine):
    """Starts a new deck for every start and jump, while the old one fades out.

    Seeking a running libVLC flushes its PulseAudio stream, which now and then stays silent or resumes in the
    wrong place. With decks used once, a late event of an earlier file also has nowhere to go.
    """

    _checked = Signal(int, object)  # the check's number, and a Source or the cause of failure

    def __init__(self) -> None:
        super().__init__()
        self._state = State.STOPPED
        self._path: Path | None = None
        self._source: Source | None = None
        self._deck: Deck | None = None
        self._playhead = Playhead()
        self._volume = 1.0
        self._at_end = False
        self._is_decoded_copy = False
        self._check_number = 0
        self._checked.connect(self._on_checked, Qt.ConnectionType.QueuedConnection)
        self._deck_interval = QTimer(self)
        self._deck_interval.setSingleShot(True)
        self._deck_interval.timeout.connect(self._start_deck_if_due)

    def _prepare(self, path: Path) -> Source:
        """Runs on a worker thread."""
        return check_source(path)

    def _new_deck(self, source: Source) -> Deck:
        raise NotImplementedError

    def load(self, path: Path, *, start_s: float = 0.0, playing: bool = True) -> None:
        self._path, self._is_decoded_copy = path.absolute(), False
        self._start_check(self._prepare)
        self.seek(start_s)
        self._set_state(State.PLAYING if playing else State.PAUSED)

    def play(self) -> None:
        if self._path is None or self._state is State.PLAYING:
            return
        if self._at_end:
            self.seek(0.0)
        if self._source is None:
            self._start_check(self._prepare)
        self._set_state(State.PLAYING)
        self._start_deck_if_due()

    def pause(self) -> None:
        if self._state is State.PLAYING:
            self._fall_silent()
            self._set_state(State.PAUSED)

    def stop(self) -> None:
        self._check_number += 1
        self._fall_silent()
        self._playhead.place(0.0)
        self._set_state(State.STOPPED)

    def seek(self, position_s: float) -> None:
        self._fall_silent()
        self._at_end = False
        self._playhead.place(max(0.0, position_s))
        self._start_deck_if_due()

    def set_volume(self, gain: float) -> None:
        self._volume = min(1.0, max(0.0, gain))
        if self._deck is not None:
            self._deck.set_volume(self._volume)

    def close(self) -> None:
        self._path = self._source = None
        self.stop()
        for deck in self.findChildren(Deck):
            deck.close()

    @property
    def state(self) -> State:
        return self._state

    @property
    def position_s(self) -> float:
        return self._playhead.position_s

    @property
    def duration_s(self) -> float:
        return 0.0 if self._source is None else self._source.duration_s

    def _set_state(self, state: State) -> None:
        if state is not self._state:
            self._state = state
            self.state_changed.emit(state)

    def _fall_silent(self) -> None:
        self._playhead.place(self.position_s)
        if self._deck is not None:
            self._deck.retire()
            self._deck = None

    def _start_deck_if_due(self) -> None:
        is_wanted = self._state is State.PLAYING and self._deck is None
        if is_wanted and self._source is not None and not self._deck_interval.isActive():
            self._deck_interval.start(_DECK_INTERVAL_MS)
            self._deck = self._new_deck(self._source)
            self._deck.heard.connect(self._playhead.follow)
            self._deck.ended.connect(self._on_ended)
            self._deck.failed.connect(self._on_deck_failed)
            self._deck.start(self.position_s, self._volume)

    def _start_check(self, prepare: Callable[[Path], Source]) -> None:
        """Get `_source` ready on a thread, since the file's drive may be slow to wake."""
        self._source = None
        self._check_number += 1
        threading.Thread(target=self._check, args=(prepare, self._path, self._check_number)).start()

    def _check(self, prepare: Callable[[Path], Source], path: Path, number: int) -> None:
        result: Source | str
        try:
            result = prepare(path)
        except FileError as error:
            result = error.cause
        except Exception:  # whatever a damaged file provokes, the queue must hear of it and go on
            result = "it cannot be read"
        with contextlib.suppress(RuntimeError):  # the engine was deleted meanwhile
            self._checked.emit(number, result)

    def _on_checked(self, number: int, result: Source | str) -> None:
        if number != self._check_number:
            return
        if isinstance(result, str):
            self._fail(result)
        else:
            self._source = result
            self._start_deck_if_due()

    def _on_ended(self) -> None:
        self._fall_silent()
        self._at_end = True
        self._set_state(State.STOPPED)
        self.ended.emit()

    def _on_deck_failed(self, cause: str) -> None:
        self._fall_silent()
        if self._is_decoded_copy:
            self._fail(cause)
        else:  # the library gave up on a file that our own decoder can read, at least in part
            self._is_decoded_copy = True
            self._start_check(decoded_copy)

    def _fail(self, cause: str) -> None:
        self._source, self._is_decoded_copy = None, False
        self._set_state(State.STOPPED)
        self.failed.emit(cause)
