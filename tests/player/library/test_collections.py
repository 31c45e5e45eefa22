"""Collections as people really file them."""

import shutil
from contextlib import closing
from itertools import groupby

import pytest

from analysis.span import Span
from player.export.clips import ClipOptions, write_clip
from player.export.formats import FORMATS
from player.library.library import Library, Query
from player.library.search_syntax import BadSearch
from testbed.collection import add_song, scan, tracks


@pytest.fixture
def library(home):
    with closing(Library(home)) as opened:
        yield opened


@pytest.fixture
def file_away(tmp_path, library):
    """Songs, each a path and its tags, are titled by their place in the list and scanned."""

    def filed(songs, kind="flac", **shared):
        for number, (name, tags) in reversed(list(enumerate(songs))):
            add_song(
                tmp_path / f"{name}.{kind[:4].strip('-')}",
                number,
                kind,
                **{"title": str(number)} | shared | tags,
            )
        assert scan(library, tmp_path) == []

    return filed


def albums(library):
    ordered = groupby(tracks(library, sort="album"), lambda track: track.album_key)
    return sorted("".join(track.tags.title for track in album) for _, album in ordered)


def numbered(folder, *numbers, **tags):
    return [
        (f"{folder}/{tags.get('artist', '')}{tags.get('date', '')}{n}", {"track": str(n)} | tags)
        for n in numbers
    ]


CASES = {
    "discs": (numbered("X/CD1", 1, 2) + numbered("X/CD 2 - Live", 1) + numbered("X/cd10", 1), ["0123"]),
    "discs that each say 1": (
        numbered("X (Disc 1)", 1, 2, disc="1") + numbered("X (Disc 2)", 1, disc="1"),
        ["012"],
    ),
    "discs in the name": (
        numbered("a", 1, 2, album="X [CD 1]") + numbered("b", 1, album="X (disc two)"),
        ["012"],
    ),
    "vinyl": (
        [(name, {"track": side}) for name, side in zip("dcba", ("A2", "a10", "B", "B1"), strict=True)],
        ["0123"],
    ),
    "numbers in the names": ([("2 b", {}), ("10 a", {})], ["01"]),
    "namesakes apart": (
        numbered("1991", 1, 2, album_artist="A") + numbered("1992", 1, 2, album_artist="A"),
        ["01", "23"],
    ),
    "namesakes together": (numbered("a", 1, 2, date="1991") + numbered("a", 1, 2, date="2001"), ["01", "23"]),
    "two artists together": (
        numbered("a", 1, 2, artist="P") + numbered("a", 1, 2, 3, artist="Q"),
        ["01", "234"],
    ),
    "two album artists": (
        numbered("a", 1, album_artist="P") + numbered("a", 2, album_artist="Q"),
        ["0", "1"],
    ),
    "two artists apart": (numbered("p", 1, artist="P") + numbered("q", 2, artist="Q"), ["0", "1"]),
    "a guest": (
        numbered("a", 1, 3) + numbered("a", 4, artist="A feat. B") + numbered("a", 5, album_artist="A"),
        ["0123"],
    ),
    "no flag": (
        [song for n, name in enumerate("RQP", 1) for song in numbered("a", n, artist=name, date=f"199{n}")],
        ["012"],
    ),
    "filed by artist": (
        [
            song
            for n, name in enumerate("RQP", 1)
            for song in numbered(name, n, artist=name, date=f"199{n}", compilation="1")
        ],
        ["012"],
    ),
    "one album in two places": (numbered("new", 1) + numbered("old", 2), ["01"]),
}


@pytest.mark.parametrize("kind", ["flac", "mp3-cbr"])
@pytest.mark.parametrize("case", CASES)
def test_albums_are_whole_and_in_order(library, file_away, case, kind):
    songs, expected = CASES[case]
    file_away(songs, kind, album="X", artist="A")
    assert albums(library) == expected
    assert sorted(album.count for album in library.groups.albums(Query())) == sorted(map(len, expected))


