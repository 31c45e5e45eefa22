"""MPRIS 2: lets panels, media keys and playerctl show and steer the player."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from analysis.parts import file_of
from player.background import Background
from player.desktop.art import export_cover
from player.desktop.bus import BusObject, Interface, Method, Property, Refusal
from player.files.addresses import is_http
from player.files.locations import path_of_url
from player.library.home import Home
from player.playback.engine.interface import State
from player.playback.queue.modes import Repeat
from player.playback.transport import Transport
from player.text import readable

ROOT = "org.mpris.MediaPlayer2"
PLAYER = f"{ROOT}.Player"
BUS_NAME = f"{ROOT}.climax"
OBJECT_PATH = "/org/mpris/MediaPlayer2"
_NO_TRACK = f"{OBJECT_PATH}/TrackList/NoTrack"
_LOOP_STATUS: dict[Repeat, str] = {"off": "None", "all": "Playlist", "one": "Track"}
_MIME_TYPES = [f"audio/{kind}" for kind in ("mpeg", "flac", "ogg", "mp4", "x-wav", "x-aiff", "x-ms-wma")]


class Mpris(QObject):
    raise_requested = Signal()
    quit_requested = Signal()

    def __init__(self, transport: Transport, home: Home, *, identity: str, desktop_entry: str) -> None:
        super().__init__(transport)
        self._transport = transport
        self._art_folder = home.cache / "now-playing"
        self._art: Path | None = None
        self._art_writer = Background(self)
        self._track_number = 0
        interfaces = {ROOT: self._root_interface(identity, desktop_entry), PLAYER: self._player_interface()}
        self._bus = BusObject(BUS_NAME, OBJECT_PATH, interfaces)
        # Changing track passes through several states, and only the last is worth announcing.
        self._announcer = QTimer(self, interval=0, singleShot=True)
        self._announcer.timeout.connect(self._bus.announce_changes)
        transport.track_changed.connect(self._leave_track)
        transport.track_opened.connect(self._meet_track)
        transport.tags_changed.connect(self._announce_soon)
        transport.jumped.connect(self._announce_jump)
        transport.closing.connect(self._close)
        transport.engine.state_changed.connect(self._announce_soon)
        for signal in (transport.editor.changed, transport.modes.changed, transport.analyser.changed):
            signal.connect(self._announce_soon)

    def _root_interface(self, identity: str, desktop_entry: str) -> Interface:
        methods = {
            "Raise": Method(self.raise_requested.emit),
            "Quit": Method(lambda: QTimer.singleShot(0, self, self.quit_requested.emit)),  # after the reply
        }
        properties = {
            "Identity": _constant("s", identity),
            "DesktopEntry": _constant("s", desktop_entry),
            "CanQuit": _constant("b", True),
            "CanRaise": _constant("b", True),
            "HasTrackList": _constant("b", False),
            "SupportedUriSchemes": _constant("as", ["file", "http", "https"]),
            "SupportedMimeTypes": _constant("as", _MIME_TYPES),
        }
        return Interface(methods, properties)

    def _player_interface(self) -> Interface:
        transport, queue = self._transport, self._transport.queue
        methods = {
            "Play": Method(transport.play),
            "Pause": Method(transport.pause),
            "PlayPause": Method(transport.toggle),
            "Stop": Method(transport.stop),
            "Next": Method(partial(self._change_track, transport.next_track)),
            "Previous": Method(partial(self._change_track, transport.previous_track)),
            "Seek": Method(self._seek, "x"),
            "SetPosition": Method(self._set_position, "ox"),
            "OpenUri": Method(self._open_uri, "s"),
        }
        properties = {
            "PlaybackStatus": Property("s", self._status),
            "Metadata": Property("a{sv}", self._metadata),
            "Position": Property("x", lambda: _microseconds(transport.position_s), announced=False),
            "LoopStatus": Property("s", lambda: _LOOP_STATUS[transport.modes.repeat], self._set_loop_status),
            "Shuffle": Property("b", lambda: transport.modes.shuffle, transport.modes.set_shuffle),
            "Volume": Property(
                "d", lambda: 0.0 if transport.modes.muted else transport.modes.volume, self._set_volume
            ),
            "Rate": Property("d", lambda: 1.0, lambda rate: None if rate else transport.pause()),
            "MinimumRate": _constant("d", 1.0),
            "MaximumRate": _constant("d", 1.0),
            "CanGoNext": Property("b", lambda: transport.neighbour(1) is not None),
            "CanGoPrevious": Property("b", lambda: transport.current is not None),
            "CanPlay": Property("b", lambda: bool(queue.entries or transport.current)),
            "CanPause": Property("b", lambda: bool(queue.entries or transport.current)),
            "CanSeek": Property("b", lambda: transport.current is not None),
            "CanControl": _constant("b", True),
        }
        return Interface(methods, properties, {"Seeked": "x"})

    def _status(self) -> str:
        transport = self._transport
        if transport.is_playing:
            return "Playing"
        return "Paused" if transport.opening or transport.engine.state is State.PAUSED else "Stopped"

    def _track_id(self) -> str:
        return f"/climax/track/{self._track_number}" if self._transport.current else _NO_TRACK

    def _metadata(self) -> dict[str, tuple[str, Any]]:
        metadata: dict[str, tuple[str, Any]] = {"mpris:trackid": ("o", self._track_id())}
        if (entry := self._transport.current) is None:
            return metadata
        tags, song = entry.shown_tags, self._transport.web.at(entry.path)
        offered = {
            "mpris:length": ("x", _microseconds(self._transport.duration_s or tags.duration)),
            "mpris:artUrl": ("s", self._art and self._art.as_uri()),
            "xesam:title": ("s", _text(tags.title)),
            "xesam:artist": ("as", [_text(name) for name in tags.artists or (tags.artist,) if name]),
            "xesam:album": ("s", _text(tags.album)),
            "xesam:url": (
                "s",
                song.address if song else entry.path.is_absolute() and file_of(entry.path).as_uri(),
            ),
        }
        return metadata | {name: variant for name, variant in offered.items() if variant[1]}

    def _change_track(self, change: Callable[..., None]) -> None:
        change(playing=self._transport.is_playing)

    def _seek(self, offset_us: int) -> None:
        target_s = self._transport.position_s + offset_us / 1e6
        if 0 < self._transport.duration_s < target_s:
            self._change_track(self._transport.next_track)
        elif self._transport.duration_s:
            self._transport.seek(target_s)

    def _set_position(self, track_id: str, position_us: int) -> None:
        if track_id == self._track_id() and 0 <= position_us / 1e6 <= self._transport.duration_s:
            self._transport.seek(position_us / 1e6)

    def _open_uri(self, uri: str) -> None:
        if is_http(uri):
            self._transport.editor.open([uri])
            return
        if not re.match("file:(//(localhost)?)?/(?!/)", uri, re.IGNORECASE) or "%00" in uri:
            raise Refusal("NotSupported", "Only http, https and this machine's file: addresses can be opened")
        self._transport.editor.open([path_of_url(uri)])

    def _set_loop_status(self, status: str) -> None:
        repeats = {name: repeat for repeat, name in _LOOP_STATUS.items()}
        if status not in repeats:
            raise Refusal("InvalidArgs", f"LoopStatus is one of {', '.join(repeats)}")
        self._transport.modes.set_repeat(repeats[status])

    def _set_volume(self, volume: float) -> None:
        self._transport.modes.set_volume(volume)
        self._transport.modes.set_muted(False)

    def _leave_track(self) -> None:
        self._track_number += 1
        self._art_writer.cancel()
        self._show_art(None)

    def _meet_track(self) -> None:
        self._announce_soon()
        if (entry := self._transport.current) and self._bus.may_connect:
            self._art_writer.replace(
                lambda: export_cover(self._transport.web.cover_of(entry.path) or b"", self._art_folder),
                self._show_art,
            )
        if position_s := self._transport.position_s:  # clients take a new track to start at 0:00
            self._announce_jump(position_s)

    def _show_art(self, path: Path | None) -> None:
        self._art = path
        self._announce_soon()

    def _announce_soon(self, *_: object) -> None:
        self._announcer.start()

    def _announce_jump(self, position_s: float) -> None:
        self._bus.send_signal(PLAYER, "Seeked", "x", (_microseconds(position_s),))

    def _close(self) -> None:
        self._art_writer.cancel()
        self._bus.close()


def _constant(signature: str, value: object) -> Property:
    return Property(signature, lambda: value, announced=False)


def _microseconds(seconds: float) -> int:
    return round(seconds * 1e6) if 0 < seconds < 1e9 else 0  # a damaged header can claim any length


def _text(text: str) -> str:
    """The bus drops a client that sends a NUL or anything but UTF-8."""
    return readable(text).replace("\0", " ").encode(errors="replace").decode()
