from itertools import pairwise

import numpy as np
import pytest
import soxr

from analysis.song import analyse_song, version_of
from analysis.structure import auto, model
from testbed.band import drums, note, play, pop_song
from testbed.sounds import RATE, save, silence
from tests.support.voice import sing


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
    assert structure.tempo == pytest.approx(120, abs=0.2)
    assert "other" not in {section.role for section in structure.sections}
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


def with_lead_in(song, lead_in, early_s):
    samples = song[0].copy()
    for first in np.rint((np.array(song[1]) - early_s) * RATE).astype(int):
        samples[first : first + len(lead_in)] += lead_in
    return samples


def test_a_chorus_starts_at_its_sung_pickup(structure_of, song):
    pitches = [64, 67, 69, *[72, 71, 69, 67, 69, 72, 74, 72] * 3]
    times = [0, 0.25, 0.5, *np.arange(0.75, 13, 0.5)]
    line = sing(
        [(start, end, pitch) for (start, end), pitch in zip(pairwise(times), pitches, strict=True)],
        vibrato=0.5,
        scoop=1,
    )
    structure = structure_of(with_lead_in(song, line, 0.75))
    assert starts(structure) == pytest.approx(np.array(song[1]) - 0.85, abs=0.12)


@pytest.mark.parametrize("kind", ["fill", "sweep", "noise"])
def test_what_is_not_sung_before_a_chorus_is_no_pickup(structure_of, song, kind):
    rise = np.linspace(0, 1, round(0.75 * RATE))
    lead_in = {
        "fill": np.concatenate([note(midi, 0.25, 0.2) for midi in (74, 76, 78)]),
        "sweep": 0.3 * np.sin(2 * np.pi * np.cumsum(400 * 4**rise) / RATE),
        "noise": 0.3 * rise * np.random.default_rng(0).normal(size=len(rise)),
    }[kind]
    assert starts(structure_of(with_lead_in(song, lead_in, 0.75))) == pytest.approx(song[1], abs=0.1)


def test_equal_choruses_give_the_climax_to_the_last_in_any_encoding(structure_of, song):
    kinds = ({}, {"kind": "mp3-cbr", "bit_rate": 48_000}, {"kind": "opus"}, {"kind": "m4a"})
    climaxes = [structure_of(song[0], **options).climax.start for options in kinds]
    assert climaxes == pytest.approx([song[1][-1]] * len(kinds), abs=0.15)


def test_a_pre_chorus_has_its_own_role_under_the_label_of_a_verse(structure_of):
    verses = [play([0, 5, 0, 5, 0, 2, 0, 2], tune=tune, level=0.5) for tune in (1, 2)]
    lift, chorus = play([1, 6, 1, 4, 1, 4], tune=5, level=0.6), play([3, 4, 0, 5, 3, 4, 0, 0], tune=3)
    quiet = play([0, 0, 3, 3], level=0.4)
    structure = structure_of(np.concatenate([quiet, verses[0], lift, chorus, verses[1], lift, chorus, quiet]))
    found = [next(each for each in structure.sections if each.end > time_s) for time_s in (16, 30, 44, 74)]
    assert [each.role for each in found] == ["verse", "pre-chorus", "chorus", "pre-chorus"]
    assert found[1].label == "verse"


def test_without_the_weights_from_records_the_choruses_and_the_tempo_are_still_found(
    structure_of, song, monkeypatch, tmp_path
):
    with_them = version_of("auto")
    monkeypatch.setattr(model, "SHIPPED_RECORDS", tmp_path / "left out.npz")
    monkeypatch.setattr(auto, "shipped_model", model.shipped_model.__wrapped__)
    monkeypatch.setattr("analysis.song.shipped_digest", model.shipped_digest.__wrapped__)
    structure = structure_of(song[0])
    assert starts(structure) == pytest.approx(song[1], abs=0.1)
    assert structure.tempo == pytest.approx(120, abs=0.2)
    assert version_of("auto") != with_them


def test_on_one_unchanging_loop_the_drop_is_the_chorus(structure_of):
    loop = [5, 3, 0, 4]
    calm, drop = play(loop * 3, tune=1, level=0.3, bass=False), play(loop * 3, tune=1)
    structure = structure_of(np.concatenate([calm, drop, calm, drop, calm[: len(calm) // 3]]))
    assert starts(structure) == pytest.approx([24, 72], abs=0.1)
    assert {each.role for each in structure.sections if each.label == "chorus"} == {"drop"}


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


@pytest.mark.parametrize("bars", [5, 40])
def test_a_drum_loop_has_a_tempo_and_no_chorus(structure_of, bars):
    structure = structure_of(drums(bars, bpm=124))
    assert (structure.choruses, structure.tempo) == ((), pytest.approx(124, abs=0.4))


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
