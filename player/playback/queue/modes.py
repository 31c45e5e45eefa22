"""How the queue is played: its order, and how loud."""

import math
from typing import Literal

from PySide6.QtCore import QObject, Signal

from player.files.tags import Tags

Repeat = Literal["off", "all", "one"]
ReplayGain = Literal["off", "track", "album"]

_GAIN_LIMIT_DB = 60.0  # beyond this, a tag is damaged


class Modes(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.shuffle = False
        self.repeat: Repeat = "off"
        self.replay_gain: ReplayGain = "track"
        self.volume = 1.0  # the slider's position, 0 to 1
        self.muted = False

    @property
    def amplitude(self) -> float:
        """The cube makes equal steps of the slider sound about equal."""
        return 0.0 if self.muted else self.volume**3

    def set_shuffle(self, shuffle: bool) -> None:
        self._set("shuffle", bool(shuffle))

    def set_repeat(self, repeat: Repeat) -> None:
        self._set("repeat", repeat)

    def set_replay_gain(self, replay_gain: ReplayGain) -> None:
        self._set("replay_gain", replay_gain)

    def set_volume(self, volume: float) -> None:
        if not math.isnan(volume):
            self._set("volume", min(1.0, max(0.0, float(volume))))

    def set_muted(self, muted: bool) -> None:
        self._set("muted", bool(muted))

    def _set(self, mode: str, value: object) -> None:
        if getattr(self, mode) != value:
            setattr(self, mode, value)
            self.changed.emit()


def levelling_gain(tags: Tags, mode: ReplayGain) -> float:
    """ReplayGain's linear gain, as far as the peak allows. Either tag stands in for the other."""
    choices = {
        "off": (),
        "track": (tags.track_gain_db, tags.album_gain_db),
        "album": (tags.album_gain_db, tags.track_gain_db),
    }[mode]
    gain_db = next((db for db in choices if db is not None and abs(db) <= _GAIN_LIMIT_DB), None)
    if gain_db is None:
        return 1.0
    # One limit for a whole album, or its level would step from track to track.
    peak = tags.album_peak if mode == "album" and gain_db == tags.album_gain_db else tags.peak
    peak = peak if peak and 0 < peak < 10 else 1.0  # an unknown peak may be at full scale
    return min(math.pow(10, gain_db / 20), 1 / peak)
