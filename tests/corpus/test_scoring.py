"""The figures, on cases worked out on paper."""

import json
import random
import subprocess
import sys

import pytest

from corpus import scoring
from corpus.scoring import LabelledSpan, event_f, mean_scores, read_labels, score_song

TEXT = "10\t30\tchorus\n60.0\t80.0\tchorus\n"
CHORUSES = [LabelledSpan(10, 30, "chorus"), LabelledSpan(60, 80, "chorus")]


def result_with(*spans):
    choruses = [{"start": start, "end": end} for start, end in spans]
    return {"choruses": choruses, "climax": choruses[0] if choruses else None}


def run_script(text):
    return subprocess.run(
        [sys.executable, "-m", "corpus.scoring"], input=text, capture_output=True, text=True
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", " \n\n"])
def test_labels_read_alike_however_they_were_saved(tmp_path, encoding, mark, newline):
    path = tmp_path / "song.lab"
    path.write_bytes((mark + TEXT.replace("\n", newline)).encode(encoding))

    assert read_labels(path) == CHORUSES


@pytest.mark.parametrize("line", ["1\t2", "one\t2\tchorus", "3\t2\tchorus", "nan\t2\tchorus"])
def test_a_bad_label_names_its_line(tmp_path, line):
    path = tmp_path / "song.lab"
    path.write_text(f"0\t1\tverse\tA\n{line}\n")

    with pytest.raises(ValueError, match=r"song\.lab, line 2"):
        read_labels(path)


def test_a_partly_right_answer():
    assert score_song(result_with((13, 33), (50, 70)), CHORUSES) == {
        "chorus_f": 2 * (17 + 10) / 80,
        "jump_f": 0.5,
        "climax_error_s": 3,
        "climax_hit": 1,
        "climax_on_chorus": 1,
    }


def test_no_answer_scores_nothing():
    scores = score_song({}, CHORUSES)

    assert scores.pop("climax_error_s") == 10
    assert set(scores.values()) == {0}


def test_a_doubled_chorus_is_one_jump_but_either_half_may_be_the_climax():
    labels = [LabelledSpan(10, 30, "chorus"), LabelledSpan(30.5, 50, "chorus")]

    scores = score_song(result_with((30.5, 50), (10, 30.5)), labels)

    assert (scores["chorus_f"], scores["jump_f"], scores["climax_error_s"]) == (1, 1, 0)


def test_boundaries_and_a_song_without_a_chorus():
    labels = [LabelledSpan(0, 2, "silence"), LabelledSpan(2, 20, "intro"), LabelledSpan(20, 50, "verse")]
    sections = [{"start": 0, "label": "intro"}, {"start": 21, "label": "verse"}]

    scores = score_song({"sections": sections}, labels)

    assert scores == {"boundary_f_3s": 1, "boundary_f_0.5s": 0, "no_chorus_respected": 1}
    assert score_song(result_with((20, 50)), labels)["no_chorus_respected"] == 0


def test_a_chorus_is_right_when_half_of_it_is_labelled_so():
    found = [
        (0, 20, "chorus", False),
        (21, 41, "chorus", False),
        (12, 28, "chorus", True),
        (10, 30, "verse", False),
    ]
    sections = [dict(zip(("start", "end", "label", "doubtful"), each, strict=True)) for each in found]

    assert scoring.chorus_verdicts({"sections": sections}, CHORUSES) == {
        "sure_right": [1, 0],
        "doubtful_right": [1],
    }


def test_a_mark_is_matched_only_once():
    assert event_f([9, 11], [10], 3) == pytest.approx(2 / 3)


@pytest.mark.parametrize("seed", range(20))
def test_event_f_is_symmetric_and_grows_with_the_tolerance(seed):
    generator = random.Random(seed)
    these, those = ([generator.uniform(0, 40) for _ in range(generator.randrange(9))] for _ in range(2))

    assert 0 <= event_f(these, those, 0.5) <= event_f(these, those, 3) == event_f(those, these, 3) <= 1
    assert event_f(these, these, 0) == 1


def test_each_mean_is_over_the_songs_that_have_the_figure():
    assert mean_scores([{"a": 1, "b": 4}, {"a": 0}]) == {"a": 0.5, "b": 4}


def test_the_script_scores_json_lines(tmp_path):
    (tmp_path / "song.lab").write_text(TEXT)
    line = json.dumps({"path": str(tmp_path / "song.mp3"), **result_with((10, 30))})

    means = json.loads(run_script(f"{line}\n\n{line}\n").stdout)

    assert (means["songs"], means["chorus_f"]) == (2, 0.667)


def test_the_script_says_what_is_wrong(tmp_path):
    unlabelled = run_script(json.dumps({"path": str(tmp_path / "song.mp3")}))

    assert unlabelled.returncode == 1
    assert "song.lab" in unlabelled.stderr
    assert run_script("a table").stderr.startswith("Line 1 is not a result")
