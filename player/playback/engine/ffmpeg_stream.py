"""A stream that decodes with PyAV's FFmpeg, and reads on past damage."""

import math
import sys
from collections.abc import Iterator

import av
import numpy as np
from av.container import InputContainer

from analysis.audio.clock import GAP_S, LONGEST_GAP_S, Clock
from analysis.audio.container import audio_packets, frames_of, open_container, open_unseekable, seek_before
from analysis.parts import part_at
from player.files.arriving import ArrivingFile, is_arriving
from player.playback.engine.output import RATE
from player.playback.engine.stream import Stream

_RUN_UP_S = 0.25  # a lossy decoder needs some packets before its sound is right
_SETTLING_S = 0.01  # and the resampler some samples


class FfmpegStream(Stream):
    _surplus = 0  # frames still to drop, since a packet seldom begins at the target
    _left = sys.maxsize  # frames until the end of a cue sheet's track

    def _decode(self) -> None:
        arriving = ArrivingFile(self.path, self._released.wait) if is_arriving(self.path) else None
        with open_unseekable(arriving) if arriving else open_container(self.path) as container:
            part = part_at(self.path)
            start_s = self.start_s + (part.start if part else 0.0)
            if part and part.length:
                self._left = max(0, round((part.length - self.start_s) * RATE))
            zero_s = seek_before(container, 0.0 if arriving else start_s - _RUN_UP_S)
            self._feed_from(zero_s + start_s, self._decoded(container))

    def _decoded(self, container: InputContainer) -> Iterator[av.AudioFrame]:
        for packet in audio_packets(container):
            if self._released.is_set() or self._left <= 0:
                return
            yield from frames_of(packet)

    def _feed_from(self, target_s: float, frames: Iterator[av.AudioFrame]) -> None:
        resampler, shape = av.AudioResampler(), None
        clock, padding = Clock(), 0
        for frame in frames:
            lost_s = clock.count(frame.time, length_s := frame.samples / frame.sample_rate)
            if shape is None:  # a seek leaves only the timestamps to go by
                early_s = target_s - ((clock.expected_s or clock.now_s) - length_s)
                if early_s >= length_s + _SETTLING_S:
                    continue
                # Silence before it puts the target on a sample of both rates, so that tracks join exactly.
                early = max(0, round(early_s * frame.sample_rate))
                padding = -early % (frame.sample_rate // math.gcd(frame.sample_rate, RATE))
                self._surplus, lost_s = round((early + padding) * RATE / frame.sample_rate), -early_s
            self._feed_silence(lost_s)
            if shape != (shape := (frame.sample_rate, frame.format.name, frame.layout.name)):
                # FFmpeg would make mono 3 dB quieter in spreading it over two channels.
                layout = "mono" if frame.layout.nb_channels == 1 else "stereo"
                resampler = av.AudioResampler("flt", layout, RATE)
            if padding:
                self._feed_resampled(resampler.resample(_silence_like(frame, padding)))
            frame.pts, padding = None, 0
            self._feed_resampled(resampler.resample(frame))
        if shape is not None:
            self._feed_resampled(resampler.resample(None))

    def _feed_silence(self, seconds: float) -> None:
        """It keeps later times true, as in the analysis."""
        for _ in range(round(seconds * 100) if GAP_S < seconds < LONGEST_GAP_S else 0):
            if not self._released.is_set():
                self._feed(np.zeros((RATE // 100, 2), np.float32).tobytes())

    def _feed_resampled(self, frames: list[av.AudioFrame]) -> None:
        for frame in frames:
            samples = frame.to_ndarray().reshape(frame.samples, -1)[self._surplus :][: self._left]
            self._left -= len(samples)
            self._surplus = max(0, self._surplus - frame.samples)
            self._feed(np.broadcast_to(samples, (len(samples), 2)).tobytes())


def _silence_like(frame: av.AudioFrame, samples: int) -> av.AudioFrame:
    silence = av.AudioFrame(format=frame.format, layout=frame.layout, samples=samples)
    silence.sample_rate = frame.sample_rate
    for plane in silence.planes:
        plane.update(bytes(plane.buffer_size))
    return silence
