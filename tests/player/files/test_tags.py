import os
import random
import struct
import sys

import pytest
from tinytag import TinyTag

from analysis.errors import FileError
from player.files.covers import read_cover
from player.files.tags import CODE_PAGES, Tags, read_folder_tags, read_tags
from testbed.sounds import FORMATS, save, tone
from tests.support.systems import needs_pipes

LEGACY = [
    ("cp949", "첫눈", ""),
    ("cp949", "바람이 분 날", "종달새"),
    ("cp949", "치마", "Blue 밴드"),
    ("cp932", "さくら", ""),
    ("cp932", "表通りの約束", "北風"),
    ("gbk", "月光", "小河乐队"),
    ("gbk", "想你的夜", ""),
    ("big5", "回家的路", ""),
    ("big5", "功夫", "陳小雨"),
    ("cp1251", "Дом", ""),
    ("cp1251", "Ты и я (Remix)", "ЛУНА"),
    ("utf-8", "봄", ""),
    ("utf-8", "Café", "Öl"),
]
WESTERN = [
    "Été",
    "À",
    "Größe",
    "Ça ira",
    "Þú og ég",
    "Não é",
    "Hääyö",
    "¿Qué?",
    "Don’t",
    "ÅÄÖ",
    "È così",
    "½ µ",
]


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    """An MP3 with no tag."""
    content = save(tmp_path_factory.mktemp("mp3") / "a.mp3", tone(440, 0.5), kind="mp3-cbr").read_bytes()
    return content[content.index(b"\xff") :]


@pytest.fixture
def mp3(tmp_path, frames):
    def write(title=b"", artist=b"", *, encoding=b"\0", tail=b""):
        texts = {b"TIT2": title, b"TPE1": artist}
        body = b"".join(
            name + struct.pack(">IH", len(text) + 1, 0) + encoding + text
            for name, text in texts.items()
            if text
        )
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.mp3"
        path.write_bytes(b"ID3\3\0\0\0\0" + bytes(divmod(len(body), 128)) + body + frames + tail)
        return path

    return write


def ape(items):
    body = b"".join(struct.pack("<II", len(value), 0) + name + b"\0" + value for name, value in items.items())
    return body + b"APETAGEX" + struct.pack("<IIII8x", 2000, len(body) + 32, len(items), 0)


@pytest.mark.parametrize(("codec", "title", "artist"), LEGACY)
def test_legacy_text_reads_right_alone(mp3, codec, title, artist):
    tags = read_tags(mp3(title.encode(codec), artist.encode(codec)))
    assert (tags.title, tags.artist) == (title, artist)


def test_a_mixed_folder_keeps_each_code_page_and_its_western_text(mp3):
    songs = LEGACY + [("cp1252", title, "") for title in WESTERN]
    paths = [mp3(title.encode(codec), artist.encode(codec)) for codec, title, artist in songs]
    found = read_folder_tags(paths)
    assert [tags.title for tags in found] == [title for _, title, _ in songs]
    assert found == [read_tags(path) for path in paths]


def test_neighbours_settle_a_doubtful_title(mp3):
    doubtful = mp3("连接".encode("gbk"))
    others = [mp3(f"我们的第{number}个春天".encode("gbk")) for number in range(4)]
    assert read_tags(doubtful).title == read_folder_tags([doubtful, *others])[0].title == "连接"


def test_the_override_wins_but_leaves_unicode_frames_alone(mp3):
    assert read_tags(mp3("Дом".encode("cp1251")), "latin-1").title == "Äîì"
    assert read_tags(mp3("Łódź".encode("cp1250")), "cp1250").title == "Łódź"
    unicode = mp3("Été".encode("utf-16"), encoding=b"\1")
    assert {read_tags(unicode, page).title for page in [*CODE_PAGES, "nonsense"]} == {"Été"}


def test_text_garbled_by_a_tagger_or_mislabelled_is_repaired(mp3):
    garbled = "Зимняя дорога".encode("cp1251").decode("latin-1")
    assert read_tags(mp3(garbled.encode("utf-16"), encoding=b"\1")).title == "Зимняя дорога"
    assert read_tags(mp3("겨울 바다".encode("cp949"), encoding=b"\3")).title == "겨울 바다"


def test_id3v1_cut_inside_a_character(mp3):
    title = "1" + "가을하늘" * 4
    path = mp3(tail=b"TAG" + title.encode("cp949")[:30] + b"Band\0old".ljust(95, b"\0"))
    assert (read_tags(path).title, read_tags(path).artist) == (title[:15], "Band")


