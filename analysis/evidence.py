"""What the inspector needs from a file. Both decode it, so they belong in a worker."""

from pathlib import Path

from analysis.song import hear
from analysis.span import Span
from analysis.structure import auto
from analysis.structure.paper.features import FeatureExtractor, Features
from analysis.structure.spectra import SpectraExtractor
from analysis.structure.types import Evidence


def learned_evidence(path: Path, boundaries: tuple[float, ...]) -> Evidence | None:
    hearing = hear(path, SpectraExtractor)
    return auto.explain(hearing.features, hearing.audible, boundaries) if hearing.audible else None


def paper_features(path: Path) -> tuple[Features, Span | None]:
    hearing = hear(path, FeatureExtractor)
    return hearing.features, hearing.audible
