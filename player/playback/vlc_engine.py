"""Playback through libVLC."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import vlc
from PySide6.QtCore import QObject, Qt, Signal

from player.playback.deck import Deck
from player.playback.deck_engine import DeckEngine
from player.playback.source import Source

_OPTIONS = (
    "--quiet",
    "--ignore-config",
    "--demux=avformat",  # libVLC's own demuxers miss a seek by up to a minute, and report success
    # libVLC refuses to start if no plug-in knows an option, so these two also prove that FFmpeg is there.
    "--avformat-options={}",
    "--avcodec-threads=1",
    "--codec=avcodec,any",  # mpg123 complains on stderr after a seek
    "--file-caching=200",  # ms; libVLC may play nothing if it starts closer than this to the end
    "--no-video",
    "--no-spu",
    "--no-sub-autodetect-file",
    "--no-metadata-network-access",
    "--no-audio-time-stretch",
)
_EVENTS = (
    vlc.EventType.MediaPlayerBuffering,
    vlc.EventType.MediaPlayerTimeChanged,
    vlc.EventType.MediaPlayerEndReached,
    vlc.EventType.MediaPlayerEncounteredError,
)


class VlcEngine(DeckEngine):
    name = "vlc"

    def __init__(self) -> None:
        super().__init__()
        self._instance = vlc.Instance(*_OPTIONS)
        if self._instance is None:
            raise RuntimeError("libVLC did not start, or lacks its plug-ins")
        # PulseAudio remembers a volume for each name. Under VLC's name, our fades would mute the real VLC.
        self._instance.set_user_agent("Climax Player", "ClimaxPlayer")
        self._instance.set_app_id("climax-player", "", "climax-player")

    def _new_deck(self, source: Source) -> Deck:
        return _VlcDeck(self._instance, source, self)

    def close(self) -> None:
        super().close()
        if self._instance is not None:
            self._instance.release()  # counted: it lasts until the last deck has let go
            self._instance = None


class _VlcDeck(Deck):
    """Calls libVLC from a thread of its own, since opening and stopping wait for the sound server."""

    _onset_s = 0.03

    # libVLC freezes if it is called from inside a callback, so callbacks only send these.
    _cued = Signal()
    _reported = Signal(float)
    _ran_out = Signal()
    _broke = Signal(str)

    def __init__(self, instance: Any, source: Source, parent: QObject) -> None:
        super().__init__(source, parent)
        self._instance = instance
        instance.retain()
        self._player: Any = None
        self._thread = ThreadPoolExecutor(1, "libvlc")
        queued = Qt.ConnectionType.QueuedConnection
        self._cued.connect(self._on_cued, queued)
        self._reported.connect(self._on_position, queued)
        self._ran_out.connect(self._on_ended, queued)
        self._broke.connect(self._on_failed, queued)

    def _open(self, gain: float) -> None:
        self._thread.submit(self._start_player, gain)

    def _set_gain(self, gain: float) -> None:
        self._thread.submit(lambda: self._player.audio_set_volume(_percent(gain)))

    def _release(self) -> None:
        self._thread.submit(self._stop_player)
        self._thread.shutdown(wait=False)

    def _start_player(self, gain: float) -> None:
        self._player = self._instance.media_player_new()
        self._player.set_role(0)  # none: PulseAudio would share our volume with every player of that role
        # A URI carries any bytes, which `media_new_path` cannot.
        media = self._instance.media_new_location(self._source.path.as_uri())
        media.add_option(f":start-time={self._start_s:.3f}")
        self._player.set_media(media)
        media.release()
        self._events = self._player.event_manager()  # owns the callback, so it must outlive the player
        for kind in _EVENTS:
            self._events.event_attach(kind, self._on_event)
        self._player.audio_set_volume(_percent(gain))
        # libVLC would report a file that has gone since its check as having ended.
        if not os.access(self._source.path, os.R_OK) or self._player.play() != 0:
            self._broke.emit("libVLC cannot play it")

    def _stop_player(self) -> None:
        if self._player is not None:
            self._player.stop()
            self._player.release()
        self._instance.release()

    def _on_event(self, event: Any) -> None:
        kinds = vlc.EventType
        try:
            if event.type == kinds.MediaPlayerTimeChanged:
                self._reported.emit(event.u.new_time / 1000)
            elif event.type == kinds.MediaPlayerEndReached:
                self._ran_out.emit()
            elif event.type == kinds.MediaPlayerEncounteredError:
                self._broke.emit("libVLC cannot play it")
            elif event.u.new_cache >= 100:
                self._cued.emit()
        except RuntimeError:
            pass  # the deck is deleted, and the player is about to stop


def _percent(gain: float) -> int:
    """libVLC's volume is the cube root of the amplitude."""
    return round(100 * float(gain ** (1 / 3)))
