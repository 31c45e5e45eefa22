"""What the window and the sound process say to each other. The window numbers each stream and check."""

from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

FADE_S = 0.03  # the shortest, which only keeps a cut from clicking


class Source(NamedTuple):
    """A file that has been checked, and is ready for a library to play."""

    path: Path
    duration_s: float  # FFmpeg's guess, or 0.0
    needs_our_decoder: bool = False  # libVLC would not read it rightly


class Device(NamedTuple):
    key: str  # the system's own name for it, which outlasts a restart
    name: str


class Trouble(Enum):
    NO_DEVICE = auto()
    UNPLUGGED = auto()
    SERVER_GONE = auto()


class Check(NamedTuple):
    number: int
    path: Path


class Start(NamedTuple):
    number: int
    path: Path
    start_s: float
    gain: float
    fade_s: float
    needs_our_decoder: bool
    after: int | None = None  # the stream to join on to


class Retire(NamedTuple):
    number: int
    fade_s: float


class SetGain(NamedTuple):
    number: int
    gain: float


class SavePower(NamedTuple):
    number: int


class ChooseDevice(NamedTuple):
    key: str  # "" follows the system's default


class ListDevices(NamedTuple):
    pass


Request = Check | Start | Retire | SetGain | SavePower | ChooseDevice | ListDevices


class Ready(NamedTuple):
    decoder: str  # "vlc", or "qt" for PyAV


class Checked(NamedTuple):
    number: int
    result: Source | str  # the cause of failure


class Heard(NamedTuple):
    number: int
    zero_heard_at: float  # the `time.monotonic()` at which 0:00 would have been heard; it cannot go stale
    is_ending: bool


class Held(NamedTuple):
    """The stream is waiting for its decoder, or for the device."""

    number: int
    read_s: float


class Finished(NamedTuple):
    """The stream has run out or faded out."""

    number: int
    read_s: float
    failure: str | None


class Silenced(NamedTuple):
    """The process's last word."""

    trouble: Trouble
    heard_s: dict[int, float]  # how far each stream got


class Listed(NamedTuple):
    devices: list[Device]


Event = Ready | Checked | Heard | Held | Finished | Silenced | Listed
