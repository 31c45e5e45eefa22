"""Fits the weights of the loudness and timbre cues on labelled recordings, and stores them in the model.

    python -m training.fit_cues FOLDER...

It first prints each folder's figures with every song left out of the fit that scores it.
"""

import argparse
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.report import report_of
from analysis.song import Hearing, SongAnalysis, hear
from analysis.structure.auto import find_structure
from analysis.structure.cues import Cues, CueWeights, measure_cues
from analysis.structure.measurements import Measurements
from analysis.structure.model import SHIPPED, Model, chart_model
from analysis.structure.network import Logits, log_odds_of_chorus, sigmoid
from analysis.structure.reading import Views
from analysis.structure.repeats import FRAME_S, Repeats
from analysis.structure.spectra import Spectra, SpectraExtractor
from corpus.scoring import LabelledSpan, mean_scores, read_labels, score_song
from player.files.finding import find_audio

_CHORUS_PENALTY, _START_PENALTY = 0.005, 0.03  # strong, because a few songs are all there is
_START_EMPHASIS = 6.0  # as in the networks' training
_START_WIDTH_S = 0.8
# Set, not fitted: the recordings label no boundary but the chorus's.
_CUT_WEIGHTS = np.array([0.4, 0.4], np.float32)


@dataclass(frozen=True)
class Recording:
    path: Path
    hearing: Hearing[Spectra]
    labels: list[LabelledSpan]
    logits: Logits
    cues: Cues
    in_chorus: Floats
    at_start: Floats


def load(path: Path, model: Model) -> Recording:
    hearing, labels = hear(path, SpectraExtractor), read_labels(path.with_suffix(".lab"))
    assert hearing.audible, f"{path} is silent"
    spectra = hearing.features.within(hearing.audible)
    views = Views.of(Measurements.of(spectra))
    song = Repeats(views.chroma).describe(views.notes)
    logits = model.charts(song)
    time_s = hearing.audible.start + np.arange(len(song.frames)) * FRAME_S
    in_chorus, at_start = np.zeros((2, len(time_s)), np.float32)
    for start, end, name in labels:
        if name == "chorus":
            in_chorus[(time_s + FRAME_S / 2 > start) & (time_s + FRAME_S / 2 < end)] = 1
            at_start[:] = np.maximum(at_start, np.exp(-0.5 * ((time_s - start) / _START_WIDTH_S) ** 2))
    cues = measure_cues(spectra.bands, song, logits)
    return Recording(path, hearing, labels, logits, cues, in_chorus, at_start)


def fit_weights(recordings: Sequence[Recording]) -> CueWeights:
    chorus = [
        (each.cues.chorus, log_odds_of_chorus(each.logits.roles), each.in_chorus) for each in recordings
    ]
    start = [(each.cues.start, each.logits.edges[:, 1], each.at_start) for each in recordings]
    return CueWeights(
        _logistic(chorus, _CHORUS_PENALTY, 1.0),
        _logistic(start, _START_PENALTY, _START_EMPHASIS),
        _CUT_WEIGHTS,
    )


def _logistic(songs: list[tuple[Floats, Floats, Floats]], penalty: float, emphasis: float) -> Floats:
    """Ridge logistic regression on top of given logits, by damped Newton steps."""
    cues, given, truth = (np.concatenate(each) for each in zip(*songs, strict=True))
    weights, share = np.zeros(cues.shape[1], np.float32), 1 + (emphasis - 1) * truth
    for _ in range(15):
        chance = sigmoid(given + cues @ weights)
        slope = cues.T @ (chance * share - emphasis * truth) / len(truth) + penalty * weights
        curvature = (cues.T * (share * chance * (1 - chance))) @ cues / len(truth)
        weights -= 0.7 * np.linalg.solve(curvature + penalty * np.eye(len(weights)), slope)
    return weights


def result_of(recording: Recording, model: Model) -> dict[str, object]:
    hearing = recording.hearing
    assert hearing.audible
    structure = find_structure(hearing.features, hearing.audible, model)
    return asdict(
        report_of(recording.path, SongAnalysis("auto", hearing.duration, hearing.music, structure, b""))
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+")
    model = chart_model()
    by_folder = {
        folder: [load(path, model) for path in find_audio([folder]) if isinstance(path, Path)]
        for folder in parser.parse_args().folders
    }
    everything = [recording for recordings in by_folder.values() for recording in recordings]
    for folder, recordings in by_folder.items():
        scores = []
        for held_out in recordings:
            weights = fit_weights([each for each in everything if each is not held_out])
            scores.append(
                score_song(result_of(held_out, replace(model, cue_weights=weights)), held_out.labels)
            )
        print(folder.name, {name: round(value, 3) for name, value in mean_scores(scores).items()})
    replace(model, cue_weights=fit_weights(everything)).save(SHIPPED)


if __name__ == "__main__":
    main()
