"""A stream that decodes with PyAV's FFmpeg, and reads on past damage."""

import math
import sys
from collections.abc import Iterator
from itertools import takewhile

import av
import numpy as np

from analysis.arrays import Floats
from analysis.audio.clock import GAP_S, LONGEST_GAP_S, Clock
from analysis.audio.container import audio_packets, frames_of, open_container, open_unseekable, seek_before
from analysis.parts import part_at
from player.files.arriving import ArrivingFile, is_arriving
from player.sound.devices import RATE
from player.sound.stream import Stream

_RUN_UP_S = 0.25  # a lossy decoder needs some packets before its sound is right
_SETTLING_S = 0.01  # and the resampler some samples
_BLOCK_FRAMES = RATE // 4  # Python's work on a block costs more than decoding one packet


class FfmpegStream(Stream):
    def _decode(self) -> None:
        for block in self._blocks_from(self.start_s):
            self._feed(block)

    def _blocks_from(self, start_s: float) -> Iterator[Floats]:
        arriving = ArrivingFile(self.path, self._released.wait) if is_arriving(self.path) else None
        with open_unseekable(arriving) if arriving else open_container(self.path) as container:
            part = part_at(self.path)
            left = max(0, round((part.length - start_s) * RATE)) if part and part.length else sys.maxsize
            start_s += part.start if part else 0.0
            zero_s = seek_before(container, 0.0 if arriving else start_s - _RUN_UP_S)
            packets = takewhile(lambda _: not self._released.is_set(), audio_packets(container))
            frames = (frame for packet in packets for frame in frames_of(packet))
            for block in _Resampling().blocks(zero_s + start_s, frames):
                if left <= 0 or self._released.is_set():
                    return
                yield block[:left]
                left -= len(block)


class _Resampling:
    _surplus = 0  # frames still to drop, since a packet seldom begins at the target

    def blocks(self, target_s: float, frames: Iterator[av.AudioFrame]) -> Iterator[Floats]:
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
            has_gap = GAP_S < lost_s < LONGEST_GAP_S
            if shape != (shape := (frame.sample_rate, frame.format.name, frame.layout.name)) or has_gap:
                yield from self._stereo(resampler.resample(None))
                for _ in range(round(lost_s * 100) * has_gap):  # keeps later times true, as in the analysis
                    yield np.zeros((RATE // 100, 2), np.float32)
                # FFmpeg would make mono 3 dB quieter in spreading it over two channels.
                layout = "mono" if frame.layout.nb_channels == 1 else "stereo"
                resampler = av.AudioResampler("flt", layout, RATE, frame_size=_BLOCK_FRAMES)
            if padding:
                yield from self._stereo(resampler.resample(_silence_like(frame, padding)))
            frame.pts, padding = None, 0
            if resampled := resampler.resample(frame):
                yield from self._stereo(resampled)
        yield from self._stereo(resampler.resample(None))

    def _stereo(self, frames: list[av.AudioFrame]) -> Iterator[Floats]:
        for frame in frames:
            samples = frame.to_ndarray().reshape(frame.samples, -1)[self._surplus :]
            self._surplus = max(0, self._surplus - frame.samples)
            yield np.broadcast_to(np.nan_to_num(samples), (len(samples), 2))


def _silence_like(frame: av.AudioFrame, samples: int) -> av.AudioFrame:
    silence = av.AudioFrame(format=frame.format, layout=frame.layout, samples=samples)
    silence.sample_rate = frame.sample_rate
    for plane in silence.planes:
        plane.update(bytes(plane.buffer_size))
    return silence
