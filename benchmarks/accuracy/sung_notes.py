"""Notes from sung audio: both methods, and librosa's pYIN cut at pitch changes.

python -m benchmarks.accuracy.sung_notes SINGING_FOLDER [--pyin] [--speech FOLDER] [--songs FOLDER]

The folder holds NAME.ogg with NAME.notes (onset s, offset s, MIDI pitch).
"""

import argparse
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

import librosa
import mir_eval
import numpy as np
import soxr

from analysis.arrays import Floats
from analysis.singing import notes
from analysis.singing.paper import method as paper
from analysis.singing.pitch import HIGHEST_HZ, HOP, HOP_S, LOWEST_HZ, RATE
from analysis.singing.types import Note, Take
from corpus.clips import audio_files, load
from training.singer import in_room, with_noise

Method = Callable[[Floats], Take]  # the samples are at RATE
Labelled = tuple[Floats, Floats]  # samples, and rows of onset, offset and pitch
TIMED_AS_SUNG = "vocadito-1"


def pyin(samples: Floats) -> Take:
    hz, _, _ = librosa.pyin(
        samples, fmin=LOWEST_HZ, fmax=HIGHEST_HZ, sr=RATE, frame_length=1024, hop_length=HOP
    )
    midi = librosa.hz_to_midi(hz)
    cuts = [0, *(np.flatnonzero(np.diff(np.nan_to_num(midi).round())) + 1), len(midi)]
    found = [
        Note(first * HOP_S, last * HOP_S, float(np.median(midi[first:last])))
        for first, last in pairwise(cuts)
        if last - first >= 8 and np.isfinite(midi[first])
    ]
    return Take(tuple(found), midi, HOP_S)


def altered(samples: Floats, truth: Floats) -> Iterator[tuple[str, Labelled]]:
    rng = np.random.default_rng(8)
    for semitones in (-3, 4):  # played slower or faster, which moves pitch, formants and time together
        speed = 2 ** (semitones / 12)
        moved = truth / (speed, speed, 1) + (0, 0, semitones)
        yield f"resampled {semitones:+} semitones", (soxr.resample(samples, RATE * speed, RATE), moved)
    shifted = librosa.effects.pitch_shift(samples, sr=RATE, n_steps=7, n_fft=512)
    yield "shifted +7 semitones", (shifted, truth + np.array((0, 0, 7)))
    stretched = librosa.effects.time_stretch(samples, rate=1 / 1.2, n_fft=512)
    yield "stretched 20%", (stretched, truth * (1.2, 1.2, 1))
    yield "room of 0.5 s", (in_room(rng, samples, 0.5, -6), truth)
    yield "pink noise 15 dB below", (with_noise(rng, samples, 15), truth)
    hz = np.fft.rfftfreq(len(samples), 1 / RATE)
    narrow = np.fft.irfft(
        np.fft.rfft(samples) * np.interp(hz, (150, 300, 3400, 4000), (0, 1, 1, 0)), len(samples)
    )
    yield "telephone band", (narrow.astype(np.float32), truth)


def scores(take: Take, truth: Floats, tolerance_s: float) -> tuple[float, float, float]:
    """Onset F, note F, and the share of the true notes whose middle is an octave out."""
    if not take.notes:
        return 0, 0, 0
    found = np.array([(note.start, note.end, note.pitch) for note in take.notes])
    true_hz, found_hz = librosa.midi_to_hz(truth[:, 2]), librosa.midi_to_hz(found[:, 2])
    onset_f = mir_eval.onset.f_measure(truth[:, 0], found[:, 0], tolerance_s)[0]
    note_f = mir_eval.transcription.precision_recall_f1_overlap(
        truth[:, :2], true_hz, found[:, :2], found_hz, onset_tolerance=tolerance_s, offset_ratio=None
    )[2]
    sounding = np.searchsorted(found[:, 0], truth[:, :2].mean(1)).clip(1) - 1
    return onset_f, note_f, float(np.mean(np.abs(np.abs(found[sounding, 2] - truth[:, 2]) - 12) < 1))


def report(title: str, takes: list[Labelled], tolerance_s: float, methods: dict[str, Method]) -> None:
    for name, method in methods.items():
        began = time.process_time()
        found = [method(samples) for samples, _ in takes]
        spent_s = time.process_time() - began
        rows = [scores(take, truth, tolerance_s) for take, (_, truth) in zip(found, takes, strict=True)]
        onset_f, note_f, octaves = np.mean(rows, 0)
        print(
            f"{title:28} {name:6} at {tolerance_s * 1000:3.0f} ms: "
            f"onset F {onset_f:.3f}, note F {note_f:.3f}, octave errors {octaves:.3f}, "
            f"remarks {sum(bool(take.remark) for take in found)}, CPU {spent_s:.2f} s",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pyin", action="store_true", help="slow, so it runs on one take alone")
    parser.add_argument("--speech", type=Path, help="count the remarks on these recordings")
    parser.add_argument("--songs", type=Path, help="and on these")
    options = parser.parse_args()
    labels = sorted(options.folder.glob("*.notes"))
    takes = {path.stem: (load(path.with_suffix(".ogg"), RATE), np.loadtxt(path)) for path in labels}
    methods: dict[str, Method] = {"auto": notes.find_notes, "paper": partial(paper.find_notes, rate=RATE)}
    with_pyin = methods | ({"pYIN": pyin} if options.pyin else {})
    for method in with_pyin.values():  # imports and compiling are not timed
        method(takes[TIMED_AS_SUNG][0][: 2 * RATE])
    report(TIMED_AS_SUNG, [takes[TIMED_AS_SUNG]], 0.05, with_pyin)
    for title, copy in altered(*takes[TIMED_AS_SUNG]):
        report(title, [copy], 0.05, methods)
    pjs = [take for name, take in takes.items() if name.startswith("pjs")]
    report("PJS, every third", pjs[::3], 0.1, methods)
    report("PJS, the others", pjs[1::3] + pjs[2::3], 0.1, methods)
    for name in (name for name in takes if name.startswith("csd")):
        report(name, [takes[name]], 0.1, methods)
    for folder, most_s in ((options.speech, 12), (options.songs, 60)):
        if folder:
            heard = (notes.find_notes(load(path, RATE, most_s)) for path in audio_files(folder))
            print(folder.name, Counter(take.remark for take in heard))


if __name__ == "__main__":
    main()
