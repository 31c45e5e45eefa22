import pytest

from analysis.span import Span
from testbed.command import climax, json_lines
from tests.support.qt import CONTROL, SHIFT, choose, drag, point_on, press, wait_for_lanes


def structure(window):
    return window.player_bar.map.analysis.structure


def test_a_dragged_boundary_snaps_to_a_bar_and_can_be_undone(qtbot, playing):
    song_map = playing.player_bar.map
    drag(qtbot, song_map, point_on(song_map, "sections", 20), point_on(song_map, "sections", 16.7))
    assert structure(playing).choruses[0] == Span(16, 30)
    assert playing.player_bar.status.text().startswith("Your marks")
    qtbot.keyClick(playing, "z", CONTROL)
    assert (structure(playing).choruses[0], playing.transport.analyser.song.edited) == (Span(20, 30), False)
    qtbot.keyClick(playing, "z", CONTROL | SHIFT)
    press(qtbot, playing, "c")
    assert playing.transport.position_s == 16


def test_marks_outlive_a_restart_and_a_fresh_analysis_until_reset(qtbot, launch, playing, clock_song):
    choose(playing.marking.make_menu(10), "This Is a Chorus")
    choose(playing.marking.make_menu(10), "Make This the Climax")
    choose(playing.marking.make_menu(45), "This Is Not a Chorus")
    playing.close()
    (result,) = json_lines(climax("analyze", clock_song, "--json", "--fresh"))
    assert (result["edited"], result["climax"]) == (True, {"start": 8, "end": 20})
    window = launch()
    assert wait_for_lanes(qtbot, window).structure.choruses == (Span(8, 30),)
    window.commands.reset_marks.trigger()
    assert not any(section.by_user for section in structure(window).sections)


def test_labels_go_out_and_come_back_changed(qtbot, playing, tmp_path):
    playing.marking.export_labels(file := tmp_path / "labels.txt")
    qtbot.waitUntil(file.exists)
    file.write_text(file.read_text().replace("intro", "전주"), encoding="utf-16")
    playing.marking.import_labels(file)
    qtbot.waitUntil(lambda: structure(playing).sections[0].name == "전주")
    assert structure(playing).climax == Span(44, 47)
    file.write_text("100\t200\tchorus\n")
    playing.marking.import_labels(file)
    qtbot.waitUntil(lambda: bool(playing.notices.messages))
    assert "labels.txt" in playing.notices.messages[0]


def test_a_range_is_looped_by_keys_or_by_dragging(qtbot, playing):
    playing.transport.pause()
    for key, time_s in (("a", 12), ("b", 15)):
        playing.transport.seek(time_s)
        press(qtbot, playing, key)
    assert (playing.jumps.loop, playing.transport.position_s) == (Span(12, 15), 12)
    song_map = playing.player_bar.map
    drag(qtbot, song_map, point_on(song_map, "wave", 40), point_on(song_map, "wave", 33), SHIFT)
    assert (playing.jumps.loop.start, playing.jumps.loop.end) == pytest.approx((33, 40), abs=0.1)
