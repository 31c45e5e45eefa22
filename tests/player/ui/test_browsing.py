import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QInputDialog

from analysis.audio.sound_key import sound_key
from player.files.stamps import stamp_of
from player.ui.browse.columns import Column
from testbed.sounds import save, tone
from tests.support.qt import LEFT, choose, titles, wait_for_titles

SONGS = [("Écho", "Zoë", "One"), ("사랑했어요", "가수", "Two"), ("Anthem", "Zoë", "Three")]


def cell(table, row, column):
    return table.visualRect(table.rows.index(row, column))


@pytest.fixture
def music(tmp_path):
    (folder := tmp_path / "music").mkdir()
    for index, (title, artist, album) in enumerate(SONGS):
        tags = {"title": title, "artist": artist, "album": album}
        save(folder / f"{index}.flac", tone(300 + index, 8 + index), kind="flac", tags=tags)
    return folder


@pytest.fixture
def browser(qtbot, window, music):
    window.browser.add_folder(music)
    wait_for_titles(qtbot, window.browser.library, ["Écho", "Anthem", "사랑했어요"])
    return window.browser


def test_typing_searches_and_presses_no_player_key(qtbot, window, browser):
    qtbot.keyClick(window, "f", Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClicks(browser.search, "zoe ECH i")
    assert window.inspector is None
    wait_for_titles(qtbot, browser.library, [])
    browser.search.setText("zoe ECH")
    wait_for_titles(qtbot, browser.library, ["Écho"])
    browser.search.setText("사랑")
    wait_for_titles(qtbot, browser.library, ["사랑했어요"])
    qtbot.keyClick(browser.search, Qt.Key.Key_Return)
    qtbot.keyClick(browser.library.table, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: window.windowTitle().startswith("사랑했어요"))


def test_sorting_and_browsing_by_artist(qtbot, browser):
    header = browser.library.table.horizontalHeader()
    on_title = QPoint(header.sectionViewportPosition(Column.TITLE) + 20, 8)
    for expected in (["Anthem", "Écho", "사랑했어요"], ["사랑했어요", "Écho", "Anthem"]):
        qtbot.mouseClick(header.viewport(), LEFT, pos=on_title)
        wait_for_titles(qtbot, browser.library, expected)
    choose(browser.library.make_menu([0]), "Sort By", "Length")
    wait_for_titles(qtbot, browser.library, ["Écho", "사랑했어요", "Anthem"])
    browser.sidebar.go_to("artist")
    wait_for_titles(qtbot, browser.page, ["Écho", "Anthem"])
    qtbot.keyClick(browser.page.artists, Qt.Key.Key_Down)
    wait_for_titles(qtbot, browser.page, ["사랑했어요"])


def test_a_new_file_appears_and_its_strip_plays_the_climax(qtbot, window, browser, music, clock_song):
    path = shutil.copy(clock_song, music / "new.flac")
    wait_for_titles(qtbot, browser.library, ["Écho", "Anthem", "사랑했어요", "<b>Clock</b>"])
    qtbot.waitUntil(lambda: browser.context.pictures.structures.get(path) is not None)
    table = browser.library.table
    strip = cell(table, 3, Column.STRUCTURE).adjusted(8, 0, -8, 0)
    on_climax = QPoint(strip.left() + round(strip.width() * 45.5 / 60), strip.center().y())
    assert table.viewport().grab().toImage().pixelColor(on_climax).name() == window.theme.colours.accent
    qtbot.mouseClick(table.viewport(), LEFT, pos=on_climax)
    qtbot.waitUntil(lambda: window.transport.position_s > 0)
    assert window.transport.position_s == 44
    assert (window.transport.queue.entries, window.skim_bar.isVisible()) == ([], True)
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    assert window.transport.current is None


def test_a_map_stored_by_the_first_release_is_shown_until_it_is_replaced(qtbot, window, music, home, store):
    path, scan_panel, structures = (
        music / "0.flac",
        window.browser.scan_panel,
        window.browser.context.pictures.structures,
    )
    findings = {"duration": 8, "music": [0, 8], "climax": [0, 8], "bars": [], "note": ""}
    findings["sections"] = [[0, 8, "chorus", "A", False, "", False]]
    store.remember_sound(path, stamp_of(path), sound := sound_key(path))
    with closing(sqlite3.connect(home.cache / "analyses.sqlite")) as cache, cache:
        cache.execute(
            "INSERT INTO results VALUES (?, 'auto', '3.1.0', ?, x'')", (sound, json.dumps(findings))
        )

    def roles():
        return [each.role for each in structure.sections] if (structure := structures.get(path)) else []

    scan_panel.pause.trigger()
    window.browser.add_folder(music)
    qtbot.waitUntil(lambda: roles() == ["chorus"] and scan_panel.status.total == 3)
    scan_panel.pause.trigger()
    qtbot.waitUntil(lambda: roles() == ["other"])


def test_analysis_pauses_and_resumes(qtbot, window, music):
    scan_panel, structures = window.browser.scan_panel, window.browser.context.pictures.structures
    scan_panel.pause.trigger()
    window.browser.add_folder(music)
    qtbot.waitUntil(lambda: scan_panel.pause.text() == "Resume Analysis")
    assert scan_panel.status.total == 3
    scan_panel.pause.trigger()
    qtbot.waitUntil(lambda: all(structures.get(path) for path in music.iterdir()))


def test_a_vanished_file_is_shown_as_missing(qtbot, browser, music):
    (music / "0.flac").unlink()
    rows = browser.library.rows
    qtbot.waitUntil(lambda: rows.index(0, Column.STRUCTURE).data() == "Missing")
    choose(browser.library.make_menu([0, 1]), "Forget the Missing Files")
    wait_for_titles(qtbot, browser.library, ["Anthem", "사랑했어요"])


def test_favourites_and_play_counts(qtbot, window, browser, music):
    table = browser.library.table
    qtbot.mouseClick(table.viewport(), LEFT, pos=cell(table, 1, Column.FAVOURITE).center())
    browser.sidebar.go_to("favourites")
    wait_for_titles(qtbot, browser.page, ["Anthem"])
    window.transport.listened.emit(music / "2.flac")
    qtbot.waitUntil(lambda: browser.page.rows.index(0, Column.PLAYS).data() == "1")
    browser.page.play(0)
    qtbot.waitUntil(window.commands.favourite.isChecked)
    qtbot.keyClick(window, "f")
    wait_for_titles(qtbot, browser.page, [])


def test_a_playlist_is_made_edited_and_there_after_a_restart(qtbot, launch, window, browser):
    choose(browser.library.make_menu([0, 1, 2]), "Add to Playlist", "New Playlist…")
    qtbot.waitUntil(lambda: window.findChild(QInputDialog) is not None)
    dialog = window.findChild(QInputDialog)
    dialog.setTextValue("R&B <mix>")
    dialog.accept()
    qtbot.waitUntil(lambda: bool(browser.context.playlists))
    browser.sidebar.go_to(playlist := browser.context.playlists[0].id)
    wait_for_titles(qtbot, browser.playlist, ["Écho", "Anthem", "사랑했어요"])
    browser.playlist.table.select_rows([2])
    choose(browser.playlist.make_menu([2]), "Move Up")
    browser.playlist.remove_rows([0])
    window.close()
    again = launch().browser
    qtbot.waitUntil(lambda: bool(again.context.playlists))
    again.sidebar.go_to(playlist)
    assert again.sidebar.currentItem().text() == "R&B <mix>"
    wait_for_titles(qtbot, again.playlist, ["사랑했어요", "Anthem"])


def test_the_queue_is_edited_by_keys(qtbot, window, music):
    queue = window.browser.queue
    window.open_paths([music])
    wait_for_titles(qtbot, queue, ["Écho", "사랑했어요", "Anthem"])
    queue.table.setFocus()
    queue.table.select_rows([1])
    qtbot.keyClick(queue.table, Qt.Key.Key_Down, Qt.KeyboardModifier.AltModifier)
    assert titles(queue) == ["Écho", "Anthem", "사랑했어요"]
    qtbot.keyClick(queue.table, Qt.Key.Key_Delete)
    assert titles(queue) == ["Écho", "Anthem"]
    top, content = cell(queue.table, 0, Column.TITLE).topLeft(), QMimeData()
    queue.table.dropEvent(QDropEvent(top, Qt.DropAction.MoveAction, content, LEFT, Qt.KeyboardModifier(0)))
    assert titles(queue) == ["Anthem", "Écho"]
