"""Previewing songs from the web, in the real window."""

import csv
import shutil
import time

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QInputDialog

from analysis.audio.excerpt import read_excerpt
from analysis.span import Span
from player.export.track_list import write_track_list
from testbed.band import tune
from testbed.command import climax
from testbed.listening import clock, second_heard
from testbed.server import Page
from testbed.sounds import save
from tests.support.fake_engine import play_for
from tests.support.qt import CONTROL, LEFT, press, titles, wait_for_lanes


@pytest.fixture
def feed(server, album):
    items = "".join(
        f"<item><title>&lt;i&gt;{path.stem}</title><link>/buy/{path.stem}</link>"
        f'<enclosure url="{server.put(f"/{path.name}", path.read_bytes())}"/></item>'
        for path in [*album, shutil.copy(album[0], album[0].with_stem("40"))]
    )
    return server.put("/feed", f"<rss><channel>{items}</channel></rss>")


@pytest.mark.parametrize("way", ["dialog", "paste", "drop"])
def test_every_way_in_lists_a_feed_and_fetches_two_ahead(qtbot, window, server, feed, way):
    if way == "dialog":
        press(qtbot, window, "l", CONTROL)
        window.findChild(QInputDialog).setTextValue(feed)
        window.findChild(QInputDialog).accept()
    elif way == "paste":
        QGuiApplication.clipboard().setText(f" {feed}\n")
        press(qtbot, window, "v", CONTROL)
    else:
        (content := QMimeData()).setUrls([QUrl(feed)])
        window.dropEvent(
            QDropEvent(QPointF(), Qt.DropAction.CopyAction, content, LEFT, Qt.KeyboardModifier(0))
        )
    entries, strips = window.transport.queue.entries, window.browser.context.pictures.structures
    qtbot.waitUntil(lambda: len(entries) == 4 and all(strips.get(entry.path) for entry in entries[:3]))
    assert titles(window.browser.queue) == ["<i>10", "<i>20", "<i>30", "<i>40"]
    assert (window.transport.is_playing, sorted(server.paths)) == (
        True,
        ["/10.flac", "/20.flac", "/30.flac", "/feed"],
    )


def test_kept_songs_keep_their_shop_across_a_restart_and_an_emptied_cache(
    qtbot, launch, server, feed, home, tmp_path, monkeypatch
):
    window = launch()
    window.open_paths([feed])
    wait_for_lanes(qtbot, window)
    for key in "kf":
        press(qtbot, window, key)
    qtbot.waitUntil(lambda: window.browser.context.badges.of(window.transport.current.path) == ["Kept"])
    window.close()
    # Windows keeps a file until the last download has let go of it.
    qtbot.waitUntil(lambda: shutil.rmtree(home.downloads, ignore_errors=True) or not home.downloads.exists())
    for file in home.data.glob("library.sqlite*"):  # so that it is the backup that holds them
        file.unlink()
    server.seen.clear()
    window = launch()
    browser = window.browser
    qtbot.waitUntil(lambda: bool(browser.context.playlists))
    for place in ("favourites", browser.context.playlists[0].id):
        browser.sidebar.go_to(place)
        qtbot.waitUntil(lambda: titles(browser.page) == ["<i>10"])
    monkeypatch.setattr(QDesktopServices, "openUrl", (opened := []).append)
    window.player_bar.shop.click()
    write_track_list(
        tmp_path / "a.csv", [(each, None) for each in window.client.library.playlists.entries(place)]
    )
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert (row["path"], row["shop_link"]) == (f"{server.root}/10.flac", f"{server.root}/buy/10")
    assert (opened, server.seen) == ([QUrl(row["shop_link"])], [])
    browser.page.play(0)
    wait_for_lanes(qtbot, window)
    assert server.paths == ["/10.flac"]


def test_a_local_playlists_address_waits_to_be_played(qtbot, window, server, mp3, album, tmp_path):
    (playlist := tmp_path / "a.m3u").write_text(
        f"{album[0]}\n{server.root}/gone.mp3\n{server.put('/a.mp3', mp3)}"
    )
    window.open_paths([playlist])
    wait_for_lanes(qtbot, window)
    play_for(window.transport, 1)
    assert server.seen == []
    window.transport.next_track()
    qtbot.waitUntil(lambda: window.player_bar.status.text() == "Excerpt")
    assert window.notices.messages == [
        f"Cannot play {server.root}/gone.mp3: the server does not have it (404)"
    ]


@pytest.mark.parametrize("kind", ["mp3-cbr", "opus", "flac"])
@pytest.mark.parametrize("engine", ["vlc", "qt"])
def test_a_song_sounds_while_it_arrives_and_an_early_key_waits(
    qtbot, launch, speaker, server, tmp_path, kind, engine
):
    body = save(tmp_path / "clock", clock(40), kind=kind).read_bytes()
    window = launch(engine)
    window.open_paths([server.put("/clock", Page(body, hold_after=len(body) * 3 // 4))])
    qtbot.waitUntil(lambda: window.transport.position_s > 0.7)
    assert second_heard(speaker, time.time() - 0.1) == pytest.approx(window.transport.position_s, abs=0.5)
    press(qtbot, window, "x")
    assert window.jumps.is_waiting
    server.let_go.set()
    wait_for_lanes(qtbot, window)
    assert (window.jumps.is_waiting, window.notices.messages, len(server.seen)) == (False, [], 1)


def test_skim_plays_on_until_the_next_song_has_arrived(qtbot, window, server, feed, album):
    server.put("/20.flac", Page(album[1].read_bytes(), hold_after=0))
    transport = window.transport
    window.skim.seconds = 0
    window.open_paths([feed])
    wait_for_lanes(qtbot, window)
    press(qtbot, window, "v")
    qtbot.waitUntil(lambda: transport.passage is not None)
    transport.engine.position_s = 12  # past the climax
    qtbot.wait(100)
    assert (transport.current.path.stem, transport.is_playing) == ("10", True)
    server.let_go.set()
    qtbot.waitUntil(lambda: (transport.current.path.stem, transport.position_s) == ("20", 20))


def test_you_have_this(qtbot, launch, server, song, tmp_path):
    climax("scan", song.parent)
    excerpt = read_excerpt(song, Span(40, 70))
    part = save(tmp_path / "part", excerpt.samples, excerpt.rate, kind="opus")
    other = save(tmp_path / "other", tune(3)[: 30 * 22050], kind="opus")
    window = launch()
    window.open_paths([server.put("/part", part.read_bytes()), server.put("/other", other.read_bytes())])
    badges = window.browser.context.badges
    qtbot.waitUntil(
        lambda: (
            len(badges.owned) == 2 and not badges._comparer._working and window.player_bar.owned.isVisible()
        )
    )
    assert [badges.of(entry.path) for entry in window.transport.queue.entries] == [["You have this"], []]
