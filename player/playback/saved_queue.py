"""Keeps the queue, the place in it and the modes on disk, so that they come back after a restart."""

import json
import logging
import secrets
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, get_args

from PySide6.QtCore import QObject, QTimer

from analysis.message import Message
from player.background import Background
from player.files.atomic import write_whole
from player.files.state_files import read_record
from player.files.web_song import WebSong, key_at
from player.library.home import Home
from player.playback.queue.modes import Repeat, ReplayGain
from player.playback.queue.play_queue import Entry
from player.playback.queue.shuffle import Shuffle
from player.playback.transport import Transport
from player.web.songs import WebSongs

VERSION = 1
_SETTLE_MS = 250  # changes that come together are written together
_POSITION_MS = 2000  # the most of the position that a crash loses
_LONGEST_TRACK_S = 1e7

Record = dict[str, Any]

_log = logging.getLogger(__name__)


class SavedQueue(QObject):
    """The list, which can be long, and the place, which changes all the time, each have their own file.

    Both carry the list's stamp, so a place is never applied to another list than its own.
    """

    def __init__(self, transport: Transport, home: Home) -> None:
        super().__init__(transport)
        self._transport = transport
        self._list_file, self._place_file = home.data / "queue.json", home.data / "playing.json"
        self._stamp = ""
        self._list_changed = self._closed = self._warned = False
        self._round: tuple[object, int] = (None, 0)  # the saved shuffle, and how much of it was to come
        self._place: Record = {}
        self._unwritten: dict[Path, Callable[[], Record]] = {}
        self._writing = threading.Lock()
        self._writer = Background(self)
        self._settle = QTimer(self, interval=_SETTLE_MS, singleShot=True)
        self._ticker = QTimer(self, interval=_POSITION_MS)

    def restore(self, *, resume: bool = True) -> None:
        """Bring back what was saved, and keep saving from now on. `resume` opens the track, paused."""
        listed, place = _read(self._list_file), _read(self._place_file)
        transport = self._transport
        if any(_number(each.get("version"), 0) > VERSION for each in (listed, place)):
            transport.problem.emit(
                Message("{file} is from a newer release, so the queue is not kept.", file=self._list_file)
            )
            return
        _restore_modes(transport, place)
        self._restore_list(listed, place if place.get("stamp") == listed.get("stamp") else listed, resume)
        self._settle.timeout.connect(self._save)
        self._ticker.timeout.connect(self._save)
        self._ticker.start()
        transport.editor.changed.connect(self._note_list_change)
        transport.closing.connect(self._close)
        engine = transport.engine
        for signal in (
            transport.track_changed,
            transport.jumped,
            transport.modes.changed,
            engine.state_changed,
        ):
            signal.connect(self._note_change)

    def _restore_list(self, listed: Record, place: Record, resume: bool) -> None:
        queue, paths, errors = self._transport.queue, listed.get("paths"), listed.get("errors")
        if not isinstance(paths, list) or not all(isinstance(path, str) for path in paths):
            return
        entries = [Entry(Path(path)) for path in paths]
        self._restore_web_songs(entries, listed.get("web"))
        for number, cause in errors.items() if isinstance(errors, dict) else ():
            for entry in _pick(entries, [int(number)] if number.isdecimal() else []):
                entry.error = str(cause)
        queue.replace(entries, next(iter(_pick(entries, [place.get("current")])), None))
        if queue.shuffle and isinstance(listed.get("to_come"), list):
            queue.shuffle = Shuffle(_pick(entries, listed.get("played")), _pick(entries, listed["to_come"]))
            self._round = (queue.shuffle, len(queue.shuffle.to_come))
        self._stamp = str(listed.get("stamp"))
        self._transport.editor.changed.emit()
        if queue.current and resume:
            self._transport.resume_at(queue.current, _number(place.get("position_s"), 0.0))

    def _restore_web_songs(self, entries: list[Entry], records: object) -> None:
        stored = map(WebSong.from_record, records if isinstance(records, list) else ())
        songs = {song.key: song for song in stored if song}
        for entry in entries if songs else ():
            if song := songs.get(key_at(entry.path) or ""):
                (entry.path,) = self._transport.web.remember([song])  # the home folder may have moved
                entry.tags = song.tags_with(None)

    def _note_list_change(self) -> None:
        self._list_changed = True
        self._note_change()

    def _note_change(self, *_: object) -> None:
        if not self._settle.isActive():
            self._settle.start()

    def _save(self) -> None:
        if self._closed:
            return
        transport, queue = self._transport, self._transport.queue
        position_s = round(transport.queue_position_s, 2)
        place: Record = {"current": queue.current_index, "position_s": position_s}
        shuffled = (queue.shuffle, len(queue.shuffle.to_come) if queue.shuffle else 0)
        if self._list_changed or shuffled != self._round:
            self._list_changed, self._round, self._stamp = False, shuffled, secrets.token_hex(8)
            order = (queue.shuffle.played.copy(), queue.shuffle.to_come.copy()) if queue.shuffle else None
            heading = place | {"stamp": self._stamp}
            self._unwritten[self._list_file] = partial(
                _list_record, heading, queue.entries.copy(), order, transport.web
            )
        modes = ("shuffle", "repeat", "replay_gain", "volume", "muted")
        place |= {"stamp": self._stamp} | {mode: getattr(transport.modes, mode) for mode in modes}
        if place != self._place:
            self._place = place
            self._unwritten[self._place_file] = place.copy
        if self._unwritten:
            self._writer.run(self._write, self._warn_once)

    def _write(self) -> str:
        """Returns what went wrong, or "". What was not written is tried again at the next save."""
        with self._writing:
            for path in (self._list_file, self._place_file):
                if (make := self._unwritten.pop(path, None)) is None:
                    continue
                try:  # JSON's escapes carry the surrogates of a name that is not UTF-8
                    write_whole(path, json.dumps({"version": VERSION} | make()).encode())
                except OSError as error:
                    self._unwritten.setdefault(path, make)
                    return Message(
                        "The queue cannot be saved to {file}: {cause}", file=path, cause=error.strerror
                    )
        return ""

    def _warn_once(self, problem: str) -> None:
        if problem and not self._warned:
            self._transport.problem.emit(problem)
        self._warned = bool(problem)

    def _close(self) -> None:
        self._save()
        self._closed = True
        self._ticker.stop()
        self._writer.cancel()
        if problem := self._write():
            _log.warning("%s", problem)


