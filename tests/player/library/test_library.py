import pickle
import shutil
import unicodedata
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.errors import Cancelled, FileError
from player.jobs.runner import Runner, Ticket
from player.jobs.scan import analyse_tracks, pending_analysis, scan_tags
from player.library.library import Library, Query
from player.library.search import fold
from testbed.collection import add_song, rewrite, scan, tracks
from testbed.sounds import FORMATS
from tests.support.systems import needs_links, odd_name


@pytest.fixture
def library(home):
    with closing(Library(home)) as opened:
        yield opened


def titles(library, *words, **query):
    return [track.tags.title for track in tracks(library, *words, **query)]


def state(library):
    return [(track.path, track.missing) for track in tracks(library, sort="path")]


def test_search_finds_parts_of_words_in_any_script(library, tmp_path):
    names = ["Déjà Vu", unicodedata.normalize("NFD", "첫사랑"), "ВЕСНА", "Straße 100%", "Søren’s ＡＢＣ"]
    for seed, title in enumerate(names):
        add_song(tmp_path / f"{seed}.flac", seed, title=title, artist="Björk")
    scan(library, tmp_path)
    for words, index in [
        ("EJA bjo", 0),
        ("사랑", 1),
        ("랑", 1),
        ("есн", 2),
        ("strasse", 3),
        ("%", 3),
        ("soren's abc", 4),
    ]:
        assert [fold(title) for title in titles(library, words)] == [fold(names[index])]
    assert titles(library, "deja 사랑") == titles(library, "_") == titles(library, "\udcff\0") == []


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.text(st.characters(categories=["L"], max_codepoint=0xD7A3)), st.sampled_from(["NFC", "NFD", "NFKC"])
)
def test_folding_ignores_the_unicode_form(text, form):
    assert fold(unicodedata.normalize(form, text)) == fold(text)


def test_albums_keep_their_order_and_a_compilation_is_one(library, tmp_path):
    add_song(tmp_path / "mix/CD2/a.flac", 1, title="third", artist="A", album="Hits", track="1", disc="2")
    add_song(tmp_path / "mix/CD1/b.flac", 2, title="second", artist="B", album="Hits", track="10", disc="1")
    add_song(tmp_path / "mix/CD1/c.flac", 3, title="first", artist="C", album="Hits", track="2", disc="1")
    add_song(tmp_path / "other/d.flac", 4, title="alone", artist="a", album="Hits")
    scan(library, tmp_path)
    other, mix = library.groups.albums(Query())
    assert (mix.is_various, mix.count, other.artist) == (True, 3, "a")
    assert titles(library, album=mix.key, sort="album") == ["first", "second", "third"]
    assert titles(library, sort="title", descending=True) == ["third", "second", "first", "alone"]
    assert [artist.count for artist in library.groups.artists(Query())] == [2, 1, 1]


@needs_links
def test_each_real_file_is_listed_once_and_copies_are_separate(library, tmp_path):
    song = add_song(tmp_path / "a" / odd_name(b"caf\xe9.flac"), 1)
    copy = tmp_path / "a/copy.flac"
    shutil.copy(song, copy)
    (tmp_path / "a/loop").symlink_to(tmp_path / "a")
    (tmp_path / "b").mkdir()
    (tmp_path / "b/soft.flac").symlink_to(song)
    (tmp_path / "b/hard.flac").hardlink_to(song)
    for folders in ([tmp_path / "a"], [tmp_path / "b"], []):
        assert scan(library, *folders) == []
        assert state(library) == [(song, False), (copy, False)]


@pytest.mark.parametrize("mount_point_stays", [False, True])
def test_an_absent_drive_only_marks_tracks_missing(library, tmp_path, mount_point_stays):
    drive = tmp_path / "drive"
    song = add_song(drive / "a.flac", 1)
    copy = tmp_path / "laptop/a.flac"
    copy.parent.mkdir()
    shutil.copy2(song, copy)
    scan(library, drive, copy.parent)
    library.listening.count_play(song)
    drive.rename(tmp_path / "away")
    if mount_point_stays:
        drive.mkdir()
    assert scan(library) == []
    assert state(library) == [(song, True), (copy, False)]
    if mount_point_stays:
        drive.rmdir()
    (tmp_path / "away").rename(drive)
    scan(library)
    assert state(library) == [(song, False), (copy, False)]
    assert tracks(library, sort="path")[0].plays == 1


