import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QInputDialog, QLabel

from player.ui.browse.columns import Column
from testbed.collection import add_song
from tests.support.fake_engine import play_for
from tests.support.qt import CONTROL, LEFT, SHIFT, choose, press, wait_for_lanes, wait_for_titles


@pytest.fixture
def browser(qtbot, window, tmp_path):
    music = tmp_path / "music"
    for seed, (folder, title) in enumerate((("Box/CD1", "One"), ("Box/CD2", "Two"))):
        add_song(
            music / folder / "1.flac",
            seed,
            title=title,
            artist="The Band",
            album="Box",
            track="1",
            date="1999",
        )
    add_song(music / "Duets/1.flac", 2, title="Duet", artist="Cello; The Band", album="<b>Duets", date="2005")
    window.browser.add_folder(music)
    wait_for_titles(qtbot, window.browser.library, ["One", "Two", "Duet"])
    return window.browser


def test_an_album_is_opened_from_the_grid_and_back_returns(qtbot, window, browser):
    browser.sidebar.go_to("album")
    grid = browser.page.grid
    qtbot.waitUntil(lambda: [album.name for album in grid.items] == ["<b>Duets", "Box"])
    qtbot.mouseClick(grid.viewport(), LEFT, pos=grid.visualRect(grid.model().index(1)).center())
    wait_for_titles(qtbot, album := browser.page, ["One", "Two"])
    qtbot.waitUntil(lambda: album.table.groups == {0: "Disc 1", 1: "Disc 2"})
    assert album.heading.facts.text() == "The Band · 1999 · 2 songs · 0:02"
    for name, queued in (("Shuffle", 2), ("Queue", 4), ("Play", 2)):
        album.heading.buttons[name].click()
        qtbot.waitUntil(lambda queued=queued: len(window.transport.queue.entries) == queued)
    album.heading.buttons["Skim"].click()
    qtbot.waitUntil(lambda: window.skim_bar.state.text() == "Skimming 1 of 2")
    browser.sidebar.go_to("songs")
    shown = []
    for _ in range(3):
        press(qtbot, window, Qt.Key.Key_Left, Qt.KeyboardModifier.AltModifier)
        shown.append(browser.page)
    assert shown == [album, grid.parent(), browser.library]


def test_from_a_row_or_the_playing_song_to_its_artist_album_and_details(qtbot, window, browser):
    choose(browser.library.make_menu([2]), "Go to Artist", "The Band")
    page = browser.page
    qtbot.waitUntil(lambda: [album.name for album in page.grid.items] == ["Box", "<b>Duets"])
    assert [(artist.name, artist.count) for artist in page.artists.items] == [("The Band", 3), ("Cello", 1)]
    browser.library.play(2)
    qtbot.waitUntil(lambda: window.transport.current is not None)
    press(qtbot, window, "g", CONTROL)
    qtbot.waitUntil(lambda: browser.sidebar.place == "album")
    wait_for_titles(qtbot, browser.page, ["Duet"])
    press(qtbot, window, "i", CONTROL)
    qtbot.waitUntil(
        lambda: any(each.text().startswith("FLAC 22.05 kHz") for each in window.findChildren(QLabel))
    )


def test_folders_are_a_tree_and_each_view_keeps_its_place(qtbot, browser):
    browser.search.setText("year:2005")
    wait_for_titles(qtbot, browser.library, ["Duet"])
    browser.sidebar.go_to("folder")
    wait_for_titles(qtbot, page := browser.page, ["One", "Two", "Duet"])
    box = page.tree.topLevelItem(0).child(0)
    box.setExpanded(True)
    page.tree.setCurrentItem(box.child(1))
    wait_for_titles(qtbot, page, ["Two"])
    browser.sidebar.go_to("songs")
    assert browser.search.text() == "year:2005"
    browser.sidebar.go_to("folder")
    assert (browser.search.text(), page.tree.currentItem().text(0)) == ("", "CD2")
    browser.search.setText("year:x")
    qtbot.waitUntil(lambda: "needs a value or a range" in page.table.when_empty)


