"""Playback through Qt Multimedia and PyAV, which need no libVLC."""

from pathlib import Path

from player.playback.deck import Deck
from player.playback.deck_engine import DeckEngine
from player.playback.ffmpeg_deck import FfmpegDeck


class QtEngine(DeckEngine):
    name = "qt"

    def _new_deck(self, path: Path, start_s: float, gain: float) -> Deck:
        return FfmpegDeck(path, start_s, gain)
