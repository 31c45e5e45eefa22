from contextlib import ExitStack, closing
from types import SimpleNamespace

import pytest

from analysis.audio.sound_key import sound_key
from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.demo.song import write_demo_song
from player.files.tags import read_tags
from player.library.caches.results import ResultStore
from player.library.home import Home
from player.playback.song_analyser import SongAnalyser
from player.playback.transport import Transport
from testbed.listening import clock
from testbed.server import Server
from testbed.sounds import save, tone
from tests.support.fake_engine import FakeEngine
from tests.support.station import programme
from tests.support.station import song as radio_song


@pytest.fixture(scope="session")
def song(tmp_path_factory):
    """A whole pop song. Copy it before changing it."""
    return write_demo_song(tmp_path_factory.mktemp("song"))


@pytest.fixture(scope="session")
def mp3(tmp_path_factory):
    """The bytes of 30 s of sound, 12,000 to the second."""
    return save(tmp_path_factory.mktemp("mp3") / "a", clock(30), kind="mp3-cbr").read_bytes()


@pytest.fixture
def server():
    with closing(Server()) as started:
        yield started


@pytest.fixture
def home(climax_home):
    return Home.find()


@pytest.fixture
def store(home):
    with closing(ResultStore(home)) as opened:
        yield opened


@pytest.fixture(scope="session")
def station(tmp_path_factory):
    """The recording of `programme()`, its edges, and a folder with its first two songs."""
    samples, edges = programme()
    music = tmp_path_factory.mktemp("known")
    for seed in (0, 1):
        save(music / f"{seed}.flac", radio_song(seed), kind="flac", tags={"title": f"=노래 {seed}"})
    recording = tmp_path_factory.mktemp("radio") / "show.mp3"
    return save(recording, samples, kind="mp3-cbr", bit_rate=48_000), edges, music


@pytest.fixture
def new_engine(qapp, monkeypatch):
    """Makes a FakeEngine, whose clock is then also the one that plays are counted by."""

    def make():
        engine, clock = FakeEngine(), SimpleNamespace(monotonic=lambda: engine.elapsed_ms / 1000)
        monkeypatch.setattr("player.playback.queue.play_count.time", clock)
        return engine

    return make


@pytest.fixture
def new_transport(new_engine, store):
    with ExitStack() as opened:
        yield lambda engine=None, tags_of=read_tags: opened.enter_context(
            closing(Transport(engine or new_engine(), SongAnalyser(store, "auto"), tags_of))
        )


@pytest.fixture
def transport(new_transport):
    return new_transport()


@pytest.fixture
def songs(tmp_path):
    """a, b and c, of 20 s each."""
    return [save(tmp_path / f"{name}.wav", tone(440, 20)) for name in "abc"]


SECTIONS = (
    Section(0, 8, "intro", "A"),
    Section(8, 20, "verse", "B"),
    Section(20, 30, "chorus", "C"),
    Section(30, 44, "verse", "B", role="pre-chorus"),
    Section(44, 47, "chorus", "C"),
    Section(47, 60, "outro", "D"),
)


@pytest.fixture
def clock_song(tmp_path, store):
    """A recording that tells its own time, with SECTIONS as its stored analysis."""
    path = save(
        tmp_path / "clock.flac", clock(60), kind="flac", tags={"title": "<b>Clock</b>", "artist": "시계"}
    )
    structure = Structure(SECTIONS, Span(44, 47), tuple(range(0, 60, 2)), tempo=119.6)
    store.save(sound_key(path), SongAnalysis("auto", 60.0, Span(0, 60), structure, bytes([200, 100] * 50)))
    return path


@pytest.fixture
def album(tmp_path, store):
    """Three recordings of the clock, 12 dB apart, with climaxes of 1.6 s at 10, 20 and 30 s."""
    paths = []
    for start, level in ((10, 1), (20, 0.25), (30, 1)):
        tags = {"title": f"=Song {start}"}
        paths.append(save(tmp_path / f"{start}.flac", level * clock(start + 3), kind="flac", tags=tags))
        sections = (Section(0, start, "verse", "A"), Section(start, start + 3, "chorus", "B"))
        structure = Structure(sections, Span(start, start + 1.6))
        store.save(sound_key(paths[-1]), SongAnalysis("auto", start + 3, Span(0, start + 3), structure, b""))
    return paths
