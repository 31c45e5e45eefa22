"""Devices and sound servers that come and go. Each test has a PulseAudio of its own."""

import signal
import subprocess
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import pytest

from player.playback.engine.interface import State
from player.playback.engine.process_engine import ProcessEngine
from player.sound.messages import Trouble
from testbed.desktop import SINK, null_sink, sound_server_command
from testbed.listening import Speaker, seconds_heard


def pactl(*arguments):
    return subprocess.run(["pactl", *arguments], check=True, capture_output=True, text=True).stdout.strip()


class OwnServer:
    def __init__(self, folder):
        self.socket = folder / "native"

    def start(self):
        self.socket.unlink(missing_ok=True)
        command, environment = sound_server_command(self.socket.parent)
        self.process = subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)
        while subprocess.run(["pactl", "info"], capture_output=True).returncode:
            assert self.process.poll() is None
            time.sleep(0.02)

    def close(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture
def pulse(sound_server, monkeypatch):
    with tempfile.TemporaryDirectory() as folder, closing(OwnServer(Path(folder))) as server:
        monkeypatch.setenv("PULSE_SERVER", f"unix:{server.socket}")
        server.start()
        yield server


@pytest.fixture
def player(qtbot, pulse, new_transport, minute):
    """A transport with two songs, and the list of all that has gone wrong."""
    transport = new_transport(ProcessEngine())
    transport.troubles = []
    transport.engine.interrupted.connect(transport.troubles.append)
    transport.problem.connect(transport.troubles.append)
    return transport


@pytest.fixture
def play(qtbot, player, minute):
    def start():
        player.editor.play_paths([minute, minute])
        qtbot.waitUntil(lambda: player.position_s > 0)
        player.seek(30)
        qtbot.waitUntil(lambda: player.position_s > 30.5)

    return start


@pytest.fixture
def listen_to(pulse):
    with ExitStack() as opened:
        yield lambda sink: opened.enter_context(closing(Speaker(sink)))


@pytest.fixture
def headphones(pulse):
    """The number of the module that makes the device."""
    return pactl("load-module", *null_sink("headphones"))


def assert_paused_by(qtbot, player, cut_off, trouble):
    place_s = player.position_s
    cut_off()
    qtbot.waitUntil(lambda: not player.is_playing)
    assert (player.engine.state, player.troubles) == (State.PAUSED, [trouble])
    assert player.queue.current_index == 0
    assert player.position_s == pytest.approx(place_s, abs=0.5)


def assert_goes_on(qtbot, player, speaker):
    place_s, asked = player.position_s, time.time()
    player.play()
    qtbot.waitUntil(lambda: player.position_s > place_s + 0.6)
    assert seconds_heard(speaker, asked, time.time())[0][1] == pytest.approx(place_s, abs=0.3)


def test_a_killed_sound_server_costs_only_a_pause(qtbot, player, play, pulse, listen_to):
    play()
    assert_paused_by(qtbot, player, pulse.close, Trouble.SERVER_GONE)
    player.troubles.clear()
    assert_paused_by(qtbot, player, player.play, Trouble.NO_DEVICE)
    pulse.start()
    assert_goes_on(qtbot, player, listen_to(SINK))


def test_a_sound_server_that_hangs_does_not_run_the_song_on(qtbot, player, play, pulse):
    play()
    assert_paused_by(qtbot, player, lambda: pulse.process.send_signal(signal.SIGSTOP), Trouble.UNPLUGGED)


@pytest.mark.parametrize("has_dummy", [False, True])
def test_when_the_only_device_goes_the_place_is_kept(qtbot, player, play, listen_to, has_dummy):
    if has_dummy:  # as on most desktops
        pactl("load-module", "module-always-sink")
    play()
    assert_paused_by(qtbot, player, lambda: pactl("unload-module", "0"), Trouble.UNPLUGGED)
    player.troubles.clear()
    assert_paused_by(qtbot, player, player.play, Trouble.NO_DEVICE)
    pactl("load-module", *null_sink("new"))
    assert_goes_on(qtbot, player, listen_to("new"))


def test_nothing_comes_from_the_speakers_when_headphones_go(qtbot, player, play, listen_to, headphones):
    pactl("set-default-sink", "headphones")
    speaker = listen_to(SINK)
    play()
    assert_paused_by(qtbot, player, lambda: pactl("unload-module", headphones), Trouble.UNPLUGGED)
    assert speaker.first_sound(0) is None
    assert_goes_on(qtbot, player, speaker)


def test_the_sound_follows_the_default_unless_a_device_is_chosen(qtbot, player, play, listen_to, headphones):
    speaker, ears = listen_to(SINK), listen_to("headphones")
    play()
    assert ears.is_silent()
    pactl("set-default-sink", "headphones")
    qtbot.waitUntil(lambda: speaker.is_silent() and not ears.is_silent())
    with qtbot.waitSignal(player.engine.devices_listed) as listed:
        player.engine.list_devices()
    assert [device.key for device in listed.args[0]] == [SINK, "headphones"]
    player.engine.choose_device(SINK)
    qtbot.waitUntil(lambda: ears.is_silent() and not speaker.is_silent())
    assert (player.is_playing, player.troubles) == (True, [])


def test_the_default_stands_in_for_a_chosen_device_until_it_comes(qtbot, player, play, listen_to):
    player.engine.choose_device("headphones")
    play()
    assert not listen_to(SINK).is_silent()
    pactl("load-module", *null_sink("headphones"))
    ears = listen_to("headphones")
    qtbot.waitUntil(lambda: not ears.is_silent())


def test_it_plays_through_alsa_with_no_server(qtbot, sound_server, minute, monkeypatch, tmp_path):
    card = tmp_path / "card.raw"
    (tmp_path / "alsa.conf").write_text(
        f'pcm.default {{ type file slave.pcm {{ type null }} file "{card}" format raw }}'
    )
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "alsa.conf"))
    monkeypatch.setenv("PULSE_SERVER", f"unix:{tmp_path}/absent")
    with closing(ProcessEngine()) as engine:
        began = time.time()
        engine.load(minute, start_s=30)
        qtbot.waitUntil(lambda: engine.position_s > 31.5)
        assert time.time() - began > 1
    left = np.fromfile(card, np.float32)[::2]
    sound = left[np.flatnonzero(left)[0] :][:48000]
    assert np.argmax(np.abs(np.fft.rfft(sound))[:1000]) == pytest.approx(391, abs=2)  # Hz: the clock at 30 s
