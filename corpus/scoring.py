"""Score song analyses against labels.

    climax analyze --json FOLDER | python -m corpus.scoring

Each line of input is one result; its labels are in the `.lab` file beside its `path`. The output is one
JSON object of means over the songs. Choruses less than a second apart count as one.

chorus_f             F-measure of the seconds called chorus
jump_f               F-measure of chorus starts, within 3 s
climax_error_s       from the climax's start to the nearest labelled chorus start
climax_hit           whether that is within 3 s
climax_on_chorus     whether half of the climax's first 15 s is chorus
boundary_f_3s, boundary_f_0.5s   F-measure of section starts, where more than choruses are labelled
no_chorus_respected  whether no chorus is claimed, for a song that has none
sure_right, doubtful_right   of all such chorus sections, the share of which at least half is labelled chorus
"""

import json
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from analysis.errors import FileError
from player.files.text_files import read_text, split_lines

TOLERANCE_S = 3.0
STRICT_TOLERANCE_S = 0.5
_SAME_CHORUS_GAP_S = 1.0
_PREVIEW_S = 15.0
_LARGEST_LABELS_BYTES = 4 << 20

Interval = tuple[float, float]
Scores = dict[str, float]


class LabelledSpan(NamedTuple):
    start: float
    end: float
    name: str


def read_labels(path: Path) -> list[LabelledSpan]:
    """Read tab-separated start, end and name. Raises FileError, or ValueError for a bad line."""
    labels = []
    for number, line in enumerate(split_lines(read_text(path, _LARGEST_LABELS_BYTES).content), start=1):
        if not line.strip():
            continue
        try:
            start, end, name, *_ = line.split("\t")
            label = LabelledSpan(float(start), float(end), name.strip())
        except ValueError:
            raise ValueError(f"{path}, line {number}: expected start, end and name between tabs") from None
        if not -math.inf < label.start <= label.end < math.inf:
            raise ValueError(f"{path}, line {number}: {start} to {end} is not a span of time")
        labels.append(label)
    return labels


def score_song(result: Mapping[str, Any], labels: Sequence[LabelledSpan]) -> Scores:
    """Return the figures that `labels` can decide, from the result's `sections`, `choruses` and `climax`."""
    scores: Scores = {}
    if {label.name for label in labels} - {"chorus"}:
        sections = result.get("sections") or ()
        claimed = [section["start"] for section in sections if section["label"] != "silence"]
        labelled = [label.start for label in labels if label.name != "silence"]
        # The start of the music is no boundary.
        scores["boundary_f_3s"] = event_f(claimed[1:], labelled[1:], TOLERANCE_S)
        scores["boundary_f_0.5s"] = event_f(claimed[1:], labelled[1:], STRICT_TOLERANCE_S)

    found = _stops((chorus["start"], chorus["end"]) for chorus in result.get("choruses") or ())
    choruses = [(label.start, label.end) for label in labels if label.name == "chorus"]
    if not choruses:
        scores["no_chorus_respected"] = 0.0 if found else 1.0
        return scores

    truth = _stops(choruses)
    total_s = sum(end - start for start, end in (*found, *truth))
    scores["chorus_f"] = 2 * sum(_seconds_within(span, truth) for span in found) / total_s if total_s else 0.0
    scores["jump_f"] = event_f([span[0] for span in found], [span[0] for span in truth], TOLERANCE_S)

    climax_s = result["climax"]["start"] if result.get("climax") else 0.0  # no answer: play from the top
    error_s = min(abs(climax_s - start) for start, _ in choruses)
    previewed_s = _seconds_within((climax_s, climax_s + _PREVIEW_S), truth)
    scores["climax_error_s"] = error_s
    scores["climax_hit"] = float(error_s <= TOLERANCE_S)
    scores["climax_on_chorus"] = float(2 * previewed_s >= _PREVIEW_S)
    return scores


def chorus_verdicts(result: Mapping[str, Any], labels: Sequence[LabelledSpan]) -> dict[str, list[float]]:
    """For each section called a chorus, by whether it is doubtful: 1.0 if at least half of it is one."""
    truth = _stops((label.start, label.end) for label in labels if label.name == "chorus")
    verdicts: dict[str, list[float]] = {"sure_right": [], "doubtful_right": []}
    for section in result.get("sections") or ():
        if section["label"] == "chorus":
            start, end = section["start"], section["end"]
            is_right = 2 * _seconds_within((start, end), truth) >= end - start
            verdicts["doubtful_right" if section.get("doubtful") else "sure_right"].append(float(is_right))
    return verdicts


def mean_scores(songs: Iterable[Mapping[str, float]]) -> Scores:
    """Average each figure over the songs that have it."""
    values: defaultdict[str, list[float]] = defaultdict(list)
    for song in songs:
        for name, value in song.items():
            values[name].append(value)
    return {name: fmean(values[name]) for name in sorted(values)}


def event_f(found: Sequence[float], truth: Sequence[float], tolerance_s: float) -> float:
    """F-measure of two lists of times, each time matched at most once. Two empty lists agree."""
    if not found and not truth:
        return 1.0
    claims, marks = sorted(found), sorted(truth)
    claim = mark = matches = 0
    while claim < len(claims) and mark < len(marks):
        late_s = claims[claim] - marks[mark]
        matches += abs(late_s) <= tolerance_s
        claim += late_s <= tolerance_s
        mark += late_s >= -tolerance_s
    return 2 * matches / (len(claims) + len(marks))


def _stops(choruses: Iterable[Interval]) -> list[Interval]:
    stops: list[Interval] = []
    for start, end in sorted(choruses):
        if stops and start - stops[-1][1] < _SAME_CHORUS_GAP_S:
            start, earlier_end = stops.pop()
            end = max(end, earlier_end)
        stops.append((start, end))
    return stops


def _seconds_within(span: Interval, others: Iterable[Interval]) -> float:
    shared = (min(span[1], end) - max(span[0], start) for start, end in others)
    return sum(seconds for seconds in shared if seconds > 0)


def main() -> None:
    songs, verdicts = [], []
    for number, line in enumerate(sys.stdin, start=1):
        if not line.strip():
            continue
        try:
            result = json.loads(line)
            labels = read_labels(Path(result["path"]).with_suffix(".lab"))
            songs.append(score_song(result, labels))
            verdicts += [
                {name: each} for name, marks in chorus_verdicts(result, labels).items() for each in marks
            ]
        except (KeyError, TypeError, json.JSONDecodeError):
            sys.exit(f"Line {number} is not a result of `climax analyze --json`.")
        except (FileError, ValueError) as error:
            sys.exit(f"Cannot read the labels for line {number}: {error}")
    means = {name: round(value, 3) for name, value in mean_scores(songs + verdicts).items()}
    print(json.dumps({"songs": len(songs), **means}))


if __name__ == "__main__":
    main()
