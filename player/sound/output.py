"""The stream to the sound device. What it has not yet read can be rewritten."""

import threading
import time
from collections.abc import Callable

from analysis.arrays import Floats
from player.sound.devices import RATE, FoundDevice, SoundError, SoundSystem
from player.sound.messages import Trouble

_FRAME_BYTES = 8
_WATCH_S = 1.0  # between looks at the list of devices
_MOST_EARLY_S = 0.25
_FASTEST_CLOCK = 1.002  # no real device's runs further from the system's


class Output:
    """Plays between `start` and `stop`, on the device that is wanted at each moment."""

    def __init__(self) -> None:
        self.head = 0  # the first frame that the device has not read
        self.read_at = 0.0  # the `time.monotonic()` of its last reading
        self.trouble: Trouble | None = None
        self._chosen, self._due_at = "", 0.0
        self._stop_device: Callable[[], None] = lambda: None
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
                # Trouble leaves it playing, since closing it then can hang, or abort.
                self._stop_device = system.play(device, self._read_at_pace if system.is_alsa else self._read)
                device = self._next_wanted(system, device)
                self._stop_device()
            self._stop_device = lambda: None  # which lets the sound server go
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

    def _read(self, count: int) -> memoryview:
        with self._lock:
            size = count * _FRAME_BYTES
            block, self._unread = self._unread[:size], self._unread[size:]
            self.head, self.read_at = self.head + count, time.monotonic()
        return block

    def _read_at_pace(self, count: int) -> memoryview:
        """Some of ALSA's devices, such as `file`, take all that they are given at once."""
        self._due_at = max(self._due_at, time.monotonic()) + count / RATE / _FASTEST_CLOCK
        time.sleep(max(0.0, self._due_at - time.monotonic() - _MOST_EARLY_S))
        return self._read(count)
