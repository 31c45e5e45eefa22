"""Reads spans of a long recording in one pass, as packets or samples."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import cast

import av
import numpy as np
import soxr
from av.container import InputContainer

from analysis.arrays import Floats
from analysis.audio.clock import Clock
from analysis.audio.container import frames_of, open_container, timed_packets
from analysis.audio.excerpt import Excerpt, no_audio
from analysis.audio.samples import stereo_of

_REMEMBERED_S = 2.0  # a span may begin a little before the last one ended
_REPORT_EVERY_S = 5.0  # of sound
_BLOCK_S = 2.0


@dataclass(frozen=True)
class Piece:
    """A decoded frame and its packet. Of the frames of one packet, only the first has the data."""

    start: float
    end: float
    data: bytes
    frame: av.AudioFrame
    copyable: bool  # the set-up of the reader's stream decodes it

    @property
    def shape(self) -> tuple[int, str, str]:
        return self.frame.sample_rate, self.frame.format.name, self.frame.layout.name


class SpanReader:
    """Every packet is decoded: nothing else tells the time after damage. Going back starts a new pass."""

    def __init__(self, path: Path, report: Callable[[float], None]) -> None:
        """report: told the seconds reached, now and then."""
        self._path, self._report = path, report
        self._opened = ExitStack()
        self._forgotten_s = 0.0  # what lies before this needs a new pass
        self._rewind()

    @property
    def reached_s(self) -> float:
        return self._recent[-1].end if self._recent else 0.0

    def close(self) -> None:
        self._opened.close()

    def pieces(self, start: float, end: float) -> Iterator[Piece]:
        """Those that overlap the span. Raises FileError when there are none."""
        if max(0.0, start) < self._forgotten_s:
            self._rewind()
        found = [piece for piece in self._recent if piece.end > start and piece.start < end]
        yield from found
        any_found = bool(found)
        while self.reached_s < end and (piece := next(self._source, None)):
            while self._recent and self._recent[0].end < self.reached_s - _REMEMBERED_S:
                self._forgotten_s = self._recent.popleft().end
            self._recent.append(piece)
            if piece.end > start and piece.start < end:
                any_found = True
                yield piece
        if not any_found:
            raise no_audio(self._path, max(0, start), end)

    def excerpts(self, start: float, end: float) -> Iterator[Excerpt]:
        """The span in short blocks of one rate and channel count. What damage took stays silent."""
        like: Excerpt | None = None
        written = 0  # samples
        for time_s, samples, rate, size in self._blocks(start, end):
            if like is None:
                codec = self.stream.codec_context
                deep = codec.codec.lossless and not codec.codec.lossy and codec.format.bits > 16
                like = Excerpt(samples, rate, 24 if deep else 16, 8 * size * rate // samples.shape[1])
            channels = len(like.samples)
            if rate != like.rate:
                samples = soxr.resample(samples.T, rate, like.rate).T
            if len(samples) != channels:
                samples = np.tile(samples.mean(axis=0), (channels, 1))
            first = round((time_s - start) * like.rate)
            while written < first:
                count = min(first - written, like.rate)
                written += count
                yield replace(like, samples=np.zeros((channels, count), np.float32))
            samples = samples[:, written - first : round((end - start) * like.rate) - first]
            written += samples.shape[1]
            yield replace(like, samples=samples)
        if like and self.reached_s >= end:  # the span ends inside a damaged stretch
            for first in range(written, total := round((end - start) * like.rate), like.rate):
                shape = (len(like.samples), min(like.rate, total - first))
                yield replace(like, samples=np.zeros(shape, np.float32))

    def _blocks(self, start: float, end: float) -> Iterator[tuple[float, Floats, int, int]]:
        """Yield (start, samples, rate, compressed bytes) for short runs of pieces with no gap."""
        lost_s, reached_s = 0.0, start

        def run_of(piece: Piece) -> tuple[object, ...]:
            nonlocal lost_s, reached_s
            lost_s, reached_s = lost_s + piece.start - reached_s, piece.end
            return piece.shape, round(lost_s, 3), (piece.end - start) // _BLOCK_S

        for _, group in groupby(self.pieces(start, end), run_of):
            run, fifo = list(group), av.AudioFifo()
            for frame in (piece.frame for piece in run):
                frame.pts = None  # the FIFO refuses timestamps that are not exactly continuous
                fifo.write(frame)
            yield run[0].start, stereo_of(fifo), run[0].shape[0], sum(len(piece.data) for piece in run)

    def _rewind(self) -> None:
        self.close()
        container = self._opened.enter_context(open_container(self._path))
        self.stream = container.streams.audio[0]
        self._recent: deque[Piece] = deque()
        self._forgotten_s = 0.0
        self._source: Iterator[Piece] = self._read(container)

    def _read(self, container: InputContainer) -> Iterator[Piece]:
        setup = self.stream.codec_context.extradata
        clock, reported_s = Clock(), 0.0
        link, copyable = self.stream, True
        for packet in timed_packets(container):
            if packet.stream is not link:  # in a chained Ogg file, each link has its own code books
                link = cast("av.AudioStream", packet.stream)
                copyable = link.codec_context.extradata == setup
            frames = frames_of(packet)
            for frame in frames:
                clock.count(frame.time, length_s := frame.samples / frame.sample_rate)
                data = bytes(packet) if frame is frames[0] else b""
                yield Piece(clock.now_s - length_s, clock.now_s, data, frame, copyable)
            if clock.now_s - reported_s >= _REPORT_EVERY_S:
                self._report(reported_s := clock.now_s)
