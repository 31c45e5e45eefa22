import shutil
import subprocess
import time

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QAbstractButton, QFileDialog

from analysis.audio.sound_key import sound_key
from analysis.structure.types import Section, Structure
from player.playback.engine.interface import State
from player.sound.messages import Trouble
from player.ui.settings_dialog import SettingsDialog
from testbed.command import CLIMAX, environment
from testbed.listening import second_heard, seconds_heard
from testbed.sounds import save, silence, tone
from tests.support.fake_engine import play_for, settle
from tests.support.qt import LEFT, press, wait_for_lanes
from tests.support.systems import odd_name


@pytest.mark.parametrize("engine", ["vlc", "qt"])
def test_next_chorus_is_heard_to_jump(qtbot, launch, clock_song, speaker, engine):
    window = launch(engine)
    window.transport.editor.open([clock_song])
    wait_for_lanes(qtbot, window)
    for chorus_s in (20, 44, 20):
        pressed = time.time()
        press(qtbot, window, "c")
        qtbot.waitUntil(lambda at=chorus_s: abs((second_heard(speaker, time.time() - 0.1) or 0) - at - 1) < 1)
        heard = (second for _, second in seconds_heard(speaker, pressed, time.time()))
        assert next(each for each in heard if abs(each - chorus_s) < 2) == pytest.approx(chorus_s, abs=0.25)


def test_the_keys(qtbot, playing):
    transport = playing.transport
    press(qtbot, playing, Qt.Key.Key_Space)
    assert transport.engine.state is State.PAUSED
    for key, position_s in (("]", 8), ("]", 20), ("[", 8)):
        press(qtbot, playing, key)
        assert (transport.position_s, transport.engine.state) == (position_s, State.PAUSED)
    press(qtbot, playing, "x")
    assert (transport.position_s, transport.is_playing) == (44, True)
    press(qtbot, playing, "s")
    assert (transport.position_s, transport.engine.state) == (0, State.STOPPED)


def test_the_keys_work_while_the_queue_has_the_focus(qtbot, playing):
    playing.browser.queue.table.setFocus()
    press(qtbot, playing, "c")
    press(qtbot, playing, Qt.Key.Key_Space)
    assert playing.transport.position_s == 20
    assert not playing.transport.is_playing


def test_a_loop_comes_round_until_the_listener_leaves_it(qtbot, playing):
    playing.transport.seek(46.5)
    press(qtbot, playing, "l")
    play_for(playing.transport, 1)
    assert playing.transport.position_s == pytest.approx(44.5, abs=0.02)
    assert playing.commands.loop.isChecked()
    press(qtbot, playing, "c")
    assert not playing.commands.loop.isChecked()


def test_tags_are_shown_as_text(playing):
    assert playing.windowTitle() == "<b>Clock</b> – Climax Player"
    assert playing.player_bar.artist.text() == "시계"
    assert "&lt;b&gt;" in playing.player_bar.title.toolTip()


def test_the_tempo_is_shown_beside_the_song_and_outlasts_its_marks(qtbot, playing, tmp_path):
    playing.transport.analyser.show_marks(Structure((Section(0, 60, "other", "A"),), None))
    assert playing.player_bar.tempo.text() == "120 BPM"
    playing.transport.editor.open([save(tmp_path / "drone.wav", tone(220, 5))])
    qtbot.waitUntil(
        lambda: (song := playing.transport.analyser.song) is not None and song.path.stem == "drone"
    )
    assert playing.player_bar.tempo.text() == ""


def test_every_button_of_the_player_bar_has_a_name_and_a_tooltip(window):
    buttons = window.player_bar.findChildren(QAbstractButton)
    assert {"Prev Section", "Next Section", "Next Chorus"} <= {each.accessibleName() for each in buttons}
    assert all(each.accessibleName() and each.toolTip() for each in buttons)


def test_next_chorus_pressed_early_waits_for_the_analysis(qtbot, window, song):
    with qtbot.waitSignal(window.transport.track_changed):
        window.transport.editor.open([song])
    press(qtbot, window, "c")
    assert window.jumps.is_waiting
    chorus = wait_for_lanes(qtbot, window).structure.choruses[0]
    assert window.transport.position_s == pytest.approx(chorus.start, abs=0.5)


def test_with_no_chorus_the_key_goes_to_the_climax_and_says_why(qtbot, window, tmp_path):
    window.transport.editor.open(
        [save(tmp_path / "drone.flac", np.append(silence(9), tone(220, 40)), kind="flac")]
    )
    wait_for_lanes(qtbot, window)
    press(qtbot, window, "c")
    assert window.transport.position_s == pytest.approx(9, abs=0.3)
    assert "no chorus" in window.notices.messages[0]


def test_a_skipped_song_is_never_drawn_on_the_next(qtbot, window, song, clock_song):
    drawn = []
    window.transport.analyser.changed.connect(lambda: drawn.append(window.player_bar.map.analysis))
    with qtbot.waitSignal(window.transport.analyser.progressed):
        window.transport.editor.open([song, clock_song])
    press(qtbot, window, "c")
    drawn.clear()
    window.transport.next_track()
    wait_for_lanes(qtbot, window)
    settle(window.transport)
    assert [analysis.duration for analysis in drawn if analysis] == [60]
    assert window.transport.position_s < 8


