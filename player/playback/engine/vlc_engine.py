"""Playback in which libVLC reads, seeks, decodes and resamples, and hands its samples to the mixer."""

import ctypes
import threading
from pathlib import Path
from typing import Any

import numpy as np
import vlc

from analysis.audio.clock import GAP_S
from player.playback.engine.mixing_engine import MixingEngine
from player.playback.engine.output import RATE
from player.playback.engine.stream import Stream

_OPTIONS = (
    "--quiet",
    "--ignore-config",
    "--demux=avformat",  # libVLC's own demuxers miss a seek by up to a minute, and report success
    # libVLC refuses to start if no plug-in knows an option, so these two also prove that FFmpeg is there.
    "--avformat-options={}",
    "--avcodec-threads=1",
    "--codec=avcodec,any",  # mpg123 complains on stderr after a seek
    "--file-caching=1000",  # ms; how far ahead of the sound libVLC hands over its samples
    "--audio-resampler=speex_resampler,soxr,any",  # for 16 bits, the default only repeats samples
    "--aout=adummy",  # or each new player would connect to the sound server before it gets our callback
    "--no-video",
    "--no-spu",
    "--no-sub-autodetect-file",
    "--no-metadata-network-access",
    "--no-audio-time-stretch",
)
_FRAME_BYTES = 4
_RUN_UP_S = 0.15  # dropped, since the decoder and the resampler begin with silence and then a step
_GAVE_UP = "libVLC cannot play it"


class VlcEngine(MixingEngine):
    name = "vlc"

    def __init__(self) -> None:
        self._instance = vlc.Instance(*_OPTIONS)
        if self._instance is None:
            raise RuntimeError("libVLC did not start, or lacks its plug-ins")
        super().__init__()

    def _new_stream(self, path: Path, start_s: float, gain: float) -> Stream:
        return _VlcStream(self._instance, path, start_s, gain)

    def close(self) -> None:
        super().close()
        if self._instance is not None:
            self._instance.release()  # counted: it lasts until the last stream has let go
            self._instance = None


class _VlcStream(Stream):
    _sample_type = np.int16  # all that libVLC 3 hands over
    _full_scale = 2.0**15

    def __init__(self, instance: Any, path: Path, start_s: float, gain: float) -> None:
        super().__init__(path, start_s, gain)
        self._instance = instance
        instance.retain()
        self._done = threading.Event()
        self._expected_s: float | None = None
        self._run_up_frames = round(min(start_s, _RUN_UP_S) * RATE)

    def release(self) -> None:
        super().release()
        self._done.set()

    def _decode(self) -> None:
        player = self._instance.media_player_new()
        # A URI carries any bytes, which `media_new_path` cannot.
        media = self._instance.media_new_location(self.path.as_uri())
        media.add_option(f":start-time={max(0.0, self.start_s - _RUN_UP_S):.3f}")
        player.set_media(media)
        media.release()
        # These two own the callbacks, so they must outlive the player.
        on_samples = vlc.CallbackDecorators.AudioPlayCb(self._on_samples)
        # `player.event_manager()` is memoised for ever, and would keep this stream and its sound with it.
        events = vlc.libvlc_media_player_event_manager(player)
        player.audio_set_callbacks(on_samples, None, None, None, None, None)
        player.audio_set_format("S16N", RATE, 2)
        # libVLC freezes if it is called from inside a callback, so callbacks only set `_done`.
        events.event_attach(vlc.EventType.MediaPlayerEndReached, lambda _: self._done.set())
        events.event_attach(vlc.EventType.MediaPlayerEncounteredError, lambda _: self._give_up())
        if player.play() == 0:
            self._done.wait()
        player.stop()
        player.release()
        self._instance.release()
        if self._expected_s is None:  # libVLC reports a file that it cannot open as having ended
            self._give_up()

    def _on_samples(self, _opaque: int | None, address: int, count: int, due_us: int) -> None:
        if self._expected_s is not None and due_us / 1e6 - self._expected_s > GAP_S:
            self._give_up()  # sound is missing, so every later position would be wrong
        self._expected_s = due_us / 1e6 + count / RATE
        dropped = min(count, self._run_up_frames)
        self._run_up_frames -= dropped
        if self.failure is None:
            self._feed(ctypes.string_at(address, count * _FRAME_BYTES)[dropped * _FRAME_BYTES :])

    def _give_up(self) -> None:
        self.failure = _GAVE_UP
        self._done.set()
