"""Scores `climax radio` on the hard kinds, each spliced between talk, from material that tuned nothing.

    python -m benchmarks.accuracy.radio_splices DATA

DATA is as for `benchmarks.accuracy.radio`. Each line has the share of a kind's seconds called music.
"""

import argparse
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.random import Generator

from analysis.arrays import Floats
from corpus.clips import RATE, excerpt, level, mixed
from corpus.hip_hop import beat, hip_hop
from corpus.programmes import Material, compressed, material, over_music, sound_of, talk
from testbed.command import climax, json_lines
from testbed.sounds import save

_ROUNDS = 16


def pieces(source: Material, random: Generator) -> Iterator[tuple[str, Floats]]:
    songs = [sound_of(path) for path in source.songs]
    for number in range(_ROUNDS):
        sting = np.pad(excerpt(songs, 15 * RATE, random), (0, int(random.uniform(0, 0.8) * RATE)))
        hard = {
            "invented hip-hop, 30 s": hip_hop(source.songs, source.speech, 30, random),
            "unaccompanied singing, up to 15 s": sound_of(source.singing[number % len(source.singing)])[
                : 15 * RATE
            ],
            "a sting, two or three times": np.tile(sting, random.integers(2, 4)),
            "a loop of two bars, 45 s": beat(source.songs, 45, random),
            "a song, 45 s": excerpt(songs, 45 * RATE, random),
        }
        for kind, samples in hard.items():
            voice = talk(source.speech, 20, random)
            yield random.choice(["talk", "talk", "talk over a bed", "talk over a beat"]).item(), voice
            yield kind, samples
    yield "talk", talk(source.speech, 20, random)


def programme(source: Material, random: Generator) -> tuple[Floats, list[tuple[str, float, float]]]:
    parts, spans, end = [], [], 0.0
    for kind, samples in pieces(source, random):
        if kind == "talk over a bed":
            samples = over_music(samples, source.songs, random.uniform(10, 16), random)
        elif kind == "talk over a beat":
            samples = mixed(samples, beat(source.songs, len(samples) / RATE, random), -random.uniform(10, 16))
        parts.append(samples / level(samples))
        spans.append((kind, end, end := end + len(samples) / RATE))
    whole = compressed(np.concatenate(parts), random)
    return np.tanh(whole * (0.15 / level(whole))), spans


def shares(spans: list[tuple[str, float, float]], music: list[tuple[float, float]]) -> dict[str, float]:
    sums: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(2))
    for kind, start, end in spans:
        sums[kind] += sum(max(0.0, min(end, b) - max(start, a)) for a, b in music), end - start
    return {kind: kept / total for kind, (kept, total) in sorted(sums.items())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    samples, spans = programme(material(parser.parse_args().data, "scoring"), np.random.default_rng(0))
    with tempfile.TemporaryDirectory() as folder:
        recording = save(Path(folder, "programme.mp3"), samples, RATE, kind="mp3-cbr", bit_rate=48_000)
        (result,) = json_lines(climax("radio", recording, "--json", CLIMAX_HOME=folder))
    music = [(each["start"], each["end"]) for each in result["segments"] if each["label"] == "music"]
    for kind, share in shares(spans, music).items():
        print(f"{kind}: {share:.1%}")


if __name__ == "__main__":
    main()
