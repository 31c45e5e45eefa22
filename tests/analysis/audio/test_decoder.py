import gc
import multiprocessing
import os
import shutil
import sys
from itertools import islice
from pathlib import Path

import av
import numpy as np
import pytest

from analysis.audio.container import open_container
from analysis.audio.decoder import check_playable, open_audio
from analysis.audio.excerpt import read_excerpt
from analysis.audio.plain_mp3 import long_frames, packet_bytes
from analysis.audio.sound_key import sound_key
from analysis.errors import FileError
from analysis.span import Span
from testbed.sounds import FORMATS, RATE, save, silence, tone
from tests.support.systems import needs_pipes, odd_name


def decode(path):
    with open_audio(path) as decoder:
        return np.concatenate(list(decoder.blocks())), decoder.rate


def onset_s(samples, rate):
    return np.argmax(np.abs(samples) > 0.15) / rate


def pitch_hz(samples, rate):
    return np.argmax(np.abs(np.fft.rfft(samples))) * rate / len(samples)


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_decodes_to_the_same_sound_at_the_same_time(tmp_path, kind):
    sound = np.concatenate([silence(2), tone(440, 6)])
    samples, rate = decode(save(tmp_path / f"a{FORMATS[kind][0]}", sound, kind=kind))
    assert len(samples) / rate == pytest.approx(8, abs=0.15)
    assert onset_s(samples, rate) == pytest.approx(2, abs=0.06)
    assert pitch_hz(samples, rate) == pytest.approx(440, abs=1)


@pytest.mark.parametrize(
    ("rate", "channels", "kind"), [(8000, 1, "wav"), (96000, 6, "flac"), (48000, 8, "wav"), (48000, 8, "m4a")]
)
def test_any_rate_and_channel_count(tmp_path, rate, channels, kind):
    sound = np.tile(tone(440, 1, rate), (channels, 1))
    samples, found_rate = decode(save(tmp_path / "a", sound, rate, kind=kind, bit_rate=384_000))
    assert found_rate == rate
    assert samples.std() == pytest.approx(0.3 / np.sqrt(2), rel=0.2)


def test_channels_in_opposite_phase_do_not_cancel(tmp_path):
    samples, _ = decode(save(tmp_path / "a.wav", [tone(440, 1), -tone(440, 1)]))
    assert samples.max() == pytest.approx(0.3, abs=0.01)


def test_a_file_cut_short_decodes_as_far_as_it_goes(tmp_path):
    path = save(tmp_path / "a.mp3", tone(440, 10), kind="mp3-cbr")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    samples, rate = decode(path)
    assert len(samples) / rate == pytest.approx(5, abs=0.2)


def test_times_after_a_damaged_stretch_stay_true(tmp_path):
    noise = np.random.default_rng(0).normal(0, 0.01, 8 * RATE)
    path = save(tmp_path / "a.flac", np.concatenate([noise, tone(440, 1)]), kind="flac")
    content = bytearray(path.read_bytes())
    content[60_000:90_000] = bytes(30_000)
    path.write_bytes(content)
    samples, rate = decode(path)
    assert 6 + onset_s(samples[6 * rate :], rate) == pytest.approx(8, abs=0.02)


def test_files_joined_end_to_end_may_change_rate(tmp_path):
    parts = [
        save(tmp_path / f"{rate}.mp3", tone(440, 3, rate), rate, kind="mp3-vbr-headerless").read_bytes()
        for rate in (44100, 32000)
    ]
    (tmp_path / "joined.mp3").write_bytes(b"".join(parts))
    samples, rate = decode(tmp_path / "joined.mp3")
    assert len(samples) / rate == pytest.approx(6, abs=0.25)
    assert pitch_hz(samples[-2 * rate :], rate) == pytest.approx(440, abs=1)


def zeroed(content, first, count):
    return content[:first] + bytes(count) + content[first + count :]


@pytest.mark.parametrize(
    "alter",
    [
        lambda stereo, mono: stereo,
        lambda stereo, mono: stereo[:-211],
        lambda stereo, mono: stereo + b"TAG" + bytes(125),
        lambda stereo, mono: stereo + mono,
        lambda stereo, mono: mono + stereo,
        lambda stereo, mono: zeroed(stereo, 100_000, 9000),
        lambda stereo, mono: stereo[:99_000] + np.random.default_rng(0).bytes(60_000) + stereo[99_000:],
    ],
    ids=["whole", "cut short", "tagged", "turns mono", "turns stereo", "zeroed", "junk"],
)
@pytest.mark.parametrize("kind", ["mp3-cbr", "mp3-vbr-headerless"])
def test_the_quick_way_through_an_mp3_gives_the_samples_of_the_careful_one(
    tmp_path, monkeypatch, kind, alter
):
    noise = np.random.default_rng(0).normal(0, 0.1, (2, 10 * 44100))
    stereo, mono = (save(tmp_path / "a", each, 44100, kind=kind).read_bytes() for each in (noise, noise[0]))
    (path := tmp_path / "a=b:c.mp3").write_bytes(alter(stereo, mono))
    quick = decode(path)[0]
    monkeypatch.setattr("analysis.audio.decoder.long_frames", lambda *_: ())
    np.testing.assert_array_equal(quick, decode(path)[0])


