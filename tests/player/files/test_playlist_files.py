import os
import random
import unicodedata

import pytest

from analysis.errors import FileError
from player.files import playlist_formats
from player.files.finding import find_audio
from player.files.playlist_files import read_playlist, write_m3u8
from player.files.tags import Tags
from testbed.command import climax, json_lines
from tests.support.systems import needs_links, not_on_windows

KINDS = {
    "a.m3u": "#EXTM3U\n#EXTINF:1,One\nR&B é.mp3\n\nb.mp3\n",
    "a.pls": "[Playlist]\nFile10=b.mp3\nfile2 = R&B é.mp3\nTitle2=One\n",
    "a.xspf": "<playlist><location>x</location><track><location>R&amp;B &#233;.mp3</location>"
    "<title>One</title>"
    "</track><track><location><![CDATA[b.mp3]]></location></track></playlist>",
    "a.asx": '<ASX><Entry><Title>One</title><REF HREF = "R&B é.mp3"/><ref href="other"/></ENTRY>'
    "<!-- <entry><ref href='no'/></entry> --><entry><ref href='b.mp3'></entry></asx>",
    "a.wpl": '<?wpl version="1.0"?><smil><media src="R&amp;B é.mp3"/><media src="b.mp3"/></smil>',
}


def put(path, content=b"x"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_in_every_encoding_and_line_end(tmp_path, name):
    for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"):
        for line_end in ("\n", "\r\n", "\r"):
            entries = read_playlist(put(tmp_path / name, KINDS[name].replace("\n", line_end).encode(codec)))
            assert [entry.location for entry in entries] == ["R&B é.mp3", "b.mp3"]
            assert entries[0].title == ("" if name == "a.wpl" else "One")


@pytest.mark.parametrize(
    "location",
    [
        "Café\\01 #1.mp3",
        "CAFÉ/01 #1.MP3",
        unicodedata.normalize("NFD", "Café/01 #1.mp3"),
        "Caf%C3%A9/01%20%231.mp3",
        "Caf%E9/01%20%231.mp3",
        "file://{}/Caf%C3%A9/01%20#1.mp3",
        "FILE://localhost{}/Café/01 #1.mp3",
        "D:\\Music\\café\\01 #1.mp3",
        "file:///D:/Music/Caf%C3%A9/01%20%231.mp3",
        "\\\\server\\share\\Café\\01 #1.mp3",
        "/Volumes/Absent/Café/01 #1.mp3",
        ".\\Café\\..\\café\\01 #1.mp3",
    ],
)
def test_the_real_file_is_found(tmp_path, location):
    song = put(tmp_path / "Café" / "01 #1.mp3")
    put(tmp_path / "01 #1.mp3")
    assert read_playlist(put(tmp_path / "a.m3u", location.format(tmp_path)))[0].path == song


@not_on_windows("names on Windows are not bytes")
def test_the_disk_corrects_a_guessed_code_page(tmp_path):
    songs = [put(tmp_path / "连接.mp3"), put(tmp_path / os.fsdecode(b"f\xfcr.mp3"))]
    for song, content in zip(songs, ["连接.mp3".encode("gbk"), b"f\xfcr.mp3"], strict=True):
        assert read_playlist(put(tmp_path / "a.m3u", content))[0].path == song


@not_on_windows("Windows forbids most of these names")
def test_awkward_names_round_trip(tmp_path):
    chance = random.Random(3)
    pieces = [
        "#",
        " ",
        "\n",
        "\r",
        "%20",
        "\\",
        "file:",
        "C:",
        "é",
        "\udcfc",
        "<",
        "~",
        '"',
        "[playlist]",
        "a",
    ]
    names = {"".join(chance.choices(pieces, k=chance.randint(1, 3))) for _ in range(300)}
    songs = [put(tmp_path / folder / name) for name in sorted(names) for folder in ("in", "out")]
    write_m3u8(tmp_path / "in" / "list.m3u8", [(song, Tags(song.name)) for song in songs])
    assert [entry.path for entry in read_playlist(tmp_path / "in" / "list.m3u8")] == songs


def test_entities_are_not_expanded(tmp_path):
    secret = put(tmp_path / "other.txt", "inside")
    text = f'<!DOCTYPE playlist [<!ENTITY a "b"><!ENTITY c SYSTEM "{secret.as_uri()}">]>'
    text += "<playlist><track><location>&a;&c;</location></track></playlist>"
    assert read_playlist(put(tmp_path / "a.xspf", text))[0].location == "&a;&c;"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<playlist><track>", "cut short"),
        ("<html></html>", "not a playlist"),
        (b"ID3\3\0\0\1x", "not a text"),
    ],
)
def test_what_is_no_playlist_is_refused(tmp_path, content, cause):
    with pytest.raises(FileError, match=cause):
        read_playlist(put(tmp_path / "a.xspf", content))


def test_a_huge_file_is_refused(tmp_path):
    os.truncate(put(tmp_path / "a.m3u"), 1 << 30)
    with pytest.raises(FileError, match="larger than"):
        read_playlist(tmp_path / "a.m3u")


def test_find_audio_keeps_the_order_and_ends_circles(tmp_path):
    one, two = put(tmp_path / "1.mp3"), put(tmp_path / "2.mp3")
    put(tmp_path / "b.m3u", "1.mp3\na.M3U")
    found = list(find_audio([put(tmp_path / "a.M3U", "2.mp3\ngone.mp3\nhttp://radio.invalid/a\nb.m3u")]))
    assert (found[0], found[1].path, found[3]) == (two, tmp_path / "gone.mp3", one)
    assert "http://radio.invalid/a is a web address" in found[2].cause
    assert "more than once" in found[4].cause
    assert list(find_audio([tmp_path])) == [one, two]


def test_the_command(tmp_path):
    song = put(tmp_path / "a.mp3")
    put(tmp_path / "a.m3u", "A.MP3\ngone.mp3")
    done = climax("playlist", "a.m3u", "--json", cwd=tmp_path)
    listed = [(line["location"], line["path"]) for line in json_lines(done)]
    assert (done.returncode, listed) == (0, [("A.MP3", str(song)), ("gone.mp3", None)])
    failed = climax("playlist", "b.m3u", "--json", cwd=tmp_path)
    assert (failed.returncode, json_lines(failed)[0]["error"]) == (1, "no such file or directory")


def test_too_many_entries_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(playlist_formats, "_MOST_ENTRIES", 1)
    for name, text in KINDS.items():
        with pytest.raises(FileError, match="more than 1 entries"):
            read_playlist(put(tmp_path / name, text.encode("cp1252")))


@needs_links
def test_a_drive_with_no_inodes_is_walked_whole(tmp_path, monkeypatch):
    def stat_with_no_inode(path, real=os.stat, **options):
        mode, _, *rest = real(path, **options)
        return os.stat_result((mode, 0, *rest))

    songs = [put(tmp_path / folder / "1.mp3") for folder in "ab"]
    (tmp_path / "b/loop").symlink_to(tmp_path)
    monkeypatch.setattr(os, "stat", stat_with_no_inode)
    assert list(find_audio([tmp_path])) == songs
