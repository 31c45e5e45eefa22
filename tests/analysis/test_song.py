from itertools import pairwise

import numpy as np
import pytest

from analysis.errors import Cancelled
from analysis.song import analyse_song
from testbed.sounds import save, silence, tone

each_method = pytest.mark.parametrize("method", ["auto", "paper"])


def assert_covered(analysis):
    sections = analysis.structure.sections
    assert (sections[0].start, sections[-1].end) == (0, analysis.duration)
    assert all(first.start < first.end == second.start for first, second in pairwise(sections))


@each_method
def test_silence_has_no_chorus_and_no_climax(tmp_path, method):
    analysis = analyse_song(save(tmp_path / "a.wav", silence(5)), method)
    assert [section.label for section in analysis.structure.sections] == ["silence"]
    assert analysis.structure.climax is None
    assert_covered(analysis)


@each_method
@pytest.mark.parametrize("seconds", [0.01, 0.1, 3, 70])
def test_a_steady_tone_of_any_length_has_a_climax_and_no_chorus(tmp_path, method, seconds):
    analysis = analyse_song(save(tmp_path / "a.wav", tone(440, seconds)), method)
    assert analysis.structure.choruses == ()
    assert analysis.structure.note
    assert 0 <= analysis.structure.climax.start < analysis.structure.climax.end <= analysis.duration
    assert_covered(analysis)


@each_method
def test_silence_around_the_music_gets_its_own_sections(tmp_path, method):
    sound = np.concatenate([silence(3), tone(440, 10), silence(2)])
    analysis = analyse_song(save(tmp_path / "a.wav", sound), method)
    first, *_, last = analysis.structure.sections
    assert (first.label, last.label) == ("silence", "silence")
    assert (first.end, last.start) == pytest.approx((3, 13), abs=0.02)
    assert_covered(analysis)


def test_progress_rises_and_can_cancel(tmp_path):
    told = []

    def progress(fraction):
        told.append(fraction)
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        analyse_song(save(tmp_path / "a.wav", tone(440, 60)), progress=progress)
    assert told == sorted(told)
    assert 0.5 < told[-1] < 0.7