def test_the_quick_key_of_an_mp3_is_that_of_all_its_packets(tmp_path, monkeypatch):
    random, path = np.random.default_rng(0), tmp_path / "a.mp3"
    noise = random.normal(0, 0.1, (2, 14 * 44100))
    kinds = ("mp3-cbr", "mp3-vbr", "mp3-vbr-headerless")
    whole = [save(path, noise, 44100, kind=kind, tags={"title": "A"}).read_bytes() for kind in kinds]
    ape = b"APETAGEX" + bytes(24)
    endings = (b"", b"TAG" + bytes(125), ape + random.bytes(9000) + ape, bytes(3000), random.bytes(90_000))
    were_quick = []
    for _ in range(120):
        content = bytearray(whole[random.integers(3)] + whole[random.integers(3)] * random.integers(2))
        for back in random.geometric(1 / 60_000, random.integers(3)):
            place = max(3000, len(content) - back)
            content[place : place + random.integers(2000)] = random.bytes(random.integers(2000))
        path.write_bytes(content + endings[random.integers(len(endings))])
        with open_container(path) as container:
            were_quick.append(packet_bytes(path, container) is not None)
        key = sound_key(path)
        with monkeypatch.context() as patched:
            patched.setattr("analysis.audio.sound_key.packet_bytes", lambda *_: None)
            assert key == sound_key(path)
    assert 40 < sum(were_quick) < 110


@pytest.mark.skipif(sys.platform != "linux", reason="counts open files as Linux lists them")
@pytest.mark.parametrize("blocks", [1, None], ids=["left early", "to the end"])
def test_an_mp3_is_closed_as_soon_as_it_has_been_read(tmp_path, blocks):
    path = save(tmp_path / "a.mp3", tone(440, 30), kind="mp3-cbr")
    with open_audio(path) as decoder:
        assert list(islice(decoder.blocks(), blocks))
    assert path not in {link.resolve() for link in Path("/proc/self/fd").iterdir()}


def test_a_whole_mp3_needs_only_the_quick_way(tmp_path):
    path = save(tmp_path / odd_name("노래 'a', [b]; c=d:e\\.mp3".encode()), tone(440, 3), kind="mp3-cbr")
    assert [frame.samples for frame in long_frames(f"file:{path}", 2 * RATE)] == [2 * RATE, RATE]


@pytest.mark.parametrize("kind", ["wav", "mp3-cbr"])
@pytest.mark.parametrize(
    "name", ["노래 #1 100%.wav", odd_name(b"http:song.wav"), odd_name(b"caf\xe9.WAV"), "a%d.mp3"]
)
def test_any_file_name_is_only_a_name(tmp_path, name, kind):
    assert len(decode(save(tmp_path / name, tone(440, 1), kind=kind))[0]) == RATE


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.touch(), "empty"),
        (lambda path: path.write_text("<html>Not found</html>" * 50), "not audio"),
        pytest.param(lambda path: os.mkfifo(path), "not a regular file", marks=needs_pipes),
        (lambda path: path.write_text("ffconcat version 1.0\nfile real.wav\n"), "not audio"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, make, cause):
    save(tmp_path / "real.wav", tone(440, 1))
    make(tmp_path / "bad.mp3")
    with pytest.raises(FileError, match=f"bad.mp3: .*{cause}"):
        check_playable(tmp_path / "bad.mp3")


@pytest.mark.parametrize("kind", ["mp3-cbr", "flac", "m4a", "wav"])
def test_the_key_follows_the_sound_and_not_the_tags(tmp_path, kind):
    plain = save(tmp_path / "plain", tone(440, 2), kind=kind)
    tagged = save(tmp_path / "tagged", tone(440, 2), kind=kind, tags={"title": "Another title " * 99})
    other = save(tmp_path / "other", tone(441, 2), kind=kind)
    assert sound_key(plain) == sound_key(tagged) != sound_key(other)


def test_an_appended_id3v1_tag_keeps_the_key(tmp_path):
    plain = save(tmp_path / "plain.mp3", tone(440, 2), kind="mp3-cbr")
    tagged = shutil.copy(plain, tmp_path / "tagged.mp3")
    tagged.write_bytes(plain.read_bytes() + b"TAG" + b"Title".ljust(125, b"\0"))
    assert sound_key(tagged) == sound_key(plain)


@pytest.mark.parametrize("middle", [("ogg", 44100), ("ogg", RATE), ("opus", 48000)])
def test_a_chained_ogg_is_read_through_changes_of_rate_and_codec(tmp_path, middle):
    links = zip((330, 440, 550), (("ogg", RATE), middle, ("ogg", 32000)), strict=True)
    parts = [
        save(tmp_path / "a", tone(hz, 3, rate), rate, kind=kind).read_bytes() for hz, (kind, rate) in links
    ]
    (path := tmp_path / "a,,:b.ogg").write_bytes(b"".join(parts))
    samples, rate = decode(path)
    assert len(samples) / rate == pytest.approx(9, abs=0.15)
    assert [pitch_hz(third, rate) for third in np.array_split(samples, 3)] == pytest.approx(
        [330, 440, 550], abs=1
    )
    excerpt = read_excerpt(path, Span(7, 8))
    assert pitch_hz(excerpt.samples[0], excerpt.rate) == pytest.approx(550, abs=1)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="nothing forks here")
def test_a_forked_child_leaves_its_parents_resamplers_alone():
    resampler = av.AudioResampler("fltp", "stereo")
    frame = av.AudioFrame.from_ndarray(np.zeros((1, 600), np.float32), format="flt", layout="5.1")
    frame.sample_rate = RATE
    resampler.resample(frame)
    child = multiprocessing.get_context("fork").Process(target=gc.collect)
    gc.disable()
    try:
        del resampler
        child.start()
    finally:
        gc.enable()
    child.join(20)
    child.kill()
    assert child.exitcode == 0
