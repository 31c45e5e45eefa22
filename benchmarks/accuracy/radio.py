"""Scores `climax radio` on programmes at 48 kb/s, built from songs and speakers that tuned nothing.

    python -m benchmarks.accuracy.radio DATA [--programmes N]

DATA holds the folders songs, drops, speech and singing. Half of the songs are in the library.
"""

import argparse
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from corpus.programmes import Item, build_programme, material, sound_of
from testbed.command import climax, json_lines
from testbed.sounds import save

METHODS = ("auto", "paper")
WHOLE = 0.98
_SHORTEST_SUNG_S = 15
_REJECTED = {"talk": "talk", "bed": "talk over a bed", "advert": "adverts"}


class Found(NamedTuple):
    """A segment called music."""

    start: float
    end: float
    path: Path | None = None  # the song it was named as


def _shared(one: Item | Found, other: Item | Found) -> float:
    return max(0.0, min(one.end, other.end) - max(one.start, other.start))


def _alone(truth: Sequence[Item]) -> list[Item]:
    """The items less their crossfades, in which either answer is right."""
    starts = [0.0, *(item.end for item in truth[:-1])]
    ends = [*(item.start for item in truth[1:]), truth[-1].end]
    return [
        item._replace(start=max(item.start, start), end=min(item.end, end))
        for item, start, end in zip(truth, starts, ends, strict=True)
    ]


def tally(truth: Sequence[Item], found: Sequence[Found]) -> Iterator[tuple[str, float, float]]:
    """Yield a figure's name, a count, and what it is out of."""
    for item in _alone(truth):
        length, parts = item.end - item.start, [_shared(item, segment) for segment in found]
        if item.kind == "song":
            yield "Songs kept whole, in one segment", max(parts, default=0) >= WHOLE * length, 1
            yield "Seconds of song kept", sum(parts), length
        else:
            yield f"Seconds of {_REJECTED[item.kind]} rejected", length - sum(parts), length


def tally_names(
    truth: Sequence[Item], found: Sequence[Found], library: Sequence[Path]
) -> Iterator[tuple[str, float, float]]:
    """A name is right when most of its segment lies in that song."""

    def is_right(segment: Found, item: Item) -> bool:
        return segment.path == item.path and _shared(item, segment) > (segment.end - segment.start) / 2

    for item in truth:
        if item.path in library:
            yield "Library songs named", any(is_right(segment, item) for segment in found), 1
    for segment in found:
        if segment.path:
            yield "Names that are wrong", not any(is_right(segment, item) for item in truth), 1


def _report_cut_songs(seed: int, truth: Sequence[Item], found: Sequence[Found]) -> None:
    for item in _alone(truth):
        parts = [segment for segment in found if _shared(item, segment)]
        if item.path and all(_shared(item, part) < WHOLE * (item.end - item.start) for part in parts):
            spans = [f"{part.start:.1f}-{part.end:.1f}{' (named)' if part.path else ''}" for part in parts]
            where = f"Programme {seed}, {item.path.name} at {item.start:.1f}-{item.end:.1f} s"
            print(f"{where}, came out as:", *spans, file=sys.stderr)


def _listen(recording: Path, method: str, home: Path) -> list[Found]:
    done = climax("radio", recording, "--method", method, "--json", CLIMAX_HOME=str(home))
    assert done.returncode == 0, done.stderr
    return [
        Found(segment["start"], segment["end"], segment["match"] and Path(segment["match"]["path"]))
        for segment in json_lines(done)[0]["segments"]
        if segment["label"] == "music"
    ]


def _measure(data: Path, programmes: int, folder: Path) -> Iterator[tuple[str, str, float, float]]:
    songs, speech, singing = material(data, "scoring")
    library, home, recording = songs[::2], folder / "home", folder / "programme.mp3"
    done = climax("scan", *library, CLIMAX_HOME=str(home))
    assert done.returncode == 0, done.stderr

    for seed in range(programmes):
        samples, rate, truth = build_programme(songs, speech, seed)
        save(recording, samples, rate, kind="mp3-cbr", bit_rate=48_000)
        for method in METHODS:
            found = _listen(recording, method, home)
            if method == "auto":
                _report_cut_songs(seed, truth, found)
            for row in (*tally(truth, found), *tally_names(truth, found, library)):
                yield method, *row

    takes = [path for path in singing if len(sound_of(path)) >= _SHORTEST_SUNG_S * rate]
    samples, rate, truth = build_programme(takes, speech, 0, beds=songs)
    save(recording, samples, rate, kind="mp3-cbr", bit_rate=48_000)
    for method in METHODS:
        for name, count, total in tally(truth, _listen(recording, method, home)):
            if name == "Seconds of song kept":
                yield method, "Seconds of unaccompanied singing kept", count, total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--programmes", type=int, default=3, help="each plays every song once")
    options = parser.parse_args()
    sums: dict[str, dict[str, np.ndarray]] = defaultdict(lambda: {method: np.zeros(2) for method in METHODS})
    with tempfile.TemporaryDirectory() as folder:
        for method, name, *counts in _measure(
            options.data.resolve(), max(1, options.programmes), Path(folder)
        ):
            sums[name][method] += counts
    print("| Figure |", " | ".join(f"`{method}`" for method in METHODS), "|\n| --- | --- | --- |")
    for name, methods in sorted(sums.items(), reverse=True):
        cells = (
            f"{count / max(total, 1):.1%} ({count:.0f} of {total:.0f})" for count, total in methods.values()
        )
        print(f"| {name} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
