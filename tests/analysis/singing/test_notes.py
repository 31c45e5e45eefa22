import numpy as np
import pytest
import soxr

from analysis.singing import note_cuts, note_network
from analysis.singing.note_remarks import BAND, NO_VOICE, SILENT, SPEECH
from analysis.singing.notes import find_notes
from analysis.singing.pitch import RATE as VOICE_RATE
from testbed.band import tune
from testbed.sounds import RATE, silence, tone
from tests.support.voice import SOL_FA, sing

pytestmark = pytest.mark.filterwarnings("error")


def take_of(samples):
    return find_notes(soxr.resample(samples, RATE, VOICE_RATE))


def legato(pitches, length=0.45):
    return [(0.3 + index * length, 0.3 + (index + 1) * length, pitch) for index, pitch in enumerate(pitches)]


def assert_heard(samples, notes):
    take = take_of(samples)
    assert [note.start for note in take.notes] == pytest.approx([start for start, _, _ in notes], abs=0.05)
    assert [note.pitch for note in take.notes] == pytest.approx([pitch for _, _, pitch in notes], abs=0.4)
    assert take.remark == ""


@pytest.mark.parametrize("tonic", [40, 52, 64, 72])
def test_a_scale_in_sol_fa_from_bass_to_soprano(tonic):
    notes = legato([tonic + step for step in (0, 2, 4, 5, 7, 9, 11, 12)])
    assert_heard(sing(notes), notes)


@pytest.mark.parametrize("syllable", SOL_FA)
def test_a_repeated_pitch_is_a_new_note_at_each_vowel(syllable):
    notes = legato([57] * 4)
    assert_heard(sing(notes, syllables=[syllable]), notes)


def test_slurred_steps_and_octave_leaps_are_notes():
    notes = legato([55, 56, 58, 70, 58, 57])
    assert_heard(sing(notes, syllables=["a"]), notes)


def test_vibrato_and_scoops_split_no_note():
    notes = legato([60, 64, 62], length=1.5)
    assert_heard(sing(notes, vibrato=0.8, scoop=2.5), notes)


@pytest.mark.parametrize("seed", range(5))
def test_any_tune_in_any_tuning_at_any_gain_over_noise(seed):
    random = np.random.default_rng(seed)
    starts = 0.3 + np.cumsum(random.choice([0.25, 0.5, 0.75], 11))
    pitches = random.uniform(48, 66) + np.cumsum(random.integers(-3, 4, 10))
    notes = list(zip(starts[:-1], starts[1:], pitches, strict=True))
    samples = sing(notes, seed=seed)
    samples += 0.05 * samples.std() * random.standard_normal(len(samples))
    assert_heard(samples * 10 ** random.uniform(-2.5, 0), notes)


def test_a_rest_ends_a_note_and_has_no_pitch():
    take = take_of(sing([(0.3, 0.9, 60), (1.6, 2.2, 62)]))
    assert [note.end for note in take.notes] == pytest.approx([0.9, 2.2], abs=0.05)
    assert np.isnan(take.curve[round(1.2 / take.hop_s)])
    assert take.curve[round(0.6 / take.hop_s)] == pytest.approx(60, abs=0.3)


def test_working_in_blocks_changes_nothing(monkeypatch):
    samples = sing(legato([60, 60, 62, 64]))
    whole = take_of(samples).notes
    monkeypatch.setattr(note_network, "_BLOCK", 50)
    assert [note.start for note in take_of(samples).notes] == [note.start for note in whole]


@pytest.mark.parametrize("length", [0, 1, 100, 400, 1000, 2205])
def test_the_shortest_recordings_give_a_take(length):
    take = take_of(tone(220, 1)[:length])
    assert len(take.notes) == 1 or take.remark


def test_silence_noise_and_a_band_are_named():
    noise = np.random.default_rng(0).normal(0, 0.1, 3 * RATE)
    assert take_of(silence(2)).remark == SILENT
    assert take_of(noise).remark == NO_VOICE
    assert take_of(tune(1, bars=5)).remark == BAND


def test_short_gliding_syllables_are_speech():
    random = np.random.default_rng(0)
    syllables = legato(random.uniform(45, 52, 25), length=0.19)
    assert take_of(sing(syllables, scoop=-4, vibrato=1)).remark == SPEECH


def test_singing_with_no_pause_is_searched_in_parts(monkeypatch):
    monkeypatch.setattr(note_cuts, "_LONGEST_STRETCH", 200)
    notes = legato([55, 57, 59, 60] * 3)
    assert_heard(sing(notes, syllables=["la"]), notes)


@pytest.mark.parametrize("noise", [0, 0.03])
def test_a_whistle_is_followed_to_3000_hz(noise):
    pitches = [79, 86, 89, 91, 93, 98, 102]
    samples = np.concatenate(
        [np.append(tone(440 * 2 ** ((each - 69) / 12), 0.5), silence(0.1)) for each in pitches]
    )
    take = take_of(samples + np.random.default_rng(0).normal(0, noise, len(samples)))
    assert ([note.pitch for note in take.notes], take.remark) == (pytest.approx(pitches, abs=0.2), "")