def _list_record(
    heading: Record, entries: list[Entry], order: tuple[list[Entry], list[Entry]] | None, web: WebSongs
) -> Record:
    record = heading | {"paths": [str(entry.path) for entry in entries]}
    record["errors"] = {number: entry.error for number, entry in enumerate(entries) if entry.error}
    if songs := [song.to_record() for entry in entries if (song := web.at(entry.path))]:
        record["web"] = songs
    if order:
        numbers = {entry: number for number, entry in enumerate(entries)}
        record["played"], record["to_come"] = ([numbers[entry] for entry in stack] for stack in order)
    return record


def _restore_modes(transport: Transport, place: Record) -> None:
    transport.modes.set_shuffle(place.get("shuffle") is True)
    transport.modes.set_muted(place.get("muted") is True)
    transport.modes.set_volume(_number(place.get("volume"), transport.modes.volume))
    if place.get("repeat") in get_args(Repeat):
        transport.modes.set_repeat(place["repeat"])
    if place.get("replay_gain") in get_args(ReplayGain):
        transport.modes.set_replay_gain(place["replay_gain"])


def _read(path: Path) -> Record:
    return read_record(path, "it is not restored")


def _number(value: object, default: float) -> float:
    return value if isinstance(value, int | float) and 0 <= value < _LONGEST_TRACK_S else default


def _pick(entries: list[Entry], numbers: object) -> list[Entry]:
    if not isinstance(numbers, list):
        return []
    return [entries[number] for number in numbers if type(number) is int and 0 <= number < len(entries)]