def test_columns_are_chosen_sized_ordered_and_kept(qtbot, launch, window, browser):
    header = browser.library.table.horizontalHeader()
    choose(browser.library.make_menu([0]), "Columns", "Year")
    header.moveSection(header.visualIndex(Column.YEAR), 0)
    header.resizeSection(Column.YEAR, 120)
    assert browser.library.rows.index(2, Column.YEAR).data() == "2005"
    window.close()
    again = launch().browser.library.table
    qtbot.waitUntil(lambda: abs(again.columnWidth(Column.YEAR) - 120) <= 1)
    assert again.horizontalHeader().logicalIndex(0) == Column.YEAR
    assert again.horizontalHeader().length() <= again.viewport().width()


def test_a_saved_search_and_rows_dropped_on_a_playlist(qtbot, window, browser, tmp_path):
    browser.search.setText("year:2000..")
    window.commands.save_search.trigger()
    window.findChild(QInputDialog).accept()
    window.client.change(lambda library: library.playlists.create("Mix"))
    qtbot.waitUntil(lambda: len(browser.context.playlists) == 2)
    mix, saved = browser.context.playlists
    browser.sidebar.go_to(saved.id)
    add_song(tmp_path / "music/new.flac", 9, title="New", date="2020")
    wait_for_titles(qtbot, browser.page, ["Duet", "New"])
    browser.page.table.select_rows([1])
    on_mix = browser.sidebar.visualItemRect(
        browser.sidebar.findItems("Mix", Qt.MatchFlag.MatchExactly)[0]
    ).center()
    browser.sidebar.dropEvent(
        QDropEvent(QPointF(on_mix), Qt.DropAction.CopyAction, QMimeData(), LEFT, Qt.KeyboardModifier(0))
    )
    browser.sidebar.go_to(mix.id)
    wait_for_titles(qtbot, browser.playlist, ["New"])


def test_lyrics_stand_under_their_sections_follow_the_music_and_are_clicked(qtbot, window, clock_song):
    clock_song.with_suffix(".lrc").write_text("[00:09]Verse line\n[00:19.5]A pickup\n[00:25]<b>More")
    window.open_paths([clock_song])
    wait_for_lanes(qtbot, window)
    press(qtbot, window, "y")
    words = window.browser.shown.words
    qtbot.waitUntil(lambda: words.count() == 5)
    assert [words.item(row).text().strip() for row in range(5)] == [
        "Verse",
        "Verse line",
        "Chorus",
        "A pickup",
        "<b>More",
    ]
    qtbot.mouseClick(words.viewport(), LEFT, pos=words.visualItemRect(words.item(3)).center())
    assert window.transport.position_s == 19.5
    play_for(window.transport, 6)
    qtbot.waitUntil(lambda: words.item(4).background().color().name() == window.theme.colours.raised)


def test_the_mini_player_keeps_its_keys_and_next_chorus_its_size(qtbot, display, playing):
    chorus = playing.player_bar.chorus
    playing.resize(1024, 640)
    qtbot.waitUntil(lambda: playing.width() == 1024)
    press(qtbot, playing, "g")
    assert (playing.player_bar.map.lanes.clusters, chorus.size()) == ({}, chorus.sizeHint())
    press(qtbot, playing, "m", CONTROL | SHIFT)
    qtbot.waitUntil(lambda: playing.height() < 260)
    assert playing.windowHandle().flags() & Qt.WindowType.WindowStaysOnTopHint
    press(qtbot, playing, "c")
    assert (playing.transport.position_s, chorus.size()) == (20, chorus.sizeHint())
    playing.commands.mini.trigger()
    qtbot.waitUntil(lambda: playing.size().toTuple() == (1024, 640))
    assert not playing.windowHandle().flags() & Qt.WindowType.WindowStaysOnTopHint