@pytest.mark.parametrize("kind", FORMATS)
def test_the_users_data_follows_a_file_that_is_rewritten_and_moved(library, tmp_path, kind):
    suffix = FORMATS[kind][0]
    played, listed = (add_song(tmp_path / f"{seed}{suffix}", seed, kind, title="Old") for seed in (1, 2))
    scan(library, tmp_path)
    library.listening.count_play(played)
    library.listening.set_favourite(played, True)
    playlist = library.playlists.create("Both", [played, listed])
    for name in ("1", "moved"):
        played = rewrite(played, tmp_path / f"{name}{suffix}", f"Played {name}")
        listed = rewrite(listed, tmp_path / f"{name}-too{suffix}", f"Listed {name}")
        scan(library)
        assert set(state(library)) == {(played, False), (listed, False)}
        assert [(each.path, each.plays) for each in tracks(library, favourites=True)] == [(played, 1)]
        assert [each.path for each in library.playlists.entries(playlist)] == [played, listed]


def test_a_move_is_followed_when_only_the_new_folder_is_scanned(library, tmp_path):
    add_song(tmp_path / "old/a.flac", 1)
    scan(library, tmp_path / "old")
    (tmp_path / "old").rename(tmp_path / "new")
    scan(library, tmp_path / "new")
    assert state(library) == [(tmp_path / "new/a.flac", False)]


def test_another_song_of_the_same_length_is_not_taken_for_a_move(library, tmp_path):
    old = add_song(tmp_path / "a.wav", 1, "wav")
    scan(library, tmp_path)
    old.unlink()
    new = add_song(tmp_path / "b.wav", 2, "wav")
    scan(library)
    assert state(library) == [(old, True), (new, False)]


def test_counts_follow_two_files_that_swap_names(library, tmp_path):
    one, two = add_song(tmp_path / "1.flac", 1, title="One"), add_song(tmp_path / "2.flac", 2, title="Two")
    scan(library, tmp_path)
    library.listening.count_play(one)
    playlist = library.playlists.create("List", [one])
    spare = one.rename(tmp_path / "spare")
    two.rename(one)
    spare.rename(two)
    scan(library)
    assert {track.tags.title: track.plays for track in tracks(library)} == {"One": 1, "Two": 0}
    assert [each.tags.title for each in library.playlists.entries(playlist)] == ["One"]


def test_removing_a_folder_keeps_the_users_data(library, tmp_path):
    song, kept = add_song(tmp_path / "a/1.flac", 1), add_song(tmp_path / "ab/2.flac", 2)
    scan(library, song.parent, kept.parent)
    library.listening.set_favourite(song, True)
    library.folders.remove(song.parent)
    assert state(library) == [(kept, False)]
    assert library.listening.is_favourite(song)
    scan(library, song.parent)
    assert [track.path for track in tracks(library, favourites=True)] == [song]


def test_a_playlist_is_edited_by_position_and_keeps_missing_entries(library, tmp_path):
    def names():
        return "".join(entry.path.name for entry in library.playlists.entries(playlist))

    playlist = library.playlists.create("x'; --", [tmp_path / name for name in "abcd"])
    library.playlists.append(playlist, [tmp_path / "a"])
    library.playlists.move(playlist, [3, 0], 2)
    assert names() == "badca"
    library.playlists.remove(playlist, [1, 9])
    assert names() == "bdca"
    assert all(entry.missing and entry.id == 0 for entry in library.playlists.entries(playlist))
    assert [(each.name, each.count) for each in library.playlists.all()] == [("x'; --", 4)]
    library.playlists.delete(playlist)
    library.playlists.append(playlist, [tmp_path / "a"])
    assert (library.playlists.all(), names()) == ([], "")


