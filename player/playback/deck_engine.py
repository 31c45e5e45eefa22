"""The state, the position and the file check that both engines share."""

import contextlib
import threading
import time
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal

from analysis.errors import FileError
from player.playback.deck import FADE_S, Deck
from player.playback.engine import Engine, State
from player.playback.ffmpeg_deck import FfmpegDeck
from player.playback.mixer import Mixer
from player.playback.playhead import Playhead
from player.playback.source import Source, check_source

_DECK_INTERVAL_MS = 80  # a drag asks for far more jumps than can be heard


class DeckEngine(Engine):
    """Starts a new deck for every start and jump, while the old one fades out.

    With decks used once, a late event of an earlier file or position has nowhere to go.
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
        self._deck_gave_up = False
        self._check_number = 0
        self._mixer = Mixer()
        self._mixer.heard.connect(self._on_heard, Qt.ConnectionType.QueuedConnection)
        self._mixer.finished.connect(self._on_finished, Qt.ConnectionType.QueuedConnection)
        self._mixer.no_device.connect(self._on_no_device, Qt.ConnectionType.QueuedConnection)
        self._checked.connect(self._on_checked, Qt.ConnectionType.QueuedConnection)
        self._deck_interval = QTimer(self)
        self._deck_interval.setSingleShot(True)
        self._deck_interval.timeout.connect(self._start_deck_if_due)

    def _new_deck(self, path: Path, start_s: float, gain: float) -> Deck:
        raise NotImplementedError

    def load(self, path: Path, *, start_s: float = 0.0, playing: bool = True) -> None:
        self._path, self._deck_gave_up = path.absolute(), False
        self._start_check()
        self.seek(start_s)
        self._set_state(State.PLAYING if playing else State.PAUSED)

    def play(self) -> None:
        if self._path is None or self._state is State.PLAYING:
            return
        if self._at_end:
            self.seek(0.0)
        if self._source is None:
            self._start_check()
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
            self._mixer.set_gain(self._deck, self._volume)

    def close(self) -> None:
        self._path = self._source = None
        self.stop()
        self._mixer.close()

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
            self._mixer.retire(self._deck, FADE_S)
            self._deck = None

    def _start_deck_if_due(self) -> None:
        is_wanted = self._state is State.PLAYING and self._deck is None
        if is_wanted and self._source is not None and not self._deck_interval.isActive():
            self._deck_interval.start(_DECK_INTERVAL_MS)
            new_deck = FfmpegDeck if self._deck_gave_up else self._new_deck
            self._deck = new_deck(self._source.path, self.position_s, self._volume)
            # A song's first note keeps its attack.
            self._mixer.add(self._deck, FADE_S if self._deck.start_s else 0.0)

    def _start_check(self) -> None:
        """Get `_source` ready on a thread, since the file's drive may be slow to wake."""
        self._source = None
        self._check_number += 1
        threading.Thread(target=self._check, args=(self._path, self._check_number)).start()

    def _check(self, path: Path, number: int) -> None:
        result: Source | str
        try:
            result = check_source(path)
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

    def _on_heard(self, deck: Deck, zero_heard_at: float) -> None:
        if deck is self._deck:
            self._playhead.follow(time.monotonic() - zero_heard_at)

    def _on_finished(self, deck: Deck) -> None:
        if deck is not self._deck:
            return
        self._deck = None
        self._playhead.place(deck.read_s)
        if deck.failure is None:
            self._at_end = True
            self._set_state(State.STOPPED)
            self.ended.emit()
        elif self._deck_gave_up:
            self._fail(deck.failure)
        else:  # the check names the cause, or else our own decoder reads what it can
            self._deck_gave_up = True
            self._start_check()

    def _on_no_device(self, deck: Deck) -> None:
        if deck is self._deck:
            self._fall_silent()
            self._fail("there is no sound device")

    def _fail(self, cause: str) -> None:
        self._source, self._deck_gave_up = None, False
        self._set_state(State.STOPPED)
        self.failed.emit(cause)
