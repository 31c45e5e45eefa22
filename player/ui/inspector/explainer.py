"""Works out what the inspector shows. Slow: use it in the background."""

from dataclasses import replace

from analysis.song import Hearing, Progress, hear
from analysis.structure import auto, spectra
from analysis.structure.paper import features as paper_features
from analysis.structure.paper import method as paper
from analysis.structure.types import Evidence
from player.jobs.analyse import Analysed
from player.ui.language import tr

Panels = list[tuple[str, Evidence]]


class Explainer:
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._heard: tuple[str, Hearing[paper_features.Features]] | None = None  # kept while sliders move

    def panels(self, song: Analysed, settings: paper.Settings, *, compare: bool) -> Panels:
        if song.analysis.method == "paper":
            return self._paper(song, [replace(settings, filter_s=0.0)] * compare + [settings])
        hearing = hear(song.path, spectra.SpectraExtractor, self._progress)
        boundaries = tuple(section.start for section in song.analysis.structure.sections[1:])
        evidence = hearing.audible and auto.explain(hearing.features, hearing.audible, boundaries)
        return [(tr("Repeats, in any key"), evidence)] if evidence else []

    def _paper(self, song: Analysed, choices: list[paper.Settings]) -> Panels:
        if not self._heard or self._heard[0] != song.sound:
            self._heard = song.sound, hear(song.path, paper_features.FeatureExtractor, self._progress)
        features, audible = self._heard[1].features, self._heard[1].audible
        if audible is None:
            return []
        return [
            (tr("Filtered") if each.filter_s else tr("Unfiltered"), paper.explain(features, audible, each))
            for each in choices
        ]
