"""The state, the position and the file check that both engines share."""

import contextlib
import threading
from pathlib import Path

from PySide6.QtCore import Qt, Signal

from analysis.errors import FileError
from player.playback.deck import Deck
from player.playback.engine import Engine, State
from player.playback.playhead import Playhead
from player.playback.source import Source, check_source, decoded_copy


class DeckEngine(Engine):
    """Gives each file a deck of its own, so that a late event of an earlier file has nowhere to go."""

    _checked = Signal(int, object)  # the check's number, and a Source or the cause of failure

    def __init__(self) -> None:
        super().__init__()
        self._state = State.STOPPED
        self._path: Path | None = None
        self._deck: Deck | None = None
        self._playhead = Playhead()
        self._volume = 1.0
        self._duration_s = 0.0
        self._at_end = False
        self._is_damaged = False  # the library gave up on this file, so it gets our own decode
        self._check_number = 0
        self._checked.connect(self._on_checked, Qt.ConnectionType.QueuedConnection)

    def _prepare(self, path: Path) -> Source:
        """Runs on a worker thread."""
        return check_source(path)

    def _new_deck(self, source: Source, volume: float) -> Deck:
        raise NotImplementedError

    def load(self, path: Path, *, start_s: float = 0.0, playing: bool = True) -> None:
        self._drop_deck()
        self._path, self._duration_s = path.absolute(), 0.0
        self._is_damaged = False
        self.seek(start_s)
        self._start_check(self._path)
        self._set_state(State.PLAYING if playing else State.PAUSED)

    def play(self) -> None:
        if self._path is None or self._state is State.PLAYING:
            return
        if self._at_end:
            self.seek(0.0)
        if self._deck is None:
            self._start_check(self._path)
        else:
            self._deck.play_from(self.position_s)
        self._set_state(State.PLAYING)

    def pause(self) -> None:
        if self._state is State.PLAYING:
            self._playhead.place(self.position_s)
            if self._deck is not None:
                self._deck.hold()
            self._set_state(State.PAUSED)

    def stop(self) -> None:
        self._drop_deck()
        self.seek(0.0)
        self._set_state(State.STOPPED)

    def seek(self, position_s: float) -> None:
        position_s = max(0.0, position_s)
        self._at_end = False
        self._playhead.place(position_s)
        if self._deck is not None and self._state is State.PLAYING:
            self._deck.play_from(position_s)

    def set_volume(self, gain: float) -> None:
        self._volume = min(1.0, max(0.0, gain))
        if self._deck is not None:
            self._deck.set_volume(self._volume)

    def close(self) -> None:
        self._path = None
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
        return self._duration_s

    def _set_state(self, state: State) -> None:
        if state is not self._state:
            self._state = state
            self.state_changed.emit(state)

    def _drop_deck(self) -> None:
        self._check_number += 1
        if self._deck is not None:
            self._deck.retire()
            self._deck = None

    def _start_check(self, path: Path) -> None:
        """Check the file on a thread, since its drive may be slow to wake."""
        self._check_number += 1
        threading.Thread(target=self._check, args=(path, self._check_number), name="check-file").start()

    def _check(self, path: Path, number: int) -> None:
        result: Source | str
        try:
            result = decoded_copy(path) if self._is_damaged else self._prepare(path)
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
            self._on_failed(result)
            return
        self._duration_s = result.duration_s
        self._deck = self._new_deck(result, self._volume)
        self._deck.heard.connect(self._playhead.follow)
        self._deck.ended.connect(self._on_ended)
        self._deck.failed.connect(self._on_deck_failed)
        if self._state is State.PLAYING:
            self._deck.play_from(self.position_s)

    def _on_ended(self) -> None:
        overtaken = self._state is State.PAUSED or (self._deck is not None and self._deck.is_jumping)
        if overtaken:  # the file ran out during the fade before a pause or a jump
            self._reopen()
            return
        self._at_end = True
        self._halt()
        self.ended.emit()

    def _on_deck_failed(self, cause: str) -> None:
        if self._is_damaged:
            self._on_failed(cause)
        else:
            self._is_damaged = True
            self._reopen()

    def _reopen(self) -> None:
        self._drop_deck()
        self._playhead.place(self.position_s)
        if self._path is not None:
            self._start_check(self._path)

    def _on_failed(self, cause: str) -> None:
        self._halt()
        self.failed.emit(cause)

    def _halt(self) -> None:
        self._drop_deck()
        self._playhead.place(self.position_s)
        self._set_state(State.STOPPED)
