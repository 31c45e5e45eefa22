"""The stream to the sound device. What it has not yet read can be rewritten."""

import threading
import time
from collections.abc import Generator

import miniaudio

from analysis.arrays import Floats
from player.sound.devices import FoundDevice, SoundError, SoundSystem, quietly
from player.sound.messages import Trouble

RATE = 48000  # Hz; a frame is two float32 samples
LATENCY_S = 0.1  # from `head` to the ear, about
_FRAME_BYTES = 8
_PERIODS = 3
_WATCH_S = 1.0  # between looks at the list of devices
_MOST_EARLY_S = 0.25
_FASTEST_CLOCK = 1.002  # no real device's runs further from the system's


class Output:
    """Plays between `start` and `stop`, on the device that is wanted at each moment."""

    def __init__(self) -> None:
        self.head = 0  # the first frame that the device has not read
        self.read_at = 0.0  # the `time.monotonic()` of its last reading
        self.trouble: Trouble | None = None
        self._chosen = ""
        self._unread = memoryview(b"")
        self._lock, self._look = threading.Lock(), threading.Event()
        self._keeper: threading.Thread | None = None
        self._is_wanted = False

    def choose(self, key: str) -> None:
        self._chosen = key
        self._look.set()

    def start(self, news: threading.Event) -> None:
        """`news` is set when there is `trouble`."""
        self._is_wanted, self.read_at = True, time.monotonic()
        self._keeper = threading.Thread(target=self._keep_device, args=(news,), daemon=True)
        self._keeper.start()

    def stop(self, within_s: float) -> bool:
        self._is_wanted = False
        self._look.set()
        assert self._keeper
        self._keeper.join(within_s)
        return not self._keeper.is_alive()

    def write(self, first: int, frames: Floats) -> bool:
        """Replace all that is unread, unless the head has left `first` meanwhile."""
        with self._lock:
            if self.head == first:
                self._unread = frames.data.cast("B")
            return self.head == first

    def _keep_device(self, news: threading.Event) -> None:
        """On its own thread, since a sound server that hangs keeps every caller waiting."""
        try:
            system = SoundSystem()
            device = system.wanted(self._chosen)
            while self._is_wanted:
                # Both are kept, since trouble must not close them: that can hang, or abort.
                self._opened = system, (playback := self._open(system, device))
                device = self._next_wanted(system, device)
                playback.close()
            del self._opened
        except SoundError as error:
            self.trouble = error.trouble
            news.set()

    def _next_wanted(self, system: SoundSystem, playing: FoundDevice) -> FoundDevice:
        """Return once another device is wanted, or none."""
        while self._is_wanted:
            self._look.wait(_WATCH_S)
            self._look.clear()
            if (wanted := system.wanted(self._chosen, playing)).key != playing.key:
                return wanted
        return playing

    def _open(self, system: SoundSystem, device: FoundDevice) -> miniaudio.PlaybackDevice:
        # PulseAudio's whole buffer is one period. Elsewhere it is all of them.
        periods = 1 if system.backend is miniaudio.Backend.PULSEAUDIO else _PERIODS
        reader = self._read(is_paced=system.is_alsa)
        next(reader)
        try:
            with quietly():
                playback = miniaudio.PlaybackDevice(
                    miniaudio.SampleFormat.FLOAT32,
                    nchannels=2,
                    sample_rate=RATE,
                    buffersize_msec=round(1000 * LATENCY_S / periods),
                    # By name, or the system would move the sound to the speakers when it is unplugged.
                    device_id=device.handle,
                    callback_periods=_PERIODS,
                    backends=[system.backend],
                    app_name="Climax Player",
                )
                playback.start(reader)
        except miniaudio.MiniaudioError as error:
            raise SoundError(Trouble.NO_DEVICE) from error
        return playback

    def _read(self, *, is_paced: bool) -> Generator[memoryview, int, None]:
        """Is sent each count of frames that the device asks for. It fills a short answer with silence."""
        block, due_at = memoryview(b""), 0.0
        while True:
            count = yield block
            if is_paced:  # some of ALSA's devices, such as `file`, take all that they are given at once
                due_at = max(due_at, time.monotonic()) + count / RATE / _FASTEST_CLOCK
                time.sleep(max(0.0, due_at - time.monotonic() - _MOST_EARLY_S))
            with self._lock:
                size = count * _FRAME_BYTES
                block, self._unread = self._unread[:size], self._unread[size:]
                self.head, self.read_at = self.head + count, time.monotonic()
