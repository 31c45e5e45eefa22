"""One unbroken run of sound from a file: decoded ahead on a thread, and faded on its samples."""

import gc
import math
import threading
from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats
from player.sound.devices import RATE
from player.sound.messages import FADE_S, Start
from player.sound.ramp import Ramp

_FADE_FRAMES = round(FADE_S * RATE)
_READY_FRAMES = RATE // 5  # decoded before the sound starts
_MOST_FRAMES_AHEAD = 6 * RATE
_FULL_WAIT_S = 2.0


@dataclass(frozen=True)
class Cue:
    """Where a stream lies in the output, and how loud it is there. In the output's frames."""

    origin: int  # where the stream's first frame falls
    fade: Ramp
    gain: Ramp


class Stream:
    """Used once. A subclass supplies `_decode`; the mixer does the rest."""

    def __init__(self, request: Start) -> None:
        self.request, self.path, self.start_s = request, request.path, request.start_s
        self.gain = request.gain  # linear, and may be above 1
        self.cue: Cue | None = None  # None until it sounds, and while it waits for a slow decoder
        self.failure: str | None = None  # why the decoder stopped before the end of the file
        self.after: Stream | None = None  # the stream whose last frame this one's first is to follow
        self._fade_out_s = FADE_S
        self._retired = False
        self._released = threading.Event()
        self._thread = threading.Thread(target=self._run, name="stream", daemon=True)
        self._blocks: deque[Floats] = deque()
        self._fed = 0
        self._decoder_ended = self._is_complete = False
        self._frames: Floats = np.zeros((0, 2), np.float32)
        self._played = 0  # frames that came before `_frames`

    def start(self, news: threading.Event) -> None:
        """Start decoding. `news` is set when there is enough to play."""
        self._news = news
        self._thread.start()

    def retire(self, fade_s: float) -> None:
        self._fade_out_s, self._retired = fade_s, True

    def save_power(self) -> None:
        """Go on in whatever way costs least."""

    def release(self) -> None:
        self._released.set()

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
        gc.collect()  # PyAV's resampler holds threads in a cycle, and little else here would prompt a sweep

    def _feed(self, block: Floats) -> None:
        """Take stereo frames at RATE. Blocks while far ahead of the sound."""
        self._blocks.append(block)
        was_ready = self._fed >= _READY_FRAMES
        self._fed += len(block)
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
        if blocks := [self._blocks.popleft() for _ in range(len(self._blocks))]:
            self._frames = np.concatenate((self._frames, *blocks))

    def plan(self, first: int) -> Cue | None:
        """Return the cue that makes every change asked for from frame `first` on."""
        if self.cue is None:
            if self._retired or len(self._frames) < (1 if self._is_complete else _READY_FRAMES):
                return None
            if self.after is not None:
                if (join := self.after.end_frame) is None:
                    return None
                first = max(first, join)
            count = _FADE_FRAMES if self._played else round(self.request.fade_s * RATE)
            fade = Ramp(0.0, 1.0, first, first + count) if count else Ramp(1.0, 1.0)
            return Cue(first - self._played, fade, Ramp(self.gain, self.gain))
        fade = self.cue.fade
        if self._retired:
            fade = fade.towards(0.0, first, round(self._fade_out_s * RATE))
        return replace(self.cue, fade=fade, gain=self.cue.gain.towards(self.gain, first, _FADE_FRAMES))

    def add_to(self, mix: Floats, first: int, cue: Cue) -> None:
        """Add this stream's sound to `mix`, which begins at frame `first`."""
        frames_at = cue.origin + self._played
        begin, end = max(first, frames_at), frames_at + len(self._frames)
        count = min(end, first + len(mix)) - begin
        if count <= 0:
            return
        # Along a quarter of a sine, two streams that cross keep the loudness of one.
        fade = np.sin(np.float32(math.pi / 2) * cue.fade.gains(begin, count))
        gains = fade * cue.gain.gains(begin, count)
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

    @property
    def patience_s(self) -> float:
        """How long the mixer may sleep. Waking just as a file ends lets the next follow closely."""
        if self.cue is None:
            return math.inf
        return self.left_s if self._is_complete else self.left_s / 2
