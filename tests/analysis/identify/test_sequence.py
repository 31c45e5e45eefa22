import numpy as np
import pytest

from analysis.identify.sequence import describe, describe_blocks, nearest, search
from testbed.leads import behind
from testbed.sounds import RATE, save, silence, tone


def melody(seed, notes=16):
    return np.concatenate([tone(hz, 0.25) for hz in np.random.default_rng(seed).uniform(200, 900, notes)])


@pytest.fixture(scope="module")
def songs():
    return [(str(seed), describe_blocks([silence(0.5), melody(seed)], RATE)) for seed in range(5)]


@pytest.mark.parametrize("lead", ["silence", "white hiss", "a click"])
def test_a_copy_behind_a_lead_is_named_with_its_offset(songs, lead, tmp_path):
    clip = save(tmp_path / "clip.wav", behind(lead, 7, melody(3), RATE, np.random.default_rng(0)))
    match = search(clip, iter(songs))
    assert match.sound == "3"
    assert match.offset == pytest.approx(-6.5, abs=0.01)
    assert 0 < match.score <= 1


def test_no_sound_or_no_songs_is_no_match(songs, tmp_path):
    quiet, clip = save(tmp_path / "quiet.wav", silence(2)), save(tmp_path / "clip.wav", melody(0))
    assert search(quiet, songs) is None
    assert search(clip, []) is None
    assert search(clip, [("quiet", describe(quiet))]) is None


def test_a_song_does_not_win_by_being_short(songs):
    query = describe_blocks([melody(1) * 0.9], RATE)
    assert nearest(query, [*songs, ("stub", query[:3])]).sound == "1"


@pytest.mark.parametrize("block", [100, 1234, 30_000])
def test_the_size_of_the_blocks_does_not_matter(songs, block):
    samples = np.concatenate((silence(0.5), melody(0)))
    blocks = np.split(samples, range(block, len(samples), block))
    assert describe_blocks(blocks, RATE) == pytest.approx(songs[0][1], abs=0.01)


def test_only_the_opening_is_decoded(tmp_path):
    fractions = []
    describe(save(tmp_path / "long.wav", melody(0, notes=240)), fractions.append)
    assert 0.2 < max(fractions) < 0.5