def test_an_album_stays_whole_when_it_grows_and_moves(library, file_away, tmp_path):
    file_away(CASES["filed by artist"][0][:2], album="X")
    add_song(tmp_path / "P/x.flac", 9, title="2", album="X", artist="P", track="3", compilation="1")
    (tmp_path / "R").rename(tmp_path / "S")
    scan(library)
    assert (albums(library), library.groups.albums(Query())[0].is_various) == (["012"], True)


def test_names_sort_as_people_expect(library, file_away):
    names = ["Abba", "Band 2", "The Band 3", "Band 10", "Zed Bowie", "Ébène", "가수"]
    file_away(
        [
            (str(n), {"artist": name} | ({"artistsort": "Bowie"} if "Zed" in name else {}))
            for n, name in enumerate(names)
        ]
    )
    assert [track.tags.artist for track in tracks(library)] == names
    assert [artist.name for artist in library.groups.artists(Query())] == names


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("artist:second", "0"),
        ('ARTIST:"the band"', "1"),
        ("genre:pop year:1990..1999", "0"),
        ("year:2000.. ", "1"),
        ("year:<2000", "0"),
        ("-genre:rock", "02"),
        ("bpm:120..130", "0"),
        ("bpm:>130", ""),
        ("title:band", ""),
        ("re:zero", "2"),
        ("year:", "012"),
        ("format:flac added:2000.. length:..0:05", "012"),
        ("genre:%' or 1 --", ""),
    ],
)
def test_search_by_field_and_range(library, file_away, search, found):
    songs = [
        {"artist": "First; Second", "genre": "K-Pop", "date": "1999"},
        {"artist": "The Band", "genre": "Rock", "date": "2000"},
        {"album": "Re:Zero"},
    ]
    file_away([(str(n), tags) for n, tags in enumerate(songs)])
    library.listening.count_play(tracks(library, "first")[0].path)
    library.scanned_files.record_findings([(tracks(library, "first")[0].sound, 130.4, 20.0)])
    assert "".join(track.tags.title for track in tracks(library, search=search, sort="title")) == found
    assert tracks(library, "genre:pop") == tracks(library, "rock") == []  # plain words are as they were


@pytest.mark.parametrize("search", ["year:abc", "bpm:1..x", "added:2024-13", "year:nan"])
def test_a_range_that_is_none_is_refused(library, search):
    with pytest.raises(BadSearch):
        tracks(library, search=search)


def test_a_saved_search_keeps_up_to_date_and_is_in_the_backup(library, file_away, home):
    playlist = library.playlists.save_search("Pop", "genre:pop")
    file_away([("a", {"genre": "Pop"}), ("b", {})])
    assert [track.tags.title for track in library.playlists.entries(playlist)] == ["0"]
    library.close()
    library.storage.path.unlink()
    with closing(Library(home)) as restored:
        assert [each.search for each in restored.playlists.all()] == ["genre:pop"]


def test_only_the_collections_own_songs_are_taken(library, tmp_path):
    song = add_song(tmp_path / "kept.flac", 0)
    for folder in (".Trash-1000/files", "$Recycle.Bin", "#recycle", ".stversions", ".AppleDouble", "@eaDir"):
        add_song(tmp_path / folder / "a.flac", 1)
    for name, form in FORMATS.items():
        write_clip(song, Span(0, 1), tmp_path / f"clip{form.suffix}", ClipOptions(format=name))
    shutil.copy(add_song(tmp_path / "Trash Talk/song.m4a", 2, "m4a"), tmp_path / "video.mp4")
    assert scan(library, tmp_path) == []
    assert sorted(track.path.name for track in tracks(library)) == ["kept.flac", "song.m4a", "video.mp4"]


def test_a_favourite_outside_the_library_is_listed(library, tmp_path):
    library.listening.set_favourite(song := add_song(tmp_path / "a.flac", 0, title="Far"), True)
    assert [track.path for track in tracks(library, search="far", favourites=True, outsiders=True)] == [song]
    song.unlink()
    library.listening.set_favourite(song, False)
    assert tracks(library, favourites=True, outsiders=True) == []
