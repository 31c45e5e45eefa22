import math

import numpy as np
import pytest

from analysis.loudness import integrated_loudness, loudness_of
from analysis.span import Span
from testbed.sounds import save, silence, tone


def stereo_tone(dbfs, seconds, rate=48000):
    return np.tile(tone(1000, seconds, rate, 10 ** (dbfs / 20)), (2, 1))


@pytest.mark.parametrize("rate", [22050, 44100, 48000, 96000])
def test_the_reference_tone_reads_its_own_level(rate):
    assert integrated_loudness(stereo_tone(-23, 3, rate), rate) == pytest.approx(-23, abs=0.1)


def test_quiet_passages_are_gated_out():
    parts = [(-72, 3), (-36, 3), (-23, 30), (-36, 3), (-72, 3)]
    sound = np.hstack([stereo_tone(*part) for part in parts])
    assert integrated_loudness(sound, 48000) == pytest.approx(-23, abs=0.1)


def test_a_file_gives_the_loudness_and_peak_of_its_span(tmp_path):
    path = save(tmp_path / "a.wav", np.concatenate([silence(2), tone(1000, 2, level=0.1)]))
    assert loudness_of(path, Span(0, 2)) == (-math.inf, 0)
    assert loudness_of(path, Span(2, 4)) == pytest.approx((-23, 0.1), rel=0.01)
    assert loudness_of(path, Span(3, 3.05))[0] == pytest.approx(-23, abs=0.2)
