"""Score the paper's method on a folder of songs, each with a `.lab` file of its choruses beside it.

python -m benchmarks.accuracy.paper_method FOLDER            the shipped settings, then one change at a time
python -m benchmarks.accuracy.paper_method FOLDER --search   repeat the search, with cross-validation
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path
from typing import get_args

import numpy as np

from analysis.audio.decoder import open_audio
from analysis.errors import FileError
from analysis.span import Span
from analysis.structure.paper import method as paper
from analysis.structure.paper.clusters import Linkage
from analysis.structure.paper.features import FRAME_S, FeatureExtractor, Features
from analysis.structure.paper.method import DEFAULT_SETTINGS, Settings
from analysis.structure.types import Section, Structure
from corpus.scoring import LabelledSpan, Scores, mean_scores, read_labels, score_song

FRONT_ENDS = (Settings("chroma", level_chroma=True), Settings("chroma", level_chroma=False), Settings("mfcc"))
FILTERS_S = (0.0, 1.0, 2.0, 4.0, 6.0)
PEAK_THRESHOLDS = (0.5, 1.0, 1.5, 2.0)
LIKENESS_THRESHOLDS = (0.1, 0.25, 0.5, 0.75, 1.0)
COLUMNS = ("chorus_f", "jump_f", "climax_hit", "climax_error_s", "climax_on_chorus")
_SILENT_POWER = 1e-6  # of the loudest frame's


@dataclass(frozen=True)
class Song:
    features: Features
    audible: Span
    labels: list[LabelledSpan]

    def score(self, structure: Structure) -> Scores:
        result = {
            "choruses": [asdict(chorus) for chorus in structure.choruses],
            "climax": asdict(structure.climax) if structure.climax else None,
        }
        return score_song(result, self.labels)


def load_songs(folder: Path) -> Iterator[Song]:
    """Yield each recording in the folder that has a labelled chorus."""
    for path in sorted(folder.iterdir()):
        if path.suffix == ".lab" or not path.with_suffix(".lab").is_file():
            continue
        labels = read_labels(path.with_suffix(".lab"))
        if any(label.name == "chorus" for label in labels):
            features = extract(path)
            power = features.chroma.sum(axis=1)
            audible = np.flatnonzero(power >= _SILENT_POWER * power.max())
            yield Song(features, Span(int(audible[0]) * FRAME_S, int(audible[-1] + 1) * FRAME_S), labels)


def extract(path: Path) -> Features:
    with open_audio(path) as decoder:
        blocks = decoder.blocks()
        first = next(blocks)  # the rate is known only after it
        extractor = FeatureExtractor(decoder.rate)
        extractor.feed(first)
        for block in blocks:
            extractor.feed(block)
    return extractor.finish()


def print_header(title: str) -> None:
    print(f"\n| {title} | {' | '.join(COLUMNS)} |\n|{' --- |' * (len(COLUMNS) + 1)}")


def print_row(name: str, scores: Sequence[Scores]) -> None:
    means = mean_scores(scores)
    cells = [
        f"{means[column]:.1f}" if column.endswith("_s") else f"{means[column]:.2f}" for column in COLUMNS
    ]
    print(f"| {name} | {' | '.join(cells)} |")


def compare(songs: Sequence[Song]) -> None:
    def print_settings(name: str, settings: Settings) -> None:
        print_row(
            name, [song.score(paper.find_structure(song.features, song.audible, settings)) for song in songs]
        )

    shipped = DEFAULT_SETTINGS
    print_header("Feature, filter")
    for settings, filter_s in product((Settings("chroma"), Settings("mfcc")), FILTERS_S):
        print_settings(f"{settings.feature}, {filter_s:g} s", replace(settings, filter_s=filter_s))

    print_header("One change")
    print_settings("none", shipped)
    for threshold in PEAK_THRESHOLDS:
        if threshold != shipped.peak_threshold:
            print_settings(f"peak threshold {threshold:g}", replace(shipped, peak_threshold=threshold))
    for threshold in LIKENESS_THRESHOLDS:
        if threshold != shipped.likeness_threshold:
            print_settings(
                f"likeness threshold {threshold:g}", replace(shipped, likeness_threshold=threshold)
            )
    for linkage in get_args(Linkage):
        if linkage != shipped.linkage:
            print_settings(f"{linkage} linkage", replace(shipped, linkage=linkage))
    other_frames = "unfiltered" if shipped.model_filtered else "filtered"
    print_settings(
        f"Gaussians of {other_frames} frames", replace(shipped, model_filtered=not shipped.model_filtered)
    )
    print_settings("chroma frames scaled to length 1", replace(shipped, level_chroma=True))
    print_settings("causal filter, as printed", replace(shipped, centred_filter=False))
    for threshold in (shipped.likeness_threshold, 1.0):
        as_printed = replace(shipped, drop="unlike", likeness_threshold=threshold)
        print_settings(f"exclusion as printed, at {threshold:g}", as_printed)
    everything = [Section(song.audible.start, song.audible.end, "chorus", "A") for song in songs]
    print_row(
        "no method: all chorus, climax at 0:30",
        [
            song.score(Structure((whole,), Span(30, 60)))
            for song, whole in zip(songs, everything, strict=True)
        ],
    )


def score_grid(songs: Sequence[Song]) -> dict[Settings, list[Scores]]:
    """Score every song under every combination of the open settings."""
    table = {}
    for front_end, filter_s, peak_threshold in product(FRONT_ENDS, FILTERS_S, PEAK_THRESHOLDS):
        cutting = replace(front_end, filter_s=filter_s, peak_threshold=peak_threshold)
        segmented = [(song, paper.segment(song.features, song.audible, cutting)) for song in songs]
        models = (False, True) if filter_s else (False,)
        for likeness, linkage, filtered in product(LIKENESS_THRESHOLDS, get_args(Linkage), models):
            settings = replace(cutting, likeness_threshold=likeness, linkage=linkage, model_filtered=filtered)
            table[settings] = [song.score(paper.summarise(found, settings)) for song, found in segmented]
    return table


def choose(table: dict[Settings, list[Scores]]) -> tuple[Settings, list[Scores]]:
    """Return the best settings for all songs, and each song's scores under the best for the others."""
    candidates = list(table)
    merit = np.array([[song["chorus_f"] + song["jump_f"] for song in row] for row in table.values()])
    chosen_without = [np.delete(merit, song, axis=1).sum(axis=1).argmax() for song in range(merit.shape[1])]
    held_out = [table[candidates[choice]][song] for song, choice in enumerate(chosen_without)]
    return candidates[merit.sum(axis=1).argmax()], held_out


