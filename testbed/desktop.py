"""A private display, sound server and session bus, so that tests leave the user's desktop alone."""

import os
import shlex
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

SINK = "speaker"
SINK_RATE = 48000
_START_TIMEOUT_S = 30
_running = []  # holds each server's input pipe open


class DesktopError(Exception):
    """A server is not installed or did not start."""


def require(program, package):
    if shutil.which(program) is None:
        raise DesktopError(f"These tests need {program}. On Debian: sudo apt-get install {package}")


def _run_until_exit(command, folder, **options):
    """Run a server until this process is gone, then delete its folder.

    Qt aborts if its display goes first, so the server cannot be stopped from here. A shell waits for our end
    of a pipe to close instead, which also happens after a crash.
    """
    script = f'"$@" & read _; kill $!; wait; rm -rf {shlex.quote(str(folder))}'
    with (folder / "log").open("wb") as log, (folder / "output").open("wb") as output:
        _running.append(
            subprocess.Popen(
                ["sh", "-c", script, "sh", *command],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=log,
                start_new_session=True,
                **options,
            )
        )


def _wait_for(is_ready, program, folder):
    deadline = time.monotonic() + _START_TIMEOUT_S
    while not is_ready():
        if time.monotonic() > deadline:
            raise DesktopError(f"{program} did not start:\n{(folder / 'log').read_text(errors='replace')}")
        time.sleep(0.02)


def leave_session_bus():
    """Point os.environ at a bus that is not there. With no address at all, libdbus would find the user's."""
    os.environ["DBUS_SESSION_BUS_ADDRESS"] = f"unix:path={os.devnull}/no-bus"


def start_session_bus():
    """Start a D-Bus daemon that can launch no services. Returns its address, and leaves os.environ alone."""
    require("dbus-daemon", "dbus")
    folder = Path(tempfile.mkdtemp(prefix="climax-bus-"))
    policy = '<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>'
    (folder / "config").write_text(
        f"<busconfig><type>session</type><listen>unix:path={folder}/socket</listen>"
        f'<policy context="default">{policy}</policy></busconfig>'
    )
    _run_until_exit(["dbus-daemon", f"--config-file={folder}/config", "--nofork", "--print-address"], folder)
    _wait_for(lambda: (folder / "output").read_text().endswith("\n"), "dbus-daemon", folder)
    return f"unix:path={folder}/socket"


def start_display():
    """Start Xvfb, with no window manager, and point os.environ at it. Returns the display's name."""
    leave_session_bus()
    require("Xvfb", "xvfb")
    folder = Path(tempfile.mkdtemp(prefix="climax-display-"))
    screen = ["-screen", "0", "1920x1200x24", "-dpi", "96"]
    _run_until_exit(["Xvfb", "-displayfd", "1", *screen, "-nolisten", "tcp", "-noreset"], folder)
    number = folder / "output"
    _wait_for(lambda: number.read_text().endswith("\n"), "Xvfb", folder)
    os.environ.pop("WAYLAND_DISPLAY", None)
    os.environ.update(DISPLAY=f":{number.read_text().strip()}", QT_QPA_PLATFORM="xcb")
    return os.environ["DISPLAY"]


def null_sink(name):
    """What PulseAudio loads to make a device that plays to nowhere."""
    # Without `norewinds` an idle null sink renders 2 s ahead, and a new stream waits for that to pass.
    return ["module-null-sink", f"sink_name={name} rate={SINK_RATE} format=float32le norewinds=1"]


def sound_server_command(folder):
    """The command and environment of a PulseAudio with one null sink, listening at `folder`/native."""
    require("pulseaudio", "pulseaudio")
    require("parec", "pulseaudio-utils")
    socket, sink = folder / "native", " ".join(null_sink(SINK))
    # Qt does not list a monitor as an input, so it is given another name.
    microphone = f"module-remap-source master={SINK}.monitor source_name=microphone"
    protocol = f"module-native-protocol-unix socket={socket} auth-anonymous=1 auth-cookie-enabled=0"
    options = ["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--realtime=no"]
    private = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), str(folder))
    command = ["pulseaudio", *options, "-L", sink, "-L", protocol, "-L", microphone]
    return command, {"PATH": os.environ["PATH"], **private}


def start_sound_server():
    """Start PulseAudio, and point os.environ at it. Returns the server's address."""
    folder = Path(tempfile.mkdtemp(prefix="climax-sound-"))
    command, environment = sound_server_command(folder)
    _run_until_exit(command, folder, env=environment)
    _wait_for((socket := folder / "native").exists, "pulseaudio", folder)
    os.environ.update(
        PULSE_SERVER=f"unix:{socket}",
        ALSA_CONFIG_PATH=os.devnull,  # or a player that finds no server would use the real sound card
        PULSE_COOKIE=str(folder / "cookie"),
        QT_AUDIO_BACKEND="pulseaudio",  # Qt would otherwise go straight to the user's PipeWire
    )
    return os.environ["PULSE_SERVER"]
