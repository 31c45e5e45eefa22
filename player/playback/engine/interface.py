"""What the rest of the player may ask of a playback engine."""

from enum import Enum, auto
from pathlib import Path

from PySide6.QtCore import QObject, Signal


class State(Enum):
    STOPPED = auto()
    PLAYING = auto()
    PAUSED = auto()


class Engine(QObject):
    """Plays one local file at a time. Calls return at once, and signals come on the caller's thread."""

    device = ""  # as given to `choose_device`

    state_changed = Signal(State)
    ended = Signal()  # the file played to its end; the state is already STOPPED
    advanced = Signal()  # in place of `ended`: the file from `set_next` has taken over, and is playing
    failed = Signal(str)  # the cause, without the path; the state is already STOPPED
    interrupted = Signal(object)  # the Trouble that leaves nowhere to play; the state is already PAUSED
    devices_listed = Signal(list)  # of Devices, in answer to `list_devices`

    def load(self, path: Path, *, start_s: float = 0.0, playing: bool = True, gain: float = 1.0) -> None:
        """Replace the current file, and play it from `start_s` or wait there, paused.

        `gain` is the file's own linear gain, which may be above 1. The volume multiplies it.
        """
        raise NotImplementedError

    def set_next(self, path: Path | None, gain: float = 1.0) -> None:
        """Name the file to join on to the current one. It is forgotten once it has taken over."""
        raise NotImplementedError

    def cross_to_next(self, fade_s: float) -> None:
        """Fade into the file from `set_next` now, if it is ready. `advanced` is emitted at once."""
        raise NotImplementedError

    def choose_device(self, key: str) -> None:
        """Play on this device whenever it is there. "" follows the system's default."""
        raise NotImplementedError

    def set_unattended(self, is_unattended: bool) -> None:
        """Nobody is looking at the window, so the battery comes first."""

    def list_devices(self) -> None:
        raise NotImplementedError

    def set_track_gain(self, gain: float) -> None:
        """Change the `gain` that the current file was loaded with."""
        raise NotImplementedError

    def play(self) -> None:
        """Play from `position_s`. After the end, with no seek since, play from the beginning."""
        raise NotImplementedError

    def pause(self) -> None:
        raise NotImplementedError

    def soften(self, fade_s: float) -> None:
        """Make the next fade out, and the next fade in, this long."""
        raise NotImplementedError

    def stop(self) -> None:
        """Fall silent and go back to the beginning."""
        raise NotImplementedError

    def seek(self, position_s: float) -> None:
        """Move to a position. Works in every state, and never changes the state."""
        raise NotImplementedError

    def set_volume(self, gain: float) -> None:
        """Set the linear amplitude, from 0 to 1."""
        raise NotImplementedError

    def close(self) -> None:
        """Release the file and the sound device for good."""
        raise NotImplementedError

    @property
    def state(self) -> State:
        raise NotImplementedError

    @property
    def position_s(self) -> float:
        """Smooth, never stepping back except on a seek, and equal to the target straight after one."""
        raise NotImplementedError

    @property
    def duration_s(self) -> float:
        """The engine's guess, which is poor for a VBR MP3 with no header. 0.0 if unknown."""
        raise NotImplementedError
