"""One unbroken run of sound from a file: decoded ahead on a thread, and faded on its samples."""

import threading
import time
from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from player.playback.engine.output import LATENCY_S, RATE
from player.playback.engine.ramp import Ramp

FADE_S = 0.03
_FADE_FRAMES = round(FADE_S * RATE)
_READY_FRAMES = RATE // 5  # decoded before the sound starts
_MOST_FRAMES_AHEAD = 3 * RATE
_FULL_WAIT_S = 0.5
_CLOSE_WAIT_S = 0.5  # a sleeping drive must not hold up the window


@dataclass(frozen=True)
class Cue:
    """Where a stream lies in the output, and how loud it is there. In the output's frames."""

    origin: int  # where the stream's first frame falls
    fade: Ramp
    gain: Ramp


class Stream:
    """Used once. A subclass supplies `_decode`; the engine starts, adjusts and retires; the mixer reads."""

    _sample_type: type = np.float32
    _full_scale = 1.0

    def __init__(self, path: Path, start_s: float, gain: float) -> None:
        self.path, self.start_s = path, start_s
        self.gain = gain  # linear, and may be above 1
        self.cue: Cue | None = None  # None until it sounds, and while it waits for a slow decoder
        self.failure: str | None = None  # why the decoder stopped before the end of the file
        self.after: Stream | None = None  # the stream whose last frame this one's first is to follow
        self._fade_in_s = self._fade_out_s = FADE_S
        self._retired = False
        self._released = threading.Event()
        self._thread = threading.Thread(target=self._run, name="stream", daemon=True)
        self._blocks: deque[bytes] = deque()
        self._fed = 0
        self._decoder_ended = self._is_complete = False
        self._frames: Floats = np.zeros((0, 2), np.float32)
        self._played = 0  # frames that came before `_frames`

    def start(self, news: threading.Event, fade_s: float) -> None:
        """Start decoding. `news` is set when there is enough to play."""
        self._news, self._fade_in_s = news, fade_s
        self._thread.start()

    def retire(self, fade_s: float) -> None:
        self._fade_out_s, self._retired = fade_s, True

    def release(self) -> None:
        self._released.set()

    def close(self) -> None:
        """Release, and wait for the decoder, which must not call back into a Python that is exiting."""
        self.release()
        self._thread.join(_CLOSE_WAIT_S)

    def _decode(self) -> None:
        """`_feed` the file from `start_s` until it ends or `_released` is set. Has its own thread."""
        raise NotImplementedError

    def _run(self) -> None:
        try:
            self._decode()
        except Exception:  # whatever a damaged file provokes, the engine must hear of it and go on
            self.failure = "it cannot be read"
        self._decoder_ended = True
        self._news.set()

    def _feed(self, block: bytes) -> None:
        """Take interleaved stereo at RATE. Blocks while far ahead of the sound."""
        self._blocks.append(block)
        was_ready = self._fed >= _READY_FRAMES
        self._fed += len(block) // (2 * np.dtype(self._sample_type).itemsize)
        if not was_ready and self._fed >= _READY_FRAMES:
            self._news.set()
        while self._fed - self._played > _MOST_FRAMES_AHEAD and not self._released.wait(_FULL_WAIT_S):
            pass

    def advance(self, head: int) -> None:
        """Forget what the output has read, and take in what has been decoded."""
        if self.cue is not None:
            count = min(max(0, head - self.cue.origin - self._played), len(self._frames))
            self._frames, self._played = self._frames[count:], self._played + count
            self.after = None  # or every stream of an album would stay in memory
            if not len(self._frames):
                self.cue = None
            elif len(self._frames) < 2 * _FADE_FRAMES:
                return  # too late to call off the fade that ends what there is
        self._is_complete = self._decoder_ended  # read first, so that no block is left behind
        if data := b"".join([self._blocks.popleft() for _ in range(len(self._blocks))]):
            samples = np.frombuffer(data, self._sample_type) * np.float32(1 / self._full_scale)
            self._frames = np.concatenate((self._frames, np.nan_to_num(samples, copy=False).reshape(-1, 2)))

    def plan(self, first: int) -> Cue | None:
        """Return the cue that makes every change asked for from frame `first` on."""
        if self.cue is None:
            if self._retired or len(self._frames) < (1 if self._is_complete else _READY_FRAMES):
                return None
            if self.after is not None:
                if (join := self.after.end_frame) is None:
                    return None
                first = max(first, join)
            count = _FADE_FRAMES if self._played else round(self._fade_in_s * RATE)
            fade = Ramp(0.0, 1.0, first, first + count) if count else Ramp(1.0, 1.0)
            return Cue(first - self._played, fade, Ramp(self.gain, self.gain))
        fade = self.cue.fade.towards(float(not self._retired), first, round(self._fade_out_s * RATE))
        return replace(self.cue, fade=fade, gain=self.cue.gain.towards(self.gain, first, _FADE_FRAMES))

    def add_to(self, mix: Floats, first: int, cue: Cue) -> None:
        """Add this stream's sound to `mix`, which begins at frame `first`."""
        frames_at = cue.origin + self._played
        begin, end = max(first, frames_at), frames_at + len(self._frames)
        count = min(end, first + len(mix)) - begin
        if count <= 0:
            return
        gains = cue.fade.gains(begin, count) * cue.gain.gains(begin, count)
        if not self._is_complete and end - _FADE_FRAMES < begin + count:
            # Mixed again without this fade if the decoder catches up in time.
            gains = gains * Ramp(1.0, 0.0, end - _FADE_FRAMES, end).gains(begin, count)
        mix[begin - first :][:count] += self._frames[begin - frames_at :][:count] * gains

    def is_over(self, head: int) -> bool:
        if self._retired:
            return self.cue is None or (self.cue.fade.target == 0 and head >= self.cue.fade.end)
        return self._is_complete and not len(self._frames)

    @property
    def end_frame(self) -> int | None:
        """Where the file's end falls in the output: None until that is known, and 0 once it has passed."""
        if not self._is_complete or self._retired or self.failure is not None:
            return None
        if self.cue is None:
            return None if len(self._frames) else 0
        return self.cue.origin + self._played + len(self._frames)

    @property
    def left_s(self) -> float:
        """How much is decoded and not yet read by the output."""
        return len(self._frames) / RATE

    @property
    def read_s(self) -> float:
        """The position in the file that the output has read up to."""
        return self.start_s + self._played / RATE

    def zero_heard_at(self) -> float:
        """Return the `time.monotonic()` at which 0:00 would have been heard, which does not go stale."""
        return time.monotonic() + LATENCY_S - self.read_s
