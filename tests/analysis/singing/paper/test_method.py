import tracemalloc
from itertools import accumulate, pairwise

import numpy as np
import pytest

from analysis.singing.paper.method import find_notes, find_rhythm
from analysis.singing.paper.notes import cut_notes, provisional_edges
from analysis.singing.paper.pitch import to_hertz, to_midi
from analysis.singing.paper.rules import join_slips, multiples
from analysis.singing.types import Note

RATE = 16000

pytestmark = pytest.mark.filterwarnings("error")


def timed(lengths, first_s=0.0):
    """Notes that last so many hundredths of a second, as in the paper's figures."""
    times = [first_s + ticks / 100 for ticks in accumulate(lengths, initial=0)]
    return [Note(start, end, 60.0) for start, end in pairwise(times)]


def sing(*parts):
    """Each part is a MIDI pitch, or None for a pause, and its seconds."""
    hertz = np.concatenate([np.full(round(s * RATE), to_hertz(pitch) if pitch else 0) for pitch, s in parts])
    phase = 2 * np.pi * np.cumsum(hertz) / RATE
    return (0.2 * (hertz > 0) * sum(np.sin(k * phase) / k for k in range(1, 7))).astype(np.float32)


@pytest.mark.parametrize(
    ("lengths", "rule", "bar", "tempo"),
    [
        pytest.param([25, 3, 33, 27, 30, 31, 34, 29], "1", 118, 203, id="figure 6"),
        # The text gives the sums 54 and 106, and 57, 117 and 225. The other lengths are made up to fit.
        pytest.param([41, 13, 40, 12, 52, 55], "2.1", 106, 226, id="figure 8"),
        pytest.param([57, 30, 30, 55, 53, 58, 56], "2.2", 225, 106, id="figure 10"),
    ],
)
def test_the_papers_worked_examples(lengths, rule, bar, tempo):
    rhythm = find_rhythm(timed(lengths, first_s=1.5))

    assert rhythm.rule == rule
    assert rhythm.bars[:2] == pytest.approx((1.5, 1.5 + bar / 100))
    assert (rhythm.metre, int(rhythm.tempo)) == ("4/4", tempo)


def test_the_song_that_the_paper_gets_wrong_comes_out_as_in_its_figure_14():
    rhythm = find_rhythm(timed([60, 37, 6, 54, 53, 44, 52]))

    assert (rhythm.rule, rhythm.bars[1]) == ("2.1", pytest.approx(2.10))


def test_rule_3_puts_the_bar_at_the_furthest_start_that_has_a_multiple():
    lengths = [140, 30, 30, 40, 60, 60, 60, 60]
    assert not multiples(list(accumulate(lengths[:4])))

    rhythm = find_rhythm(timed(lengths))

    assert (rhythm.rule, rhythm.bars[1]) == ("3", pytest.approx(2.40))


def test_the_tolerance_is_a_tenth_of_a_second():
    assert multiples([50, 110]) == multiples([50, 90]) == [(0, 1)]
    assert multiples([50, 111]) == multiples([50, 89]) == multiples([50, 55]) == []
    assert join_slips([4, 25, 10, 11]) == [39, 11]


def test_notes_that_cannot_fill_four_beats_are_in_three():
    rhythm = find_rhythm(timed([50, 100, 125, 60, 50]))

    assert (rhythm.metre, rhythm.tempo) == ("3/4", pytest.approx(120))
    assert rhythm.written[:2] == ((0, 1), (1, 3))


def test_a_pause_counts_as_part_of_the_note_before_it():
    rhythm = find_rhythm([Note(index / 2, index / 2 + 0.08, 60) for index in range(8)])

    assert rhythm.bars == pytest.approx((0, 2))
    assert rhythm.written[1] == (1, 1.25)


@pytest.mark.parametrize("lengths", [[], [50], [0, 0, 0], [100, 40]])
def test_without_a_bar_the_remark_says_why(lengths):
    rhythm = find_rhythm(timed(lengths))

    assert rhythm.remark
    assert (rhythm.metre, rhythm.tempo, rhythm.bars, rhythm.rule) == (None, None, (), None)


def test_any_notes_are_written_in_order_on_sixteenths_inside_the_bars():
    random = np.random.default_rng(0)
    rules = set()
    for _ in range(300):
        starts = np.cumsum(random.choice([0, 0.03, 0.25, 0.4, 0.5, 1, 3], random.integers(2, 30)))
        notes = [Note(start, start + random.choice([0, 0.2, 2]), 60) for start in starts]
        rhythm = find_rhythm(notes)
        rules.add(rhythm.rule)
        if rhythm.metre:
            assert len(rhythm.written) == len(notes)
            assert all(start < end and start % 0.25 == end % 0.25 == 0 for start, end in rhythm.written)
            assert all(earlier[1] <= later[0] for earlier, later in pairwise(rhythm.written))
            assert rhythm.written[-1][1] <= len(rhythm.bars) * int(rhythm.metre[0])
    assert rules == {"1", "2.1", "2.2", "3", None}


@pytest.mark.parametrize("pitch", [38, 45, 57.3, 69, 76, 83])
def test_low_and_high_voices_keep_their_octave(pitch):
    (note,) = find_notes(sing((None, 0.2), (pitch, 0.5), (None, 0.2)), RATE).notes

    assert note.pitch == pytest.approx(pitch, abs=0.1)
    assert (note.start, note.end) == pytest.approx((0.2, 0.7), abs=0.03)


def test_pauses_and_changes_of_pitch_both_part_notes():
    take = find_notes(sing((55, 0.4), (None, 0.1), (55, 0.5), (52, 0.5), (55, 0.5)), RATE)

    assert [note.pitch for note in take.notes] == pytest.approx([55, 55, 52, 55], abs=0.15)
    assert [note.start for note in take.notes] == pytest.approx([0, 0.5, 1, 1.5], abs=0.03)
    assert (len(take.curve), take.remark) == (200, "")


def test_the_steady_notes_of_table_1_stay_whole():
    for mean, deviation in [(200.72, 2.82), (160.28, 5.46), (170.41, 2.45), (207.96, 4.78)]:
        assert len(cut_notes(to_midi(mean + deviation * np.resize([1, -1], 40)))) == 1


@pytest.mark.parametrize("pitches", [(60, 62), (70, 67), (55, 50)])
def test_the_mixture_moves_the_cut_to_the_middle_of_a_glide(pitches):
    curve = np.interp(np.arange(100), [40, 60], pitches) + np.random.default_rng(0).normal(0, 0.1, 100)

    _, second = cut_notes(curve)

    assert second.start == pytest.approx(0.5, abs=0.02)
    assert provisional_edges(curve)[-2] >= 55


@pytest.mark.parametrize(
    "samples",
    [
        np.zeros(0),
        np.ones(1),
        np.zeros(RATE),
        np.ones(RATE),
        np.full(RATE, np.nan),
        np.random.default_rng(0).normal(0, 0.1, RATE),
        sing((60, 0.1)),
    ],
    ids=["empty", "one sample", "silence", "offset", "NaN", "noise", "0.1 s"],
)
def test_a_sound_without_notes_gets_a_remark(samples):
    take = find_notes(samples.astype(np.float32), RATE)

    assert take.notes == ()
    assert take.remark


def test_working_memory_hardly_grows_with_length():
    peaks = []
    for seconds in (10, 30):
        samples = np.tile(sing((60, 0.8), (None, 0.2)), seconds)
        tracemalloc.start()
        count = len(find_notes(samples, RATE).notes)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert count == seconds
    assert peaks[1] < 1.1 * peaks[0]
