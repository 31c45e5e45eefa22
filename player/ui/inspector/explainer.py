"""Works out what the inspector shows. Slow: use it in the background."""

from dataclasses import replace
from functools import partial

from analysis.evidence import learned_evidence, paper_features
from analysis.song import Progress
from analysis.span import Span
from analysis.structure.paper import method as paper
from analysis.structure.paper.features import Features
from analysis.structure.types import Evidence
from player.jobs.analyse import Analysed
from player.jobs.runner import run_apart
from player.ui.language import tr

Panels = list[tuple[str, Evidence]]


class Explainer:
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._heard: tuple[str, Features, Span | None] | None = None  # kept while sliders move

    def panels(self, song: Analysed, settings: paper.Settings, *, compare: bool) -> Panels:
        if song.analysis.method == "paper":
            return self._paper(song, [replace(settings, filter_s=0.0)] * compare + [settings])
        boundaries = tuple(section.start for section in song.analysis.structure.sections[1:])
        evidence = run_apart(partial(learned_evidence, boundaries=boundaries), song.path, self._progress)
        return [(tr("Repeats, in any key"), evidence)] if evidence else []

    def _paper(self, song: Analysed, choices: list[paper.Settings]) -> Panels:
        if not self._heard or self._heard[0] != song.sound:
            self._heard = song.sound, *run_apart(paper_features, song.path, self._progress)
        _, features, audible = self._heard
        if audible is None:
            return []
        return [
            (tr("Filtered") if each.filter_s else tr("Unfiltered"), paper.explain(features, audible, each))
            for each in choices
        ]
