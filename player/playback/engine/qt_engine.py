"""Playback through Qt Multimedia and PyAV, which need no libVLC."""

from pathlib import Path

from player.playback.engine.ffmpeg_stream import FfmpegStream
from player.playback.engine.mixing_engine import MixingEngine
from player.playback.engine.stream import Stream


class QtEngine(MixingEngine):
    name = "qt"

    def _new_stream(self, path: Path, start_s: float, gain: float) -> Stream:
        return FfmpegStream(path, start_s, gain)
