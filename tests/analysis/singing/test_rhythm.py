from itertools import pairwise

import numpy as np
import pytest

from analysis.singing.rhythm import find_rhythm
from analysis.singing.rhythm_model import METRES
from analysis.singing.types import Note
from training.fit_rhythm import bar_scores
from training.invented_tunes import pop_tune

QUARTERS_A_BAR = {"2/4": 2, "3/4": 3, "4/4": 4, "6/8": 3}
# Lengths in quarter notes, negative for a rest, and pitches.
BIRTHDAY = (
    [0.75, 0.25, 1, 1, 1, 2] * 2 + [0.75, 0.25, 1, 1, 1, 1, 1] + [0.75, 0.25, 1, 1, 1, 2],
    [60, 60, 62, 60, 65, 64, 60, 60, 62, 60, 67, 65, 60, 60, 72, 69, 65, 64, 62, 70, 70, 69, 65, 67, 65],
)
JOY_OPENING = [64, 64, 65, 67, 67, 65, 64, 62, 60, 60, 62, 64]
JOY = (
    ([1] * 12 + [1.5, 0.5, 2]) * 2,
    [*JOY_OPENING, 64, 62, 62, *JOY_OPENING, 62, 60, 60],
)
BOAT = (
    [1.5, 1.5, 1, 0.5, 1.5, 1, 0.5, 1, 0.5, 3] + [0.5] * 12 + [1, 0.5, 1, 0.5, 3],
    [
        60,
        60,
        60,
        62,
        64,
        64,
        62,
        64,
        65,
        67,
        72,
        72,
        72,
        67,
        67,
        67,
        64,
        64,
        64,
        60,
        60,
        60,
        67,
        65,
        64,
        62,
        60,
    ],
)
MARCH = (
    [1, 0.75, 0.25, 1, 1, 1 / 3, 1 / 3, 1 / 3, 1, 1, -1] * 4,
    [60, 62, 64, 65, 67, 69, 67, 65, 64, 60] * 4,
)


def sung(tune, quarter_s=0.55, clock=lambda seconds: seconds):
    lengths, pitches = tune
    edges = 1 + np.cumsum([0, *np.abs(lengths)]) * quarter_s
    spans = [span for span, length in zip(pairwise(edges), lengths, strict=True) if length > 0]
    return [Note(clock(start), clock(end), pitch) for (start, end), pitch in zip(spans, pitches, strict=True)]


def lengths_of(rhythm):
    return [end - start for start, end in rhythm.written]


def test_a_waltz_with_a_dotted_pickup():
    rhythm = find_rhythm(sung(BIRTHDAY))
    assert rhythm.metre == "3/4"
    assert rhythm.tempo == pytest.approx(60 / 0.55)
    assert rhythm.bars == pytest.approx(1.55 + 1.65 * np.arange(8))
    assert rhythm.written[0] == (-1, -0.25)
    assert lengths_of(rhythm) == BIRTHDAY[0]


def test_common_time():
    rhythm = find_rhythm(sung(JOY))
    assert rhythm.metre == "4/4"
    assert rhythm.bars == pytest.approx(1 + 2.2 * np.arange(8))


def test_six_eight_beats_in_dotted_quarters():
    rhythm = find_rhythm(sung(BOAT, quarter_s=0.45))
    assert rhythm.metre == "6/8"
    assert rhythm.tempo == pytest.approx(60 / (1.5 * 0.45))
    assert lengths_of(rhythm) == BOAT[0]


def test_triplets_and_rests_are_written():
    rhythm = find_rhythm(sung(MARCH))
    assert lengths_of(rhythm) == pytest.approx([length for length in MARCH[0] if length > 0])
    assert rhythm.written[10][0] - rhythm.written[9][1] == 1


@pytest.mark.parametrize("seed", range(4))
def test_bars_follow_a_singer_who_slows_down_and_wavers(seed):
    random = np.random.default_rng(seed)

    def clock(seconds):
        return seconds + 0.005 * seconds**2

    notes = [
        Note(n.start + random.normal(0, 0.02), n.end - 0.06, n.pitch) for n in sung(BIRTHDAY, clock=clock)
    ]
    rhythm = find_rhythm(notes)
    assert rhythm.metre == "3/4"
    assert rhythm.bars == pytest.approx(clock(1.55 + 1.65 * np.arange(8)), abs=0.1)


def test_a_late_breath_moves_the_later_bars():
    notes = sung(JOY)
    notes[15:] = [Note(note.start + 0.35, note.end + 0.35, note.pitch) for note in notes[15:]]
    rhythm = find_rhythm(notes)
    assert rhythm.bars == pytest.approx(1 + 2.2 * np.arange(8) + np.repeat([0, 0.35], 4))