def test_a_failure_is_reported_but_not_retried_until_the_file_changes(library, store, tmp_path):
    good, bad = add_song(tmp_path / "good.flac", 1), tmp_path / "bad.mp3"
    bad.write_bytes(b"not audio" * 100)
    scan(library, tmp_path)
    list(analyse_tracks(library, store, Runner(), pending_analysis(library, store)))
    assert [error.path for error in scan(library)] == [bad]
    assert (state(library), pending_analysis(library, store)) == ([(good, False)], [])
    add_song(bad, 2, "mp3-cbr")
    assert (scan(library), pending_analysis(library, store)) == ([], [bad])


def test_worker_processes_read_a_large_scan_in_order(library, tmp_path):
    content = add_song(tmp_path / "seed.mp3", 1, "mp3-cbr").read_bytes()
    paths = [tmp_path / "music" / str(number // 50) / f"{number}.mp3" for number in range(1600)]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    assert list(scan_tags(library, [tmp_path / "music"], jobs=2)) == []
    assert [track.path for track in tracks(library)] == paths


def test_a_cancelled_scan_marks_nothing_missing(library, tmp_path):
    def stop(files_seen):
        raise Cancelled

    song = add_song(tmp_path / "a.flac", 1)
    scan(library, tmp_path)
    with pytest.raises(Cancelled):
        list(scan_tags(library, on_progress=stop))
    assert state(library) == [(song, False)]


def test_tracks_with_no_artist_or_album_come_last(library, home, tmp_path):
    add_song(tmp_path / "1.flac", 1, title="bare")
    add_song(tmp_path / "2.flac", 2, title="single", artist="Abba")
    add_song(tmp_path / "3.flac", 3, title="first", artist="Abba", album="Arrival")
    add_song(tmp_path / "4.flac", 4, title="korean", artist="아이유", album="꽃갈피")
    scan(library, tmp_path)
    assert titles(library) == ["first", "single", "korean", "bare"]
    assert titles(library, descending=True) == ["korean", "first", "single", "bare"]
    assert titles(library, sort="album", descending=True) == ["korean", "first", "bare", "single"]
    assert titles(library, artist=library.groups.artists(Query())[-1].key) == ["bare"]
    assert titles(library, album=library.groups.albums(Query())[-1].key, sort="title") == ["bare", "single"]


def test_forgetting_removes_only_missing_tracks_and_keeps_the_users_data(library, tmp_path):
    gone, unasked, here = (add_song(tmp_path / f"{seed}.flac", seed) for seed in range(3))
    scan(library, tmp_path)
    library.listening.set_favourite(gone, True)
    library.listening.count_play(gone)
    playlist = library.playlists.create("Mine", [gone, here])
    ids = {track.path: track.id for track in tracks(library)}
    gone.unlink()
    unasked.unlink()
    scan(library)
    assert library.tracks.forget([ids[gone], ids[here], 999]) == 1
    assert state(library) == [(unasked, True), (here, False)]
    entries = library.playlists.entries(playlist)
    assert [(entry.path, entry.missing) for entry in entries] == [(gone, True), (here, False)]
    add_song(gone, 0)
    scan(library)
    assert [(track.path, track.plays) for track in tracks(library, favourites=True)] == [(gone, 1)]


def test_a_file_that_kills_its_tag_reader_costs_only_itself(library, tmp_path, monkeypatch):
    class Dying(Runner):
        def submit(self, task, path):
            if b"fatal" in pickle.dumps(task):
                return Ticket.done(FileError(path, "it crashed"))
            return super().submit(task, path)

    monkeypatch.setattr("player.jobs.runner.ProcessRunner", lambda jobs: Dying())
    monkeypatch.setattr("player.jobs.scan._FILES_A_BATCH", 1)
    fatal, *others = (add_song(tmp_path / name, 1) for name in ("a/fatal.flac", "a/good.flac", "b/last.flac"))
    failures = list(scan_tags(library, [tmp_path], jobs=2))
    assert [(each.path, each.cause) for each in failures] == [(fatal, "it crashed")]
    assert state(library) == [(path, False) for path in others]
