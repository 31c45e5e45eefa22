from itertools import pairwise

import numpy as np
import pytest
import soxr

from analysis.song import analyse_song
from tests.support.band import note, play, pop_song
from tests.support.sounds import RATE, save, silence


@pytest.fixture
def structure_of(tmp_path):
    return lambda samples, **options: analyse_song(save(tmp_path / "song", samples, **options)).structure


@pytest.fixture(scope="module")
def song():
    return pop_song()


def starts(structure):
    return [chorus.start for chorus in structure.choruses]


def test_every_chorus_is_found_from_its_start_to_its_end(structure_of, song):
    samples, true_starts = song
    structure = structure_of(samples)
    assert starts(structure) == pytest.approx(true_starts, abs=0.1)
    assert [chorus.length for chorus in structure.choruses] == pytest.approx([16] * 3, abs=0.2)
    assert structure.climax in structure.choruses
    assert all(section.start in structure.bars for section in structure.sections[1:])


def test_sections_are_named_and_repeats_share_a_group(structure_of, song):
    sections = structure_of(song[0]).sections
    intro, verse, chorus, second_verse, second_chorus, bridge, outro = (
        next(section for section in sections if section.end > time_s)
        for time_s in (2, 14, 40, 54, 80, 96, 125)
    )
    labels = [section.label for section in (intro, verse, chorus, outro)]
    assert labels == ["intro", "verse", "chorus", "outro"]
    assert bridge.label in ("bridge", "other")
    assert verse.group == second_verse.group != chorus.group == second_chorus.group != bridge.group


def test_a_last_chorus_in_a_new_key_is_the_same_chorus(structure_of):
    samples, true_starts = pop_song(last_key=2)
    structure = structure_of(samples)
    assert starts(structure) == pytest.approx(true_starts, abs=2.1)  # a bar
    assert len({section.group for section in structure.sections if section.label == "chorus"}) == 1


def test_a_waltz_has_its_choruses_on_its_own_downbeats(structure_of):
    samples, true_starts = pop_song(beats=3, bpm=100)
    assert starts(structure_of(samples)) == pytest.approx(true_starts, abs=0.1)


def test_a_chorus_starts_at_its_sung_pickup(structure_of, song):
    samples, downbeats = song[0].copy(), np.array(song[1])
    pickup = np.concatenate([note(midi, 0.25, 0.2) for midi in (74, 76, 78)])
    for first in np.rint((downbeats - 0.75) * RATE).astype(int):
        samples[first : first + len(pickup)] += pickup
    assert starts(structure_of(samples)) == pytest.approx(downbeats - 0.85, abs=0.12)


def test_on_one_unchanging_loop_the_drop_is_the_chorus(structure_of):
    loop = [5, 3, 0, 4]
    calm, drop = play(loop * 3, tune=1, level=0.3, bass=False), play(loop * 3, tune=1)
    structure = structure_of(np.concatenate([calm, drop, calm, drop, calm[: len(calm) // 3]]))
    assert starts(structure) == pytest.approx([24, 72], abs=0.1)


@pytest.mark.parametrize(
    ("alter", "options", "expected"),
    [
        (lambda samples: samples, {"kind": "mp3-cbr", "bit_rate": 40_000}, lambda time_s: time_s),
        (lambda samples: samples / 16, {}, lambda time_s: time_s),
        (lambda samples: np.concatenate([silence(7), samples]), {}, lambda time_s: time_s + 7),
        (lambda samples: soxr.resample(samples, 2 ** (1 / 36), 1), {}, lambda time_s: time_s / 2 ** (1 / 36)),
    ],
    ids=["low bit rate", "quiet", "late", "sharp"],
)
def test_an_altered_copy_has_the_same_choruses(structure_of, song, alter, options, expected):
    structure = structure_of(alter(song[0]), **options)
    assert starts(structure) == pytest.approx(expected(np.array(song[1])), abs=0.15)


@pytest.mark.parametrize("kind", ["noise", "improvisation"])
def test_a_piece_where_nothing_comes_back_says_so(structure_of, kind):
    random = np.random.default_rng(1)
    wandering = [play(random.integers(7, size=2), tune=bar, key=random.integers(-3, 4)) for bar in range(30)]
    structure = structure_of(
        random.normal(0, 0.1, 90 * RATE) if kind == "noise" else np.concatenate(wandering)
    )
    assert structure.choruses == ()
    assert "chorus" in structure.note
    assert structure.climax.length > 3


def test_a_long_mix_is_read_in_windows_with_true_times(structure_of, song):
    other, other_starts = pop_song(beats=3, bpm=100)
    parts = [(song[0], song[1]), (other, other_starts)] * 3
    offsets = np.cumsum([0, *(len(samples) for samples, _ in parts)]) / RATE
    true_starts = np.concatenate([offsets[index] + np.array(part[1]) for index, part in enumerate(parts)])
    structure = structure_of(np.concatenate([samples for samples, _ in parts]))
    found = np.abs(true_starts[:, None] - starts(structure)).min(1) < 0.2
    assert found.mean() > 0.8
    assert found[-3:].any()
    assert all(first.start < first.end == second.start for first, second in pairwise(structure.sections))
