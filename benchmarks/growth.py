"""Checks that ten times the input costs each command at most twelve times the processor time.

    python -m benchmarks.growth DATA [--to-the-limit] [--only COMMAND]      (exits 1 if a ratio is over 12)

DATA holds the folders songs, drops, speech, singing and melodies. Each long input is timed against the
mean of its own ten tenths, so both sides hold the same material. Start-up, which is the time that the command
takes for one second of input, is taken off both. The audio is WAV: it costs next to nothing to decode, so
decoding cannot hide a step that grows too fast.
"""

import argparse
import os
import resource
import sys
import tempfile
import wave
from collections.abc import Sequence
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from statistics import mean
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does, and before numpy is imported

import numpy as np

from analysis import limits
from analysis.arrays import Floats
from corpus.clips import RATE, audio_files, load
from corpus.programmes import build_programme
from player.cli.main import main as climax

MOST_RATIO = 12
_SONG_MINUTES = 40
_PROGRAMME_SONGS = 15  # about 50 minutes, so that songs come round again
_LIBRARY_SONGS = slice(0, 10, 2)


class Case(NamedTuple):
    command: str
    method: str | None
    material: str
    minutes: float  # of the long input


class Inputs(NamedTuple):
    second: Path
    tenths: list[Path]
    whole: Path


class Growth(NamedTuple):
    ratio: float
    tenth_s: float
    whole_s: float


def cases(song_minutes: float) -> list[Case]:
    both, sung_minutes = ("auto", "paper"), limits.SINGING.seconds / 60
    return [
        *(Case("analyze", method, "songs", song_minutes) for method in both),
        Case("preview", None, "songs", song_minutes),
        # Fingerprints stop at a match or after two minutes, and `sequence` after 15 s.
        Case("identify", "auto", "speech", 2),
        *(Case("identify", method, "songs", song_minutes) for method in ("pitch", "timbre")),
        *(Case("radio", method, "programme", 120) for method in both),
        *(Case("sing", method, kind, sung_minutes) for kind in ("singing", "notes") for method in both),
    ]


def _sound(data: Path, material: str) -> Floats:
    if material == "programme":
        songs = audio_files(data / "songs", data / "drops")[:_PROGRAMME_SONGS]
        return build_programme(songs, audio_files(data / "speech"), seed=0)[0]
    return np.concatenate([load(path) for path in audio_files(data / material)])


def _write_sound(path: Path, samples: np.ndarray) -> Path:
    with wave.open(str(path := path.with_suffix(".wav")), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(samples)
    return path


def _melodies(data: Path) -> Floats:
    """Rows of start, end and pitch: all the tunes, a second apart."""
    tunes, end_s = [], 0.0
    for path in sorted((data / "melodies").glob("*.notes")):
        notes = np.loadtxt(path, ndmin=2)
        notes[:, :2] += end_s + 1 - notes[0, 0]
        tunes.append(notes)
        end_s = notes[-1, 1]
    return np.vstack(tunes)


def _write_notes(path: Path, notes: Floats, start_s: float, end_s: float) -> Path:
    inside = notes[(notes[:, 0] >= start_s) & (notes[:, 1] <= end_s)] - (start_s, start_s, 0)
    np.savetxt(path := path.with_suffix(".notes"), inside, "%.3f", "\t")
    return path


@cache
def _inputs(data: Path, material: str, minutes: float, work: Path) -> Inputs:
    tenth_s = round(6 * minutes)
    spans = [(1, 2), *((n * tenth_s, (n + 1) * tenth_s) for n in range(10)), (0, 10 * tenth_s)]
    named = {work / f"{material}-{number}": span for number, span in enumerate(spans)}
    if material == "notes":
        notes = _melodies(data)
        paths = [_write_notes(path, notes, *span) for path, span in named.items()]
    else:
        samples = np.resize((_sound(data, material).clip(-1, 1) * 32767).astype("<i2"), 10 * tenth_s * RATE)
        paths = [
            _write_sound(path, samples[start * RATE : end * RATE]) for path, (start, end) in named.items()
        ]
    return Inputs(paths[0], paths[1:-1], paths[-1])


def _processor_s() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def _run(arguments: Sequence[str | Path], home: Path) -> float:
    """Return the processor seconds of a command, those of the children that it forks included."""
    os.environ["CLIMAX_HOME"] = str(home)
    with Path(os.devnull).open("w") as nowhere, redirect_stdout(nowhere):
        began_s = _processor_s()
        if climax([str(argument) for argument in arguments]):
            sys.exit(f"climax {' '.join(map(str, arguments))} failed")
        return _processor_s() - began_s


def _cost_s(case: Case, path: Path, library_home: Path) -> float:
    with tempfile.TemporaryDirectory() as empty:  # as a home, it has no stored analysis to offer
        options = ("--method", case.method) if case.method else ("--out", empty)
        home = library_home if case.command in ("identify", "radio") else Path(empty)
        return _run([case.command, path, "--json", *options], home)


def _growth(case: Case, inputs: Inputs, library_home: Path) -> Growth:
    """The long input is timed amid its tenths, so that a busy spell on the machine falls on both."""
    start_up_s = min(_cost_s(case, inputs.second, library_home) for _ in range(3))
    in_turn = [*inputs.tenths[::2], inputs.whole, *inputs.tenths[1::2]]
    costs_s = {path: _cost_s(case, path, library_home) - start_up_s for path in in_turn}
    whole_s, tenth_s = costs_s.pop(inputs.whole), mean(costs_s.values())
    return Growth(whole_s / tenth_s, tenth_s, whole_s)


def _confirmed_growth(case: Case, inputs: Inputs, library_home: Path) -> Growth:
    """A ratio over the limit is measured twice more, and the median counts."""
    first = _growth(case, inputs, library_home)
    if first.ratio <= MOST_RATIO:
        return first
    return sorted([first, *(_growth(case, inputs, library_home) for _ in range(2))])[1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--to-the-limit", action="store_true", help="songs of 240 minutes, not 40")
    parser.add_argument("--only", choices=sorted({case.command for case in cases(0)}), action="append")
    options = parser.parse_args()
    ratios = []
    print("| Command | Input | Minutes | Processor seconds | Ratio |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        _run(["scan", *audio_files(options.data / "songs")[_LIBRARY_SONGS]], work / "home")
        for case in cases(limits.SONG.seconds / 60 if options.to_the_limit else _SONG_MINUTES):
            if options.only and case.command not in options.only:
                continue
            inputs = _inputs(options.data, case.material, case.minutes, work)
            ratio, tenth_s, whole_s = _confirmed_growth(case, inputs, work / "home")
            ratios.append(ratio)
            name = f"{case.command} --method {case.method}" if case.method else case.command
            lengths, costs = f"{case.minutes / 10:g}, {case.minutes:g}", f"{tenth_s:.3f}, {whole_s:.3f}"
            print(f"| `{name}` | {case.material} | {lengths} | {costs} | {ratio:.1f} |", flush=True)
    return int(max(ratios) > MOST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