def search(songs: Sequence[Song]) -> None:
    table = score_grid(songs)
    families = {"all settings": table}
    for feature, filtered in product(("chroma", "mfcc"), (False, True)):
        families[f"{feature}, filter {'on' if filtered else 'off'}"] = {
            settings: scores
            for settings, scores in table.items()
            if settings.feature == feature and bool(settings.filter_s) == filtered
        }
    choices = {name: choose(family) for name, family in families.items()}
    print_header("Searched among")
    for name, (best, held_out) in choices.items():
        print_row(f"{name}: in sample", table[best])
        print_row(f"{name}: held out", held_out)
    for name, (best, held_out) in choices.items():
        error = np.std([song["chorus_f"] for song in held_out], ddof=1) / np.sqrt(len(songs))
        print(f"\n{name} ({len(families[name])}; held-out chorus F has standard error {error:.2f})\n{best}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="recordings, each with a .lab file of the same name")
    parser.add_argument("--search", action="store_true", help="repeat the search for the settings")
    arguments = parser.parse_args()
    try:
        songs = list(load_songs(arguments.folder))
    except (FileError, OSError, ValueError) as error:
        sys.exit(str(error))
    if len(songs) < (2 if arguments.search else 1):
        sys.exit(f"{arguments.folder} has too few recordings with a labelled chorus.")
    print(f"{len(songs)} songs")
    (search if arguments.search else compare)(songs)


if __name__ == "__main__":
    main()