@pytest.mark.parametrize("kind", ["wav", "flac", "aiff"])
def test_legacy_bytes_in_other_containers(tmp_path, kind):
    path = save(tmp_path / f"a.{kind}", tone(440, 0.2), kind=kind, tags={"title": "x" * 9})
    path.write_bytes(path.read_bytes().replace(b"x" * 9, "겨울 바다".encode("cp949")))
    assert read_tags(path).title == "겨울 바다"


@pytest.mark.parametrize("kind", ["mp3-cbr", "flac", "ogg", "opus", "wma"])
def test_numbers_and_replay_gain(tmp_path, kind):
    written = {"track": "3", "album_artist": "Many", "REPLAYGAIN_TRACK_GAIN": "-6,50 dB"}
    written |= {"replaygain_album_gain": "+1.25 dB", "replaygain_track_peak": "0.98"}
    tags = read_tags(save(tmp_path / f"a{FORMATS[kind][0]}", tone(440, 0.5), kind=kind, tags=written))
    assert (tags.track, tags.album_artist) == (3, "Many")
    assert (tags.track_gain_db, tags.album_gain_db, tags.peak) == (-6.5, 1.25, 0.98)


def test_r128_gain_is_moved_to_the_replay_gain_level(tmp_path):
    written = {"R128_TRACK_GAIN": "-2560", "replaygain_album_gain": "nan dB"}
    tags = read_tags(save(tmp_path / "a.opus", tone(440, 0.2), kind="opus", tags=written))
    assert (tags.track_gain_db, tags.album_gain_db) == (-5.0, None)


def test_ape_tags(mp3):
    items = {b"Title": "밤".encode(), b"REPLAYGAIN_TRACK_GAIN": b"-3 dB", b"Cover Art (Front)": b"a.png\0PNG"}
    path = mp3(tail=ape(items))
    assert (read_tags(path).title, read_tags(path).track_gain_db, read_cover(path)) == ("밤", -3, b"PNG")


def test_a_wrong_suffix_or_leading_rubbish_hides_nothing(tmp_path, frames):
    misnamed = save(tmp_path / "a.mp3", tone(440, 1), kind="m4a", tags={"title": "Inside"})
    (tmp_path / "b.mp3").write_bytes(bytes(99) + frames)
    found = read_folder_tags([misnamed, tmp_path / "b.mp3"])
    assert [(tags.title, tags.duration > 0.4) for tags in found] == [("Inside", True), ("b", True)]


@needs_pipes
def test_files_that_are_no_audio_give_their_causes(tmp_path):
    noise = random.Random(1).randbytes(200_000)
    contents = {"empty.mp3": b"", "text.mp3": b"hello" * 99, "noise.mp3": noise, "noise.flac": noise}
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    os.mkfifo(tmp_path / "pipe.mp3")
    paths = [tmp_path / name for name in [*contents, "pipe.mp3", "gone.mp3"]]
    causes = ["empty", "not audio", "not audio", "not audio", "not a regular file", "no such file"]
    for path, error, cause in zip(paths, read_folder_tags(paths), causes, strict=True):
        assert cause in error.cause
        assert read_tags(path) == Tags(path.stem)


def test_damaged_tags_never_raise(mp3):
    chance = random.Random(2)
    for _ in range(150):
        tail = bytearray(ape({b"Artist": chance.randbytes(9)}))
        tail[chance.randrange(len(tail))] = chance.randrange(256)
        path = mp3(chance.randbytes(chance.randrange(40)), encoding=bytes([chance.randrange(5)]), tail=tail)
        (tags,) = read_folder_tags([path])
        assert not isinstance(tags, FileError)
        assert (tags.title + tags.artist).encode()


def test_a_field_with_thousands_of_values_keeps_only_a_few(mp3):
    path = mp3(b"Title", b"\0".join(b"%d" % number for number in range(1, 3000)))
    assert read_tags(path).artist == "1"
    assert len(TinyTag.get(path).other["artist"]) <= 50  # each is compared with all the others


@pytest.mark.parametrize(("codec", "title", "artist"), [*LEGACY, ("cp1253", "Το καλοκαίρι", "Μαρία")])
def test_code_pages_are_guessed_where_the_detector_has_no_wheel(mp3, monkeypatch, codec, title, artist):
    monkeypatch.setitem(sys.modules, "chardetng_py", None)
    assert read_tags(mp3(title.encode(codec), artist.encode(codec))).title == title
