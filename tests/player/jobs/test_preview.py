from contextlib import closing
from itertools import count

import pytest

from analysis.audio.excerpt import read_excerpt
from analysis.errors import FileError
from analysis.span import Span
from analysis.structure.types import Structure
from player.export.clips import ClipOptions, write_clip
from player.export.formats import FORMATS
from player.files.finding import find_audio
from player.files.stamps import stamp_of
from player.jobs.preview import join_previews, write_previews
from player.jobs.runner import Runner
from player.library.caches.results import ResultStore
from player.library.home import Home
from testbed.band import play
from testbed.sounds import save, silence

OPTIONS = ClipOptions(2.0, "wav")


class Eager(Runner):
    in_flight = 4


@pytest.fixture
def songs(tmp_path):
    paths = [tmp_path / album / name for album, name in [("a", "x.wav"), ("b", "x.wav"), ("c", "X.wav")]]
    for tune, path in enumerate(paths):
        path.parent.mkdir()
        save(path, play([0, 3, 4, 0], tune=tune))
    return paths


@pytest.fixture
def store():
    with closing(ResultStore(Home.find())) as store:
        yield store


@pytest.fixture
def cut(store, tmp_path):
    def run(files, options=OPTIONS, marks=None, out=tmp_path / "out", job=write_previews):
        return list(job(files, out, options, store, Eager(), lambda sound: marks))

    return run


def test_songs_named_alike_get_their_own_clips_in_any_order(cut, songs):
    first = {each.path: each.output for each in cut(songs)}
    assert len({output.name.lower() for output in first.values()}) == 3
    assert {each.path: each.output for each in cut(songs[::-1] + songs)} == first


def test_a_clip_is_cut_again_only_when_something_changed(cut, songs):
    def stamp(**changes):
        return stamp_of(cut(songs[:1], **changes)[0].output)

    stamps = [stamp()]
    assert stamp() == stamps[0]
    save(songs[0], play([0, 3, 4, 0], tune=9))
    stamps.append(stamp())
    marks = Structure((), Span(3.25, 5))
    stamps += [stamp(marks=marks), stamp(marks=marks, options=ClipOptions(2.0, "wav", -20))]
    assert len(set(stamps)) == 4
    assert cut(songs[:1], marks=marks)[0].span == Span(3.25, 5.25)


def test_clips_among_their_sources_neither_replace_them_nor_feed_back(cut, songs, tmp_path):
    before = songs[0].read_bytes()
    runs = [cut(find_audio([tmp_path]), out=songs[0].parent) for _ in range(2)]
    assert runs[0] == runs[1]
    assert [each.path for each in runs[0]] == songs
    assert songs[0].read_bytes() == before


def test_a_batch_keeps_a_clip_that_the_user_trimmed(cut, songs, tmp_path):
    write_clip(songs[0], Span(0, 1), tmp_path / "out" / "x.wav", OPTIONS)
    assert cut(songs[:1])[0].output.name != "x.wav"


def test_bad_files_fail_alone(cut, songs, tmp_path):
    files = [tmp_path / "gone.mp3", save(tmp_path / "silent.wav", silence(3)), songs[0]]
    assert [isinstance(each, FileError) for each in cut(files)] == [True, True, False]
    assert cut(songs[:1], out=songs[1])[0].path == songs[0]


def test_paths_are_drawn_only_as_they_are_needed(store, songs, tmp_path):
    drawn = count()
    endless = (songs[0] for _ in drawn)
    next(write_previews(endless, tmp_path / "out", OPTIONS, store, Eager(), lambda sound: None))
    assert next(drawn) < 20


@pytest.mark.parametrize("name", FORMATS)
def test_joined_clips_follow_their_cue_sheet(cut, songs, tmp_path, name):
    output = tmp_path / f"mix.{name}"
    bad, *joined = cut([tmp_path / "gone.mp3", *songs], ClipOptions(2.0, name), out=output, job=join_previews)
    assert isinstance(bad, FileError)
    assert [each.offset for each in joined] == [0, 2, 4]
    sound = read_excerpt(output, Span(0, 99))
    assert sound.samples.shape[1] / sound.rate == pytest.approx(6, abs=0.03)
    assert "INDEX 01 00:04:00" in (tmp_path / "mix.cue").read_text()


def test_a_join_that_is_stopped_or_refused_leaves_nothing(cut, store, songs, tmp_path):
    out = tmp_path / "out"
    with closing(join_previews(songs, out / "mix.wav", OPTIONS, store, Eager(), lambda sound: None)) as job:
        next(job)
    (out / "mine.cue").write_text("mine")
    for output in (out / "mine.wav", songs[0]):
        [refusal] = cut(songs, out=output, job=join_previews)
        assert "choose another name" in refusal.cause
    assert [each.read_text() for each in out.iterdir()] == ["mine"]
