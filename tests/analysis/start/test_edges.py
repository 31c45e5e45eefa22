import numpy as np
import pytest

from analysis.levels import LevelMeter
from analysis.start.edges import find_music
from testbed.leads import LEADS, NOISE_RMS, behind, hum, white
from testbed.sounds import RATE, silence, tone

TIME = np.arange(6 * RATE) / RATE
CHORD = tone(233, 6, level=0.2) + tone(294, 6, level=0.1) + tone(349, 6, level=0.1)
SONG = CHORD * np.exp(-3 * (TIME % 0.5))


def music_in(samples, block=50_000):
    meter = LevelMeter(RATE)
    for first in range(0, len(samples), block):
        meter.feed(samples[first : first + block].astype(np.float32))
    return find_music(meter.finish())


@pytest.mark.parametrize("lead", LEADS)
@pytest.mark.parametrize("seconds", [0.4, 2.3, 45])
def test_a_lead_is_skipped_at_any_level(lead, seconds):
    samples = behind(lead, seconds, SONG, RATE, np.random.default_rng(0))
    music = music_in(samples)
    assert music.start == pytest.approx(seconds, abs=0.03)
    assert music.end == pytest.approx(seconds + 6, abs=0.01)
    assert music_in(samples / 16).start == pytest.approx(music.start, abs=0.01)


@pytest.mark.parametrize("lead", ["silence", "white hiss", "pink hiss", "a click"])
@pytest.mark.parametrize(
    "opening",
    [CHORD * (TIME / 6), CHORD * 0.02, SONG * 0.03],
    ids=["fade-in", "held chord as faint as hiss", "quiet notes"],
)
def test_a_soft_opening_is_kept(lead, opening):
    samples = behind(lead, 2, np.concatenate((opening, SONG)), RATE, np.random.default_rng(1))
    assert music_in(samples).start == pytest.approx(2, abs=0.06)


@pytest.mark.parametrize("lead", ["white hiss throughout", "pink hiss throughout"])
def test_an_opening_fainter_than_the_hiss_over_it_is_kept(lead):
    opening = CHORD * 0.4 * NOISE_RMS / CHORD.std()
    samples = behind(lead, 2, np.concatenate((opening, SONG)), RATE, np.random.default_rng(1))
    assert music_in(samples).start == pytest.approx(2, abs=0.2)


def test_noise_that_swells_is_music():
    swell = white(len(TIME), RATE, np.random.default_rng(2)) * (1 + 10 * TIME)
    assert music_in(np.concatenate((silence(1), swell, SONG))).start == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("sound", [white, hum, lambda *_: tone(440, 6, level=NOISE_RMS)])
def test_a_steady_sound_that_fills_the_file_is_kept(sound):
    music = music_in(sound(len(TIME), RATE, np.random.default_rng(3)))
    assert (music.start, music.end) == pytest.approx((0, 6), abs=0.02)


def test_silence_and_a_constant_offset_hold_no_music():
    assert music_in(silence(1)) is None
    assert music_in(silence(1) + 0.25) is None
    assert music_in(silence(0)) is None


@pytest.mark.parametrize("seed", range(40))
def test_any_patchwork_gets_a_span_inside_it_whatever_the_blocks(seed):
    random = np.random.default_rng(seed)
    patches = [tone(440, 0.02)]
    for count in (10 ** random.uniform(1, 4.7, 5)).astype(int):
        kinds = silence(3)[:count], white(count, RATE, random), hum(count, RATE, random), SONG[:count]
        patches.insert(random.integers(len(patches) + 1), kinds[random.integers(4)])
    samples = np.concatenate(patches)
    music = music_in(samples)
    assert 0 <= music.start < music.end <= len(samples) / RATE
    assert music_in(samples, block=777) == music
