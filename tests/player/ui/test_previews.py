import csv

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QFileDialog

from analysis.audio.decoder import open_audio
from analysis.span import Span
from player.ui.export.dialog import ExportDialog
from tests.support.fake_engine import play_for
from tests.support.qt import choose, drag, point_on, press


def save_as(qtbot, window, path):
    qtbot.waitUntil(lambda: window.findChild(QFileDialog) is not None)
    dialog = window.findChild(QFileDialog)
    dialog.setFocus()
    dialog.selectFile(str(path))
    dialog.accept()
    qtbot.waitUntil(path.exists)


def length_s(path):
    with open_audio(path) as decoder:
        return sum(map(len, decoder.blocks())) / decoder.rate


def test_keep_skip_and_from_the_top(qtbot, window, album, tmp_path):
    transport = window.transport
    window.open_paths(album)
    qtbot.waitUntil(lambda: transport.duration_s > 0)
    press(qtbot, window, "v")
    for key in "kknk":
        press(qtbot, window, key)
    qtbot.waitUntil(lambda: transport.passage is not None)
    press(qtbot, window, "t")
    assert (transport.current.path, transport.passage) == (album[1], None)
    assert transport.position_s < 0.5
    assert window.skim_bar.state.text() == "Skimming 2 of 3"
    qtbot.waitUntil(
        lambda: [window.browser.context.badges.of(path) for path in album] == [["Kept"], ["Kept"], []]
    )
    press(qtbot, window, "p")
    play_for(transport, 0)
    press(qtbot, window, "v")
    assert window.notices.messages == ["Skimmed 2 of 3 songs. You kept 2: see the Shortlist."]
    qtbot.waitUntil(lambda: [each.count for each in window.browser.context.playlists] == [2])
    window.browser.sidebar.go_to(window.browser.context.playlists[0].id)
    choose(window.browser.sidebar.make_menu(), "Export as CSV…")
    save_as(qtbot, window, tmp_path / "kept.csv")
    with (tmp_path / "kept.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["title"], float(row["climax_start"])) for row in rows] == [
        ("'=Song 10", 10),
        ("'=Song 20", 20),
    ]


def test_a_clip_is_dragged_heard_and_saved(qtbot, playing, tmp_path):
    playing.commands.export_clip.trigger()
    dialog = playing.findChild(ExportDialog)
    assert dialog.map.span == Span(30, 60)
    end, target = (point_on(dialog.map, "wave", time_s) - QPoint(1, 0) for time_s in (60, 36.4))
    drag(qtbot, dialog.map, end, target)
    assert (dialog.map.span, dialog.seconds.value()) == (Span(30, 36), 6)
    dialog.listen.click()
    qtbot.waitUntil(lambda: playing.transport.is_playing)
    play_for(playing.transport, 7)
    assert playing.transport.engine.heard == [("clock", 30, 35.6)]
    dialog.accept()
    save_as(qtbot, playing, tmp_path / "clip.mp3")
    assert length_s(tmp_path / "clip.mp3") == pytest.approx(6, abs=0.06)


def test_cancelling_the_clip_dialog_plays_on_from_the_same_place(qtbot, playing):
    play_for(playing.transport, 2)
    playing.commands.export_clip.trigger()
    dialog = playing.findChild(ExportDialog)
    dialog.listen.click()
    qtbot.waitUntil(lambda: playing.transport.is_playing)
    dialog.reject()
    assert (playing.transport.position_s, playing.transport.is_playing, playing.transport.passage) == (
        2,
        True,
        None,
    )


def test_selected_songs_are_joined_into_one_file(qtbot, window, album, tmp_path):
    window.transport.editor.enqueue(album)
    choose(window.browser.queue.make_menu([0, 2]), "Export Clips…")
    dialog = window.findChild(ExportDialog)
    dialog.seconds.setValue(2)
    dialog.join.setChecked(True)
    dialog.accept()
    save_as(qtbot, window, tmp_path / "medley.mp3")
    qtbot.waitUntil(lambda: "Saved 2 of 2" in "".join(window.notices.messages))
    assert length_s(tmp_path / "medley.mp3") == pytest.approx(4, abs=0.1)
    assert (tmp_path / "medley.cue").read_text(encoding="utf-8-sig").count("INDEX 01") == 2
