"""All that the library keeps about a song, from one decode."""

from pathlib import Path

from analysis.arrays import Floats
from analysis.identify.fingerprint import Fingerprint, Fingerprinter
from analysis.song import Hearing, SongAnalysis, conclude, hear
from analysis.structure import auto
from analysis.structure.spectra import Spectra, SpectraExtractor


class _Both:
    def __init__(self, rate: int) -> None:
        self._spectra, self._fingerprinter = SpectraExtractor(rate), Fingerprinter(rate)

    def feed(self, samples: Floats) -> None:
        self._spectra.feed(samples)
        self._fingerprinter.feed(samples)

    def finish(self) -> tuple[Spectra, Fingerprint]:
        return self._spectra.finish(), self._fingerprinter.finish()


def analyse_and_fingerprint(path: Path, *, analyse: bool) -> tuple[SongAnalysis | None, Fingerprint]:
    """Without `analyse`, only the fingerprint is made."""
    if not analyse:
        return None, hear(path, Fingerprinter).features
    both = hear(path, _Both)
    spectra, fingerprint = both.features
    hearing = Hearing(spectra, both.levels, both.duration, both.music)
    return conclude("auto", hearing, auto.find_structure), fingerprint
