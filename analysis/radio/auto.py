"""The default radio method's first step: where the music, the talk and the silence are."""

from array import array

import numpy as np

from analysis.arrays import Floats, Framer, Resampler
from analysis.radio.talk_features import CONTEXT_S, FRAME, HOP, RATE, Measures, measure
from analysis.radio.talk_model import shipped_model
from analysis.radio.talk_timeline import Evidence, segments_of
from analysis.radio.types import Segment

_CHUNK_S = 40  # long enough that measuring the context twice costs little
_MARGIN = CONTEXT_S * RATE + (FRAME - HOP) // 2  # samples; it centres each frame on its hop
_LOUDEST = 100.0  # a damaged float file may hold anything, and its square must stay finite


class Meter:
    """Measures a stream chunk by chunk. The result does not depend on how the stream was cut up."""

    def __init__(self, rate: int) -> None:
        self._resampler = Resampler(rate, RATE)
        self._chunks = Framer(_CHUNK_S * RATE + 2 * _MARGIN, _CHUNK_S * RATE, lead=_MARGIN)
        self._waiting: list[Floats] = []
        self._waiting_count = 0

    def feed(self, samples: Floats) -> list[Measures]:
        self._waiting.append(self._resampler.feed(np.ascontiguousarray(samples, np.float32)))
        self._waiting_count += len(self._waiting[-1])
        return self._measure_waiting() if self._waiting_count >= _CHUNK_S * RATE // 4 else []

    def flush(self) -> list[Measures]:
        """The last chunk is filled up with silence."""
        self._waiting.append(self._resampler.flush())
        return [*self._measure_waiting(), *map(_measure_chunk, self._chunks.flush())]

    def _measure_waiting(self) -> list[Measures]:
        samples = np.concatenate(self._waiting).clip(-_LOUDEST, _LOUDEST)
        samples[np.isnan(samples)] = 0
        self._waiting, self._waiting_count = [], 0
        return [_measure_chunk(chunk) for chunk in self._chunks.feed(samples)]


def _measure_chunk(samples: Floats) -> Measures:
    return measure(Framer(FRAME, HOP).feed(samples))


class Classifier:
    """Takes a recording in mono blocks, and keeps 22 numbers for each second: 8 MB for a day."""

    def __init__(self, rate: int) -> None:
        self._meter = Meter(rate)
        self._model = shipped_model()
        self._rules, self._edge, self._power = array("f"), array("f"), array("f")

    def feed(self, samples: Floats) -> None:
        self._keep(self._meter.feed(samples))

    def finish(self, duration: float) -> list[Segment]:
        """Return segments that cover 0 to `duration` seconds, in order."""
        return segments_of(self.evidence(), duration)

    def evidence(self) -> Evidence:
        """End the stream, and return what was kept of it."""
        self._keep(self._meter.flush())
        rules, edge, power = (
            np.frombuffer(kept, np.float32) for kept in (self._rules, self._edge, self._power)
        )
        return Evidence(rules[::2], rules[1::2], edge, power)

    def _keep(self, chunks: list[Measures]) -> None:
        for measures in chunks:
            values = (*self._model.odds(measures), measures.power)
            for kept, new in zip((self._rules, self._edge, self._power), values, strict=True):
                kept.frombytes(new.astype(np.float32).tobytes())
