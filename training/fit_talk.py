"""Fits the three linear rules that tell music from talk, on the tuning half of the data.

    python -m training.fit_talk DATA

DATA holds the folders songs, drops, speech and singing. `benchmarks.accuracy.radio` scores the other half.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from analysis.arrays import Floats
from analysis.radio.auto import Meter
from analysis.radio.talk_features import TICKS_A_SECOND
from analysis.radio.talk_model import SHIPPED, SINGING_COLUMNS
from corpus.clips import RATE, excerpt, level, mixed
from corpus.hip_hop import beat, hip_hop
from corpus.programmes import (
    Material,
    compressed,
    expanded,
    faster,
    filtered,
    material,
    over_music,
    sound_of,
    talk,
)

_CLIP_S = 20
_ROUNDS = 80
_BAND_DOUBT = 0.5  # log odds; the tuning programmes keep every song whole from 0 to 1
_PENALTY = 0.002  # on standardised weights; it spreads the decision over many measures


def clips(source: Material, random: Generator) -> Iterator[tuple[str, Floats]]:
    length = _CLIP_S * RATE
    songs = [sound_of(path) for path in source.songs]
    singing = [sound_of(path) for path in source.singing]
    for _ in range(_ROUNDS):
        for _ in range(3):
            song = np.resize(
                faster(excerpt(songs, length * 5 // 4, random), random.uniform(0.85, 1.2)), length
            )
            song = expanded(song, random.uniform(1, 3)) if random.random() < 0.3 else song
            # Older and acoustic records have little bass, so the rule must not lean on it.
            yield (
                "song",
                filtered(song, "highpass", random.uniform(80, 250)) if random.random() < 0.4 else song,
            )
        voice = compressed(talk(source.speech, _CLIP_S, random, ["fast"]), random)
        yield "rap", over_music(voice, source.songs, random.uniform(-5, 2), random)
        yield "rap", hip_hop(source.songs, source.speech, _CLIP_S, random)
        yield (
            "bed",
            mixed(
                talk(source.speech, _CLIP_S, random),
                beat(source.songs, _CLIP_S, random),
                -random.uniform(9, 16),
            ),
        )
        sung = np.resize(faster(excerpt(singing, length, random), random.uniform(0.85, 1.25)), length)
        yield "singing", sung
        yield "ballad", over_music(sung, source.songs, random.uniform(0, 8), random)
        for _ in range(2):
            yield "talk", talk(source.speech, _CLIP_S, random)
            voice = talk(source.speech, _CLIP_S, random)
            # A presenter's microphone has its own compressor, which fills the dips between syllables.
            voice = compressed(voice, random) if random.random() < 0.3 else voice
            yield "bed", over_music(voice, source.songs, random.uniform(9, 16), random)
        # The hardest talk: an advert's, with no pauses, over a bed with a hard beat.
        voice = compressed(talk(source.speech, _CLIP_S, random, ["fast", "fast", "noisy", "room"]), random)
        bed = expanded(
            faster(excerpt(songs, length * 5 // 4, random), random.uniform(0.85, 1.2)), random.random()
        )
        yield "bed", mixed(voice, np.resize(bed, length), -random.uniform(8, 12))


def examples(source: Material, seed: int) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The measures of each kind of sound: of its seconds, and of its ticks."""
    random = np.random.default_rng(seed)
    meter, kinds, chunks = Meter(RATE), [], []
    for kind, clip in clips(source, random):
        samples = compressed(clip, random) if random.random() < 0.7 else clip
        chunks += meter.feed(samples / level(samples))
        kinds.append(kind)
    chunks += meter.flush()
    all_seconds = np.vstack([chunk.seconds for chunk in chunks])
    all_ticks = np.vstack([chunk.ticks for chunk in chunks])
    seconds, ticks = defaultdict(list), defaultdict(list)
    for number, kind in enumerate(kinds):
        first, last = number * _CLIP_S + 2, (number + 1) * _CLIP_S - 2  # clear of the neighbours
        seconds[kind].append(all_seconds[first:last])
        ticks[kind].append(all_ticks[first * TICKS_A_SECOND : last * TICKS_A_SECOND : 3])
    return {kind: np.vstack(seconds[kind]) for kind in seconds}, {
        kind: np.vstack(ticks[kind]) for kind in ticks
    }


def fit_rule(music: Floats, spoken: Floats) -> Floats:
    """Logistic regression by Newton's method, with the two sides weighing the same."""
    rows = np.vstack([music, spoken]).astype(np.float64)
    is_music = np.arange(len(rows)) < len(music)
    shares = np.where(is_music, 0.5 / len(music), 0.5 / len(spoken))
    mean, spread = rows.mean(0), rows.std(0)
    design = np.column_stack([(rows - mean) / spread, np.ones(len(rows))])
    weights = np.zeros(design.shape[1])
    for _ in range(15):
        chance = expit(design @ weights)
        slope = design.T @ (shares * (chance - is_music)) + _PENALTY * weights
        curve = (design.T * (shares * chance * (1 - chance))) @ design + _PENALTY * np.eye(len(weights))
        weights -= np.linalg.solve(curve, slope)
    scaled = weights[:-1] / spread
    return np.append(scaled, weights[-1] - scaled @ mean).astype(np.float32)


def fit(seconds: dict[str, Floats], ticks: dict[str, Floats]) -> dict[str, Floats]:
    spoken = np.vstack([seconds["talk"], seconds["bed"]])
    band = fit_rule(np.vstack([seconds["song"], seconds["rap"], seconds["ballad"]]), spoken)
    band[-1] -= _BAND_DOUBT
    mostly_bare = np.vstack([seconds["talk"], seconds["bed"][::2]])  # what singing is mistaken for
    return {
        "band": band,
        "singing": fit_rule(seconds["singing"][:, SINGING_COLUMNS], mostly_bare[:, SINGING_COLUMNS]),
        "edge": fit_rule(
            np.vstack([ticks["song"], ticks["singing"], ticks["ballad"]]),
            np.vstack([ticks["talk"], ticks["bed"]]),
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    rules = fit(*examples(material(parser.parse_args().data, "tuning"), seed=0))
    np.savez(SHIPPED, allow_pickle=False, **rules)
    print(f"Wrote {sum(map(len, rules.values()))} coefficients to {SHIPPED}")


if __name__ == "__main__":
    main()
