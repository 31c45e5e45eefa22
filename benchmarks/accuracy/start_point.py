"""The start point: the retrieval experiment of Kim et al. (2009), and agreement between a song and its copy.

python -m benchmarks.accuracy.start_point retrieval|agreement|openings FOLDER...
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.identify.sequence import describe_blocks, nearest
from analysis.levels import LevelMeter
from analysis.start import edges, paper
from corpus.clips import audio_files, decode
from testbed.leads import LEADS, behind
from testbed.sounds import save

SEED = 14
TOLERANCE_S = 0.05
CUTS_S = (30, 50, 70, 90)  # more "songs" begin here
PIECE_S = 6
LEADS_S = (0.3, 5)
STARTS = {"no start point": None, "no noise skipping": paper.NO_SKIPPING, "skipping": paper.NOISE_SKIPPING}

Piece = tuple[Floats, int]  # mono samples and their rate
Random = np.random.Generator


def pieces(paths: list[Path], starts_s: tuple[int, ...]) -> Iterator[Piece]:
    for path in paths:
        samples, rate = decode(path, max(starts_s) + PIECE_S)
        for start_s in starts_s:
            if len(samples) >= (start_s + PIECE_S) * rate:
                yield samples[start_s * rate : (start_s + PIECE_S) * rate].copy(), rate


def at_64_kbps(samples: Floats, rate: int) -> Piece:
    with tempfile.TemporaryDirectory() as folder:
        return decode(save(Path(folder) / "copy.mp3", samples, rate, kind="mp3-cbr", bit_rate=64_000))


def default_start(samples: Floats, rate: int) -> float:
    meter = LevelMeter(rate)
    meter.feed(samples)
    music = edges.find_music(meter.finish())
    return music.start if music else np.inf


def paper_start(samples: Floats, rate: int) -> float:
    counter = paper.WaveCounter(rate)
    music = paper.find_music(np.concatenate((counter.feed(samples), counter.flush())))
    return music.start if music else np.inf


def retrieval(paths: list[Path], random: Random) -> None:
    songs = list(pieces(paths, (0, *CUTS_S)))
    libraries = {
        name: [(str(n), describe_blocks([song], rate, rule)) for n, (song, rate) in enumerate(songs)]
        for name, rule in STARTS.items()
    }
    right: Counter[tuple[str, str]] = Counter()
    for number, (song, rate) in enumerate(songs):
        lead = list(LEADS)[number % len(LEADS)]
        delay = np.zeros(1105, np.float32)  # LAME's, which a decoder that ignores the header leaves in
        copies = {
            "delayed by the encoder": np.concatenate((delay, song)),
            "behind a lead": behind(lead, random.uniform(*LEADS_S), song, rate, random),
        }
        for case, samples in copies.items():
            copy, copy_rate = at_64_kbps(samples, rate)
            for name, rule in STARTS.items():
                match = nearest(describe_blocks([copy], copy_rate, rule), libraries[name])
                right[case, name] += match is not None and match.sound == str(number)
    for (case, name), count in right.items():
        print(f"{case}, {name}: {count} of {len(songs)}")


def agreement(paths: list[Path], random: Random) -> None:
    songs = list(pieces(paths, (0,)))
    for lead in LEADS:
        agreed: Counter[str] = Counter()
        for song, rate in songs:
            lead_s = random.uniform(*LEADS_S)
            copy = at_64_kbps(behind(lead, lead_s, song, rate, random), rate)
            for name, start in (("default", default_start), ("paper", paper_start)):
                agreed[name] += abs(start(*copy) - lead_s - start(song, rate)) <= TOLERANCE_S
        print(f"{lead}: default {agreed['default']}, paper {agreed['paper']} of {len(songs)}", flush=True)


def openings(paths: list[Path], random: Random) -> None:
    songs = list(pieces(paths, CUTS_S))
    gains = {
        "fade-in of 4 s": lambda t: np.minimum(t / 4, 1),
        "4 s at -30 dB": lambda t: 0.03 ** (t < 4),
        "4 s at -40 dB": lambda t: 0.01 ** (t < 4),
    }
    for (name, gain), lead in product(gains.items(), ("silence", "white hiss", "pink hiss throughout")):
        soft = ((song * gain(np.arange(len(song)) / rate), rate) for song, rate in songs)
        led = ((behind(lead, 2, song, rate, random), rate) for song, rate in soft)
        lost_s = np.array([(default_start(*piece), paper_start(*piece)) for piece in led]) - 2
        for method, lost in zip(("default", "paper"), lost_s.T, strict=True):
            figures = f"median {np.median(lost):.2f} s, most {lost.max():.2f} s"
            print(
                f"{name}, {lead}, {method}: cuts {figures}, over 0.5 s from {sum(lost > 0.5)} of {len(songs)}"
            )


def main() -> None:
    experiments = {experiment.__name__: experiment for experiment in (retrieval, agreement, openings)}
    if len(sys.argv) < 3 or sys.argv[1] not in experiments:
        sys.exit(__doc__)
    experiments[sys.argv[1]](audio_files(*map(Path, sys.argv[2:])), np.random.default_rng(SEED))


if __name__ == "__main__":
    main()
