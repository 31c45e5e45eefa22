import csv
import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QFileDialog

from analysis.audio.decoder import open_audio
from analysis.audio.sound_key import sound_key
from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.ui.export.dialog import ExportDialog
from testbed.listening import clock, seconds_heard
from testbed.sounds import save
from tests.player.ui.test_browsing import choose
from tests.player.ui.test_window import LEFT, PATIENCE_MS, press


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


def save_as(qtbot, window, path):
    qtbot.waitUntil(lambda: window.findChild(QFileDialog) is not None)
    dialog = window.findChild(QFileDialog)
    dialog.setFocus()
    dialog.selectFile(str(path))
    dialog.accept()
    qtbot.waitUntil(path.exists, timeout=PATIENCE_MS)


def length_s(path):
    with open_audio(path) as decoder:
        return sum(map(len, decoder.blocks())) / decoder.rate


def test_skimming_plays_only_the_climaxes_at_one_loudness_and_counts_no_plays(qtbot, window, album, speaker):
    window.skim_bar.length.setCurrentText("Whole chorus")
    press(qtbot, window, "v")
    began = time.time()
    with qtbot.assertNotEmitted(window.transport.listened):
        window.open_paths(album)
        qtbot.waitUntil(lambda: window.transport.position_s > 30, timeout=PATIENCE_MS)
        qtbot.waitUntil(lambda: not window.transport.is_playing, timeout=PATIENCE_MS)
    heard = seconds_heard(speaker, began, time.time())
    assert np.mean([second % 10 < 1.8 for _, second in heard]) > 0.95
    middles = [min(heard, key=lambda each: abs(each[1] - start - 0.7))[0] for start in (10, 20, 30)]
    levels = [speaker.level(moment - 0.15, moment + 0.15) for moment in middles]
    assert levels == pytest.approx([levels[0]] * 3, rel=0.15)
    assert np.diff(middles) == pytest.approx([1.3, 1.3], abs=0.6)


def test_keep_skip_and_from_the_top(qtbot, window, album, tmp_path):
    transport = window.transport
    window.open_paths(album)
    qtbot.waitUntil(lambda: transport.duration_s > 0)
    press(qtbot, window, "v")
    for key in "kknk":
        press(qtbot, window, key)
    qtbot.waitUntil(lambda: transport.passage is not None, timeout=PATIENCE_MS)
    press(qtbot, window, "t")
    assert (transport.queue.current.path, transport.passage) == (album[1], None)
    assert transport.position_s < 0.5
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


def test_every_chorus_of_one_song(qtbot, playing):
    transport = playing.transport
    qtbot.keyClick(playing, "c", Qt.KeyboardModifier.ShiftModifier)
    assert transport.position_s == pytest.approx(20, abs=0.3)
    transport.seek(29.3)
    qtbot.waitUntil(lambda: 44 <= transport.position_s < 45)
    transport.seek(46.3)
    qtbot.waitUntil(lambda: not transport.is_playing)


def test_a_clip_is_dragged_heard_and_saved(qtbot, playing, tmp_path):
    playing.commands.export_clip.trigger()
    dialog = playing.findChild(ExportDialog)
    assert dialog.map.span == Span(30, 60)
    lanes = dialog.map.lanes
    end, target = (QPoint(round(lanes.axis.x_of(s)) - 1, round(lanes.wave.center().y())) for s in (60, 36.4))
    qtbot.mousePress(dialog.map, LEFT, pos=end)
    qtbot.mouseMove(dialog.map, target)
    qtbot.mouseRelease(dialog.map, LEFT, pos=target)
    assert (dialog.map.span, dialog.seconds.value()) == (Span(30, 36), 6)
    dialog.listen.click()
    qtbot.waitUntil(lambda: playing.transport.is_playing and 30 <= playing.transport.position_s < 31)
    dialog.accept()
    save_as(qtbot, playing, tmp_path / "clip.mp3")
    assert length_s(tmp_path / "clip.mp3") == pytest.approx(6, abs=0.06)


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
