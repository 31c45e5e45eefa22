"""A stream that libVLC reads, seeks, decodes and resamples."""

import ctypes
import threading
from typing import Any

import numpy as np
import vlc

from analysis.arrays import Floats
from analysis.audio.clock import GAP_S
from player.sound.devices import RATE
from player.sound.ffmpeg_stream import FfmpegStream
from player.sound.messages import Start
from player.sound.splice import spliced

_OPTIONS = (
    "--quiet",
    "--ignore-config",
    "--demux=avformat",  # libVLC's own demuxers miss a seek by up to a minute, and report success
    # libVLC refuses to start if no plug-in knows an option, so these two also prove that FFmpeg is there.
    "--avformat-options={}",
    "--avcodec-threads=1",
    "--codec=avcodec,any",  # mpg123 complains on stderr after a seek
    "--file-caching=1800",  # ms; how far ahead of the sound libVLC hands over its samples
    "--audio-resampler=soxr,speex_resampler,any",  # for 16 bits, the default only repeats samples
    "--aout=adummy",  # or each new player would connect to the sound server before it gets our callback
    "--no-video",
    "--no-spu",
    "--no-sub-autodetect-file",
    "--no-metadata-network-access",
    "--no-audio-time-stretch",
)
_FRAME_BYTES = 4  # 16 bits are all that libVLC 3 hands over
_FULL_SCALE = np.float32(2**15)
_OVERLAP_FRAMES = RATE // 10  # decoded by both, at a hand-over
_LARGEST_MISS_S = 0.5  # between their ideas of the time
_RUN_UP_S = 0.15  # dropped, since the decoder and the resampler begin with silence and then a step
_GAVE_UP = "libVLC cannot play it"


def start_libvlc() -> Any:
    # Version 4 gave other arguments to calls that kept their names, which would crash.
    if not vlc.libvlc_get_version().startswith(b"3."):
        raise RuntimeError("python-vlc knows only libVLC 3")
    if (instance := vlc.Instance(*_OPTIONS)) is None:
        raise RuntimeError("libVLC did not start, or lacks its plug-ins")
    return instance


class VlcStream(FfmpegStream):
    """libVLC wakes two threads for every packet, which costs far more than PyAV, so it can hand over."""

    def __init__(self, instance: Any, request: Start) -> None:
        super().__init__(request)
        self._instance = instance
        self._done = threading.Event()
        self._is_handing_over = False
        self._overlap: list[Floats] = []
        self._expected_s: float | None = None
        self._run_up_frames = round(min(self.start_s, _RUN_UP_S) * RATE)

    def save_power(self) -> None:
        self._is_handing_over = True

    def release(self) -> None:
        super().release()
        self._done.set()

    def _decode(self) -> None:
        self._decode_with_libvlc()
        if self._overlap and self.failure is None:
            reached_s = self.start_s + self._fed / RATE
            lead_s = min(reached_s, _LARGEST_MISS_S)
            blocks = self._blocks_from(reached_s - lead_s)
            for block in spliced(np.concatenate(self._overlap), blocks, round(lead_s * RATE)):
                self._feed(block)

    def _decode_with_libvlc(self) -> None:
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
        if self._expected_s is None:  # libVLC reports a file that it cannot open as having ended
            self._give_up()

    def _on_samples(self, _opaque: int | None, address: int, count: int, due_us: int) -> None:
        if self._expected_s is not None and due_us / 1e6 - self._expected_s > GAP_S:
            self._give_up()  # sound is missing, so every later position would be wrong
        self._expected_s = due_us / 1e6 + count / RATE
        dropped = min(count, self._run_up_frames)
        self._run_up_frames -= dropped
        if self.failure is not None or dropped == count:
            return
        block = np.ndarray((count, 2), np.int16, ctypes.string_at(address, count * _FRAME_BYTES))
        if not self._is_handing_over:
            self._feed(block[dropped:] / _FULL_SCALE)
        elif sum(map(len, self._overlap)) < _OVERLAP_FRAMES:
            self._overlap.append(block[dropped:] / _FULL_SCALE)
        else:
            self._done.set()

    def _give_up(self) -> None:
        self.failure = _GAVE_UP
        self._done.set()