def test_a_scoop_heard_as_a_note_moves_no_other_note():
    notes = sung(JOY)
    clean = find_rhythm(notes)
    note = notes[5]
    notes[5:6] = [Note(note.start, note.start + 0.07, 63), Note(note.start + 0.07, note.end, note.pitch)]
    rhythm = find_rhythm(notes)
    assert rhythm.bars == pytest.approx(clean.bars)
    assert {start for start, _ in clean.written} < {start for start, _ in rhythm.written}


def test_a_corrected_downbeat_moves_every_bar_line():
    rhythm = find_rhythm(sung(JOY), metre="4/4", downbeat_s=1.6)
    assert rhythm.bars == pytest.approx(1.55 + 2.2 * np.arange(8))
    assert rhythm.written[0] == (-1, 0)


@pytest.mark.parametrize("count", [0, 1, 5])
def test_too_few_notes_are_explained(count):
    rhythm = find_rhythm(sung(JOY)[:count])
    assert (rhythm.metre, rhythm.tempo, rhythm.bars, rhythm.written) == (None, None, (), ())
    assert "too few notes" in rhythm.remark


def test_notes_all_at_once_have_no_beat():
    rhythm = find_rhythm([Note(1, 2, 60 + step) for step in range(8)])
    assert rhythm.metre is None
    assert "too close" in rhythm.remark


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="not 5/4"):
        find_rhythm(sung(JOY), metre="5/4")
    with pytest.raises(ValueError, match="in order"):
        find_rhythm(sung(JOY)[::-1])


@pytest.mark.parametrize("seed", range(40))
def test_any_notes_can_be_written_down_and_corrections_hold(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(12, 30))
    starts = np.cumsum(random.choice([0, 0.03, 0.2, 0.4, 1, 9], count) * random.uniform(0.5, 1.5, count))
    notes = [Note(start, start + random.exponential(0.5), random.uniform(40, 80)) for start in starts]
    metre = [None, *METRES][seed % 5]
    downbeat_s = random.uniform(-1, starts[-1] + 1) if seed % 2 else None

    rhythm = find_rhythm(notes, metre=metre, downbeat_s=downbeat_s)

    written = np.array(rhythm.written)
    assert written.shape == (count, 2)
    assert (written[:, 1] - written[:, 0] > 0.24).all()
    assert (written[1:, 0] >= written[:-1, 1]).all()
    ticks = np.rint(written * 12)
    assert ticks == pytest.approx(written * 12)
    assert ((ticks % 3 == 0) | (ticks % 4 == 0)).all()
    assert not set(ticks[ticks % 3 > 0] // 12) & set(ticks[ticks % 4 > 0] // 12)  # no quarter has both grids
    assert (np.diff(rhythm.bars) > 0).all()
    assert rhythm.metre == (metre or rhythm.metre)
    bar = QUARTERS_A_BAR[rhythm.metre]
    assert -bar < written[0, 0] <= 0
    assert len(rhythm.bars) == max(1, np.ceil(written[-1, 1] / bar))
    if downbeat_s is not None:
        nearest = np.argmin(np.abs(starts - downbeat_s))
        assert written[nearest, 0] % bar == 0
        assert rhythm.bars[int(written[nearest, 0] / bar)] == pytest.approx(starts[nearest])


@pytest.mark.parametrize("quarter_s", [0.45, 0.6, 0.75])
def test_a_nursery_song_starts_on_the_bar_though_its_long_notes_fall_in_the_middle(quarter_s):
    outer, inner = [60, 60, 67, 67, 69, 69, 67, 65, 65, 64, 64, 62, 62, 60], [67, 67, 65, 65, 64, 64, 62]
    rhythm = find_rhythm(sung((([1] * 6 + [2]) * 6, outer + inner * 2 + outer), quarter_s))
    assert rhythm.bars == pytest.approx(1 + 4 * quarter_s * np.arange(12))


def test_even_notes_are_unsure_and_each_other_reading_gives_other_bars():
    random = np.random.default_rng(0)
    notes = [Note(1 + 0.4 * n, 1.38 + 0.4 * n, 60 + int(random.integers(8))) for n in range(23)]
    best = find_rhythm(notes)
    others = [find_rhythm(notes, metre=metre, downbeat_s=downbeat_s) for metre, downbeat_s in best.others]
    assert (best.sure, len(others)) == (False, 3)
    assert len({each.bars for each in (best, *others)}) == 4


def test_pop_that_comes_ahead_of_the_beat_keeps_its_bars():
    random = np.random.default_rng(99)
    tunes = [pop_tune(random) for _ in range(20)]
    found = [find_rhythm([Note(*row) for row in tune.notes.tolist()]).bars for tune in tunes]
    assert (
        np.mean([bar_scores(bars, tune)[1] for bars, tune in zip(found, tunes, strict=True)]) > 0.5
    )  # chance is 0.25
