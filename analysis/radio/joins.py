"""Parts songs that follow one another with no gap, where no library names them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np

import resources
from analysis import limits
from analysis.arrays import Floats
from analysis.audio.decoder import open_audio
from analysis.radio.join_cues import STEP_S, Outline, join_cues
from analysis.radio.types import Segment
from analysis.structure.measurements import Measurements
from analysis.structure.spectra import SpectraExtractor

SHIPPED = resources.FOLDER / "join-model.npz"
SHORTEST_SONG_STEPS = 34  # 25 s
PLACING_STEPS = 16  # on either side of a join's first estimate
_APART_STEPS = 60  # between two joins
_RATE = 11025
_PIECE = 200 * round(STEP_S * _RATE)  # samples that are measured at a time
_BLOCK_STEPS, _CONTEXT_STEPS = 900, 160


@dataclass(frozen=True)
class JoinModel:
    """Each array holds a weight for every cue, then a constant."""

    whether: Floats  # above 0 near a join
    where: Floats  # highest at the very moment

    def joins(self, outline: Outline) -> list[int]:
        """The steps at which another song begins."""
        count = len(outline.chroma)
        if count <= 2 * SHORTEST_SONG_STEPS:
            return []
        cues = cues_of(outline)
        odds, nearness = (cues @ rule[:-1] + rule[-1] for rule in (self.whether, self.where))
        for scores in (odds, nearness):
            scores[:SHORTEST_SONG_STEPS] = scores[-SHORTEST_SONG_STEPS:] = -np.inf
        found = []
        while odds[best := int(odds.argmax())] > 0:
            found.append(
                at := best
                - PLACING_STEPS
                + int(nearness[best - PLACING_STEPS : best + PLACING_STEPS].argmax())
            )
            odds[max(0, min(at, best) - _APART_STEPS) : max(at, best) + _APART_STEPS] = -np.inf
        return sorted(found)


def cues_of(outline: Outline) -> Floats:
    """Block by block, so that hours need little memory."""
    blocks = []
    for first in range(0, len(outline.chroma), _BLOCK_STEPS):
        lead = min(first, _CONTEXT_STEPS)
        cues = join_cues(outline.steps(first - lead, first + _BLOCK_STEPS + _CONTEXT_STEPS))
        blocks.append(cues[lead : lead + _BLOCK_STEPS])
    return np.vstack(blocks)


@cache
def shipped_model() -> JoinModel:
    with np.load(SHIPPED) as stored:
        return JoinModel(**stored)


def part_songs(path: Path, segments: Sequence[Segment], progress: Callable[[float], None]) -> list[Segment]:
    """Decodes the recording again, if it has unnamed music long enough to be two songs."""
    unnamed = [each for each in segments if each.label == "music" and not each.match]
    long = [each for each in unnamed if each.length > 2 * SHORTEST_SONG_STEPS * STEP_S]
    joins = {segment: shipped_model().joins(outline) for segment, outline in _outlines(path, long, progress)}
    parted = []
    for segment in segments:
        edges = (
            segment.start,
            *(segment.start + step * STEP_S for step in joins.get(segment, ())),
            segment.end,
        )
        parted += [replace(segment, start=start, end=end) for start, end in pairwise(edges)]
    return parted


def _outlines(
    path: Path, segments: Sequence[Segment], progress: Callable[[float], None]
) -> Iterator[tuple[Segment, Outline]]:
    if not segments:
        return
    with open_audio(path, keep_time=True, limit=limits.RADIO) as decoder:
        blocks, held, at = iter(decoder.blocks_at(_RATE)), np.empty(0, np.float32), 0

        def read(first: int, end: int) -> Floats:
            nonlocal held, at
            parts = [held[max(0, first - at) : end - at]]
            while at + len(held) < end and (block := next(blocks, None)) is not None:
                at, held = at + len(held), block
                if at + len(held) > first:
                    parts.append(held[max(0, first - at) : end - at])
                progress(decoder.fraction_read)
            return np.concatenate(parts)

        for segment in segments:
            first, end = round(segment.start * _RATE), round(segment.end * _RATE)
            pieces = (read(start, min(start + _PIECE, end)) for start in range(first, end, _PIECE))
            if outlines := [_outline_of(piece) for piece in pieces if len(piece) > _RATE]:
                yield segment, Outline.joined(outlines)


def _outline_of(samples: Floats) -> Outline:
    extractor = SpectraExtractor(_RATE)
    extractor.feed(np.nan_to_num(samples).clip(-100, 100))  # a damaged float file may hold anything
    return Outline.of(Measurements.of(extractor.finish()))
