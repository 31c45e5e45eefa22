"""The demo song is a well-made recording with the form that it claims."""

import av
import numpy as np
import pytest

from analysis.audio.decoder import open_audio
from player.demo import score, song
from player.demo.arrangement import DURATION_S
from player.demo.instruments import RATE, bass, bell, cymbal, hi_hat, kick, piano, snare, strings, voice
from player.files.covers import read_cover
from player.files.tags import read_tags

# (label, start_s, end_s) as composed
SECTIONS = [
    (label, first * score.BAR_S, DURATION_S if label == "outro" else (first + len(bars)) * score.BAR_S)
    for label, first, bars in score.parts()
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return song.write_demo_song(tmp_path_factory.mktemp("demo") / "not yet there")


@pytest.fixture(scope="module")
def stereo(path):
    with av.open(path) as container:
        frames = [frame.to_ndarray().reshape(-1, 2) for frame in container.decode(audio=0)]
    return np.concatenate(frames).T / np.float32(32768)


def test_it_has_tags_and_a_cover(path):
    tags = read_tags(path)
    assert (tags.title, tags.artist, tags.album) == (song.TITLE, song.ARTIST, song.ALBUM)
    assert read_cover(path).startswith(b"\x89PNG")


def test_the_sections_cover_what_the_decoder_reads(path):
    with open_audio(path) as decoder:
        duration_s = sum(map(len, decoder.blocks())) / decoder.rate
    labels, starts, ends = zip(*SECTIONS, strict=True)

    assert labels == ("intro", "verse", "chorus", "verse", "chorus", "bridge", "chorus", "outro")
    assert (*starts, duration_s) == pytest.approx((0, *ends))
    assert 120 < duration_s < 150


def test_every_chorus_is_louder_than_the_rest(stereo):
    choruses, others = [], []
    for label, start_s, end_s in SECTIONS:
        level_db = 20 * np.log10(stereo[:, round(start_s * RATE) : round(end_s * RATE)].std())
        (choruses if label == "chorus" else others).append(level_db)
    assert min(choruses) > max(others) + 3


def test_it_is_stereo_unclipped_and_ends_in_silence(stereo):
    assert 0.5 < np.corrcoef(stereo)[0, 1] < 0.98
    assert 0.7 < np.abs(stereo).max() < 0.95
    assert np.abs(stereo[:, -RATE // 10 :]).max() < 1e-3


def test_no_note_starts_or_ends_with_a_click():
    pitched = [instrument(60, 1) for instrument in (voice, piano, bell, strings, bass)]
    for note in (*pitched, kick(), snare(), hi_hat(), cymbal()):
        assert np.abs(note[[0, 1, -2, -1]]).max() < 1e-3 < np.abs(note).max()


def test_every_bar_of_the_tune_is_full():
    assert {len(tune.split()) for _, bars in score.FORM for _, tune in bars} == {score.EIGHTHS_PER_BAR}


def test_it_is_the_same_every_time(path, tmp_path):
    assert song.write_demo_song(tmp_path).read_bytes() == path.read_bytes()


def test_it_is_made_only_once(path):
    before = path.stat()
    after = song.write_demo_song(path.parent).stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_an_interrupted_write_leaves_nothing(tmp_path, monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(song.cover, "paint_cover", interrupt)
    with pytest.raises(KeyboardInterrupt):
        song.write_demo_song(tmp_path)
    assert list(tmp_path.iterdir()) == []
