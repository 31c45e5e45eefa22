"""Repeat the three tables of Park, Park, Kim and Kang (2004).

python -m benchmarks.accuracy.retrieval_paper DATA      DATA holds the folders `songs` and `speech`
"""

import argparse
import sys
import tempfile
import time
from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.audio.decoder import open_audio
from analysis.errors import FileError
from analysis.identify import paper, pitch, timbre
from analysis.identify.paper import RATE
from corpus.clips import audio_files
from testbed.sounds import save

TIMBRE, ALL_FRAMES, PERIODIC = "Timbral spectral", "Pitch histogram", "Pitch histogram, periodic frames"
FEATURES = {
    TIMBRE: timbre.steps,
    ALL_FRAMES: partial(pitch.steps, periodic_only=False),
    PERIODIC: pitch.steps,
}
CLEAN = "Clean"
SPEECH_DB = {"Speech 10 dB down": -10, "Speech as loud": 0}  # stand-ins for the paper's television drama
BROADCAST_S = 8


def euclidean(query: Floats, templates: Floats) -> Floats:
    """The paper's baseline, turned into a likeness that ranks templates as the distance does."""
    return 1 / (1 + np.linalg.norm(templates - query, axis=1).astype(np.float64))


def read(path: Path) -> Floats:
    return np.concatenate(list(paper.read_blocks(path)))


def cut(samples: Floats, seconds: float, rng: np.random.Generator) -> tuple[float, Floats]:
    length = round(seconds * RATE)
    first = int(rng.integers(max(1, len(samples) - length)))
    return first / RATE, samples[first : first + length]


def broadcast(music: Floats, speech: Floats, speech_db: float) -> Floats:
    """The mix, after a trip through MP3 at 64 kb/s."""
    speech = np.resize(speech, len(music))
    mix = music + speech * (10 ** (speech_db / 20) * music.std() / max(speech.std(), 1e-9))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "clip.mp3")
        save(path, mix / max(1, np.abs(mix).max()), RATE, kind="mp3-cbr", bit_rate=64_000)
        return read(path)


class Experiment:
    def __init__(self, data: Path, clips_per_song: int, mixes_per_song: int, seed: int) -> None:
        rng = np.random.default_rng(seed)
        talks = audio_files(data / "speech")
        self.songs = defaultdict(dict)  # feature: song: Steps
        self.clips = defaultdict(list)  # (feature, condition): (song, start in seconds, windows)
        for path in audio_files(data / "songs"):
            samples = read(path)
            clips = [(CLEAN, *cut(samples, rng.uniform(5, 10), rng)) for _ in range(clips_per_song)]
            for _ in range(mixes_per_song):
                start_s, music = cut(samples, BROADCAST_S, rng)
                _, speech = cut(read(talks[rng.integers(len(talks))]), BROADCAST_S, rng)
                clips += [(name, start_s, broadcast(music, speech, db)) for name, db in SPEECH_DB.items()]
            for feature, steps in FEATURES.items():
                self.songs[feature][path.name] = steps([samples])
                for condition, start_s, clip in clips:
                    self.clips[feature, condition].append((path.name, start_s, steps([clip]).windows()))

    def offset_errors_s(self, feature, condition, likeness, window_s=paper.WINDOW_S, k=1) -> list[float]:
        """One for each clip that was named rightly."""
        songs = [(name, steps.windows(window_s)) for name, steps in self.songs[feature].items()]
        return [
            abs(match.offset - start_s)
            for name, start_s, clip in self.clips[feature, condition]
            if (match := paper.nearest(clip, songs, likeness, k=k)) and match.sound == name
        ]

    def right(self, feature, condition, likeness, **options) -> str:
        named = len(self.offset_errors_s(feature, condition, likeness, **options))
        return f"{named / len(self.clips[feature, condition]):.1%}"


def print_table(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(row), "|")


def print_tables(experiment: Experiment) -> None:
    clean_timbre = partial(experiment.right, TIMBRE, CLEAN)
    distances = {"Euclidean": euclidean, "IFCR": paper.ifcr}
    rows = [[name, *(clean_timbre(each, window_s=s) for s in (10, 15))] for name, each in distances.items()]
    print_table("Table 1: timbre, by window", ["Distance", "10 s", "15 s"], rows)
    rows = [[str(k), clean_timbre(paper.ifcr, k=k)] for k in (1, 3, 5, 9)]
    print_table("Table 2: timbre, by k", ["k", "IFCR"], rows)
    conditions = [CLEAN, *SPEECH_DB]
    rows = []
    for feature in FEATURES:
        likeness = paper.ifcr if feature == TIMBRE else pitch.likeness
        errors_s = experiment.offset_errors_s(feature, CLEAN, likeness)
        placed = f"{np.mean(np.less_equal(errors_s, paper.STEP_S)):.1%}" if errors_s else "-"
        rows.append([feature, *(experiment.right(feature, each, likeness) for each in conditions), placed])
    print_table("Table 3: by feature and clip", ["Feature", *conditions, "Offset within 5 s"], rows)


def print_costs(song: Path) -> None:
    def decode(path: Path) -> None:
        with open_audio(path) as decoder:
            for _ in decoder.blocks():
                pass

    def cpu_s(work) -> float:
        began = time.process_time()
        work(song)
        return time.process_time() - began

    floor_s, pitch_s, timbre_s = (
        min(cpu_s(work) for _ in range(2)) for work in (decode, pitch.describe, timbre.describe)
    )
    print(
        f"\nDescribing a song, in decodings: pitch {pitch_s / floor_s:.1f}, timbre {timbre_s / floor_s:.1f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--clips", type=int, default=30, help="clean clips from each song; the paper has 30")
    parser.add_argument("--mixes", type=int, default=10, help="clips from each song to mix with speech")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if min(arguments.clips, arguments.mixes) < 1:
        parser.error("--clips and --mixes must be at least 1")
    try:
        print_tables(Experiment(arguments.data, arguments.clips, arguments.mixes, arguments.seed))
        print_costs(audio_files(arguments.data / "songs")[0])
    except (FileError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