def test_the_next_song_is_prepared_ahead(qtbot, window, clock_song, store, tmp_path):
    following = save(tmp_path / "next.wav", tone(300, 2))
    window.transport.editor.open([clock_song, following])
    qtbot.waitUntil(lambda: store.load(sound_key(following), "auto") is not None)
    assert window.transport.queue.current.path == clock_song


def test_each_bad_file_gets_one_message_and_the_queue_goes_on(qtbot, window, clock_song, tmp_path):
    (tmp_path / "empty.mp3").touch()
    (tmp_path / "page.mp3").write_text("<html></html>")
    short, quiet = save(tmp_path / "short.wav", tone(440, 0.1)), save(tmp_path / "quiet.wav", silence(0.3))
    window.transport.editor.open([tmp_path / "empty.mp3", short, tmp_path / "page.mp3", quiet, clock_song])
    play_for(window.transport, 1)
    assert window.transport.queue.current.path == clock_song
    empty, page = window.notices.messages
    assert "empty.mp3: the file is empty" in empty
    assert "page.mp3: it is not audio" in page
    assert window.transport.is_playing


@pytest.mark.parametrize("trouble", Trouble)
def test_trouble_with_the_sound_is_told_until_the_song_goes_on(qtbot, window, clock_song, trouble):
    window.transport.editor.open([clock_song, clock_song])
    wait_for_lanes(qtbot, window)
    press(qtbot, window, "c")
    window.transport.pause()
    window.transport.engine.interrupted.emit(trouble)
    assert ["press play" in message.lower() for message in window.notices.messages] == [True]
    assert (window.transport.position_s, window.transport.is_playing) == (20, False)
    press(qtbot, window, Qt.Key.Key_Space)
    play_for(window.transport, 1)
    assert window.transport.position_s == 21
    assert window.notices.messages == []


def test_dropped_files_play(qtbot, window, clock_song, tmp_path):
    odd = shutil.copy(clock_song, tmp_path / odd_name("노래 #1 5%: ".encode() + b"\xe9.flac"))
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromEncoded(odd.as_uri().encode())])
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, LEFT, Qt.KeyboardModifier(0)))
    wait_for_lanes(qtbot, window)
    assert window.transport.queue.current.path == odd


def test_files_chosen_in_the_dialog_play(qtbot, window, clock_song):
    window.commands.open_files.trigger()
    dialog = window.findChild(QFileDialog)
    dialog.setFocus()
    dialog.selectFile(str(clock_song))
    dialog.accept()
    assert wait_for_lanes(qtbot, window).duration == 60


def test_the_demo_song_is_offered_until_something_has_played(qtbot, launch):
    first = launch()
    qtbot.mouseClick(first.welcome.buttons[0], LEFT)
    assert wait_for_lanes(qtbot, first).structure.choruses
    first.player_bar.volume.setValue(40)
    first.close()
    second = launch()
    assert "Play the Demo Song" not in [each.text() for each in second.welcome.buttons]
    assert second.player_bar.volume.value() == 40


def test_the_command_plays_and_obeys_real_keys(qtbot, display, speaker, clock_song):
    player = subprocess.Popen([*CLIMAX, clock_song], env=environment(), stderr=subprocess.PIPE)
    try:
        qtbot.waitUntil(lambda: speaker.first_sound(0) is not None)
        find = ["xdotool", "search", "--sync", "--pid", str(player.pid), "--onlyvisible", "--name", "."]
        subprocess.run([*find, "windowfocus", "--sync", "sleep", "0.3", "key", "x"], check=True, timeout=20)
        qtbot.waitUntil(lambda: 44 <= (second_heard(speaker, time.time() - 0.1) or 0) < 47)
    finally:
        player.terminate()
    assert (player.communicate(timeout=20)[1], player.returncode) == (b"", 0)


def test_a_window_that_is_out_of_sight_draws_nothing_and_catches_up(qtbot, display, window, clock_song):
    window.transport.editor.open([clock_song])
    wait_for_lanes(qtbot, window)
    bar = window.player_bar
    subprocess.run(["xdotool", "windowunmap", str(window.winId())], check=True)
    qtbot.waitUntil(lambda: not bar._clock.isActive())
    play_for(window.transport, 7)
    subprocess.run(["xdotool", "windowmap", str(window.winId())], check=True)
    qtbot.waitUntil(lambda: bar.time.text().startswith("0:07") and bar._clock.isActive())


def test_a_sound_device_and_a_crossfade_are_chosen_and_kept(qtbot, launch, sound_server):
    window = launch(engine="qt")
    window.commands.settings.trigger()
    dialog = window.findChild(SettingsDialog)
    qtbot.waitUntil(lambda: dialog.device.count() == 2)
    dialog.device.setCurrentIndex(1)
    dialog.crossfade.setCurrentIndex(dialog.crossfade.findData(6))
    window.close()
    window = launch()
    assert (window.transport.engine.device, window.crossfade.seconds) == ("speaker", 6)
