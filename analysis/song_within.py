"""Analyses one song inside a longer recording."""

from pathlib import Path

from analysis.audio.excerpt import read_excerpt
from analysis.levels import LevelMeter
from analysis.song import Hearing, SongAnalysis, conclude
from analysis.span import Span
from analysis.start.edges import find_music
from analysis.structure import auto
from analysis.structure.spectra import SpectraExtractor
from analysis.structure.types import delayed

LONGEST_S = 600.0  # the span is held in memory


def analyse_within(path: Path, span: Span, duration: float) -> SongAnalysis:
    """Times are the recording's, whose length is `duration`. Sections and waveform cover only `span`."""
    excerpt = read_excerpt(path, span)
    samples = excerpt.samples.mean(0)
    extractor, meter = SpectraExtractor(excerpt.rate), LevelMeter(excerpt.rate)
    for first in range(0, len(samples), 4 * excerpt.rate):
        extractor.feed(block := samples[first : first + 4 * excerpt.rate])
        meter.feed(block)
    levels = meter.finish()
    hearing = Hearing(extractor.finish(), levels, len(samples) / excerpt.rate, find_music(levels))
    alone = conclude("auto", hearing, auto.find_structure)
    return SongAnalysis("auto", duration, None, delayed(alone.structure, span.start), alone.waveform)
