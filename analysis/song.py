"""Analyses a song: one decode feeds the waveform, the start point and the structure."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Generic, Protocol, TypeVar

from analysis import limits
from analysis.arrays import Floats
from analysis.audio.decoder import open_audio
from analysis.levels import LevelMeter, Levels, waveform
from analysis.span import Span
from analysis.start.edges import find_music
from analysis.structure import auto, spectra
from analysis.structure.model import shipped_digest
from analysis.structure.paper import features as paper_features
from analysis.structure.paper import method as paper
from analysis.structure.types import SILENT, Section, Structure, group_name, with_silence

Progress = Callable[[float], None]  # told the fraction done; may raise Cancelled
Features = TypeVar("Features", covariant=True)

_PIPELINE_VERSION = 4  # raise it when decoding, levels or the start point change what is stored
_SHORTEST_SILENCE_S = 0.5  # a shorter lead-in or tail is part of the section beside it
_EXCERPT_S = (25.0, 35.0)  # shops' samples last 30 s
_EXCERPT = "This is as short as a shop's excerpt, so it is played whole and not divided into sections."


class Extractor(Protocol[Features]):
    def feed(self, samples: Floats) -> None: ...

    def finish(self) -> Features: ...


@dataclass(frozen=True)
class Hearing(Generic[Features]):
    """All that one pass over a file leaves behind."""

    features: Features
    levels: Levels
    duration: float
    music: Span | None

    @property
    def audible(self) -> Span | None:
        """The part to divide into sections."""
        if self.music is None:
            return None
        start = self.music.start if self.music.start >= _SHORTEST_SILENCE_S else 0.0
        end = self.music.end if self.duration - self.music.end >= _SHORTEST_SILENCE_S else self.duration
        return Span(start, end)


@dataclass(frozen=True)
class SongAnalysis:
    method: str
    duration: float
    music: Span | None  # None when there is no sound
    structure: Structure
    waveform: bytes  # see levels.waveform


def version_of(method: str) -> str:
    """Names what `analyse_song` does today; a result stored under another version is out of date."""
    own = paper.VERSION if method == "paper" else f"{auto.VERSION}.{shipped_digest()}"
    return f"{_PIPELINE_VERSION}.{own}"


def hear(
    path: Path, make_extractor: Callable[[int], Extractor[Features]], progress: Progress | None = None
) -> Hearing[Features]:
    with open_audio(path, limit=limits.SONG) as decoder:
        for number, block in enumerate(decoder.blocks()):
            if not number:  # the rate is known only now
                extractor, meter = make_extractor(decoder.rate), LevelMeter(decoder.rate)
            extractor.feed(block)
            meter.feed(block)
            if progress:
                progress(decoder.fraction_read)
    levels = meter.finish()
    return Hearing(extractor.finish(), levels, decoder.seconds_read, find_music(levels))


def analyse_song(path: Path, method: str = "auto", progress: Progress | None = None) -> SongAnalysis:
    """Raise FileError when the file yields no audio."""
    if method == "paper":
        chroma_alone = partial(paper_features.FeatureExtractor, mfcc=False)
        return conclude(method, hear(path, chroma_alone, progress), paper.find_structure)
    return conclude(method, hear(path, spectra.SpectraExtractor, progress), auto.find_structure)


def conclude(
    method: str, hearing: Hearing[Features], find_structure: Callable[[Features, Span], Structure]
) -> SongAnalysis:
    structure = find_structure(hearing.features, hearing.audible) if hearing.audible else SILENT
    if (span := hearing.audible) and _EXCERPT_S[0] <= hearing.duration <= _EXCERPT_S[1]:
        whole = Section(span.start, span.end, "other", group_name(0), role="excerpt")
        structure = replace(structure, sections=(whole,), climax=span, note=_EXCERPT)
    structure = with_silence(structure, Span(0.0, hearing.duration))
    return SongAnalysis(method, hearing.duration, hearing.music, structure, waveform(hearing.levels))
