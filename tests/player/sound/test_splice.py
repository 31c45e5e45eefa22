import numpy as np
import pytest

from player.sound.splice import spliced

NOISE = np.random.default_rng(0).normal(0, 0.1, (20_000, 2)).astype(np.float32)


@pytest.mark.parametrize("first", [0, 2345, 3000, 5999])
def test_no_frame_is_lost_or_repeated_however_the_decoders_disagree(first):
    blocks = spliced(NOISE[first : first + 500], iter(np.split(NOISE, 20)), expected=3000)
    assert np.concatenate(list(blocks)) == pytest.approx(NOISE[first:], abs=1e-6)


def test_silence_is_joined_where_it_was_expected():
    assert sum(map(len, spliced(0 * NOISE[:500], iter([0 * NOISE]), expected=3000))) == 17_000


def test_the_overlap_is_kept_when_nothing_follows():
    assert sum(map(len, spliced(NOISE[:500], iter([]), expected=3000))) == 500
