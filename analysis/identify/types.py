"""What every way of naming a clip returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Match:
    sound: str  # the song's key
    offset: float  # seconds: where in the song the clip begins; negative if the clip begins before it
    score: float  # from 0 to 1, higher being surer; comparable only within one method
    speed: float = 1.0  # seconds of the song in a second of the clip
    pitch: float = 0.0  # semitones above the song
