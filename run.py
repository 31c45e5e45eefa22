#!/usr/bin/env python3
"""Sets Climax Player up beside this file, then starts it.

python3 run.py [PATH...]             open the player; every argument goes to the `climax` command
python3 run.py --test [ARGUMENT...]  run the tests; every other argument goes to pytest
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

# Old Pythons must be able to parse this whole file to get here, so it avoids syntax newer than 3.6.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"Climax Player needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
        "Run this file with a newer one, as in `python3.11 run.py`."
    )

ROOT = Path(__file__).resolve().parent

# Debian's names. Where a later release added "t64" to one, the new package provides the old name.
PLAYER_PACKAGES = (
    *("libvlc5", "vlc-plugin-base"),
    "libasound2",  # for a machine with no sound server
    # What Qt's core and widgets link to, and a font for them to draw with
    *("libbrotli1", "libdbus-1-3", "libegl1", "libfontconfig1", "libgl1", "libglib2.0-0", "libzstd1"),
    "fonts-dejavu-core",
    # Qt's X11 plug-in
    *("libx11-xcb1", "libxcb-cursor0", "libxcb-icccm4", "libxcb-image0", "libxcb-keysyms1"),
    *("libxcb-randr0", "libxcb-render-util0", "libxcb-shape0", "libxcb-shm0", "libxcb-sync1"),
    *("libxcb-util1", "libxcb-xfixes0", "libxcb-xkb1", "libxkbcommon-x11-0"),
    # Qt Multimedia and its FFmpeg plug-in
    *("libdrm2", "libgssapi-krb5-2", "libpulse0", "libva-drm2", "libva2", "libxext6", "libxrandr2"),
)
TEST_PACKAGES = ("dbus", "git", "pulseaudio", "pulseaudio-utils", "xauth", "xdotool", "xvfb")

_WHOLE_SUITE = ("-n", "2", "--dist", "loadgroup")  # tests/conftest.py makes the groups
_RETRY_AFTER_S = 3600  # a failed apt-get takes seconds, which not every start should pay
_STDERR = 2  # set-up talks here, so that standard output holds only what `climax` prints


class SetupError(Exception):
    """Shown to the user as written."""


def say(message: str) -> None:
    print(f"run.py: {message}", file=sys.stderr, flush=True)


def succeeds(*command: str | Path, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else _STDERR
    try:
        return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) == 0
    except OSError:
        return False


def missing_packages(wanted: list[str]) -> list[str]:
    """Return the Debian packages that are not installed; none on a system of another kind."""
    if sys.platform != "linux" or not (shutil.which("dpkg-query") and shutil.which("apt-get")):
        return []
    fields = "${db:Status-Status} ${Architecture} ${Package} ${Provides}\n"
    listing = subprocess.run(["dpkg-query", "-W", "-f", fields], capture_output=True, text=True).stdout
    rows = [line.replace(",", " ").split() for line in listing.splitlines() if line.startswith("installed ")]
    # A 32-bit copy of a library, as games bring along, is no use to us.
    usable = {"all"} | {row[1] for row in rows if row[2] == "dpkg"}
    present = {name for row in rows if row[1] in usable for name in row[2:]}
    return [name for name in wanted if name not in present]


def as_root() -> list[str] | None:
    """Return what to put before a command to run it as root without a password, or None."""
    if os.geteuid() == 0:
        return []
    return ["sudo", "-n"] if succeeds("sudo", "-n", "true", quiet=True) else None


def install_packages(names: list[str]) -> bool:
    prefix = as_root()
    if prefix is None:
        return False
    say(f"installing system packages: {' '.join(names)}")
    apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=60"]
    succeeds(*apt, "update")  # one dead source fails this, and the others may still do
    # --no-remove: PulseAudio must not push out a desktop's PipeWire unasked.
    return succeeds(*apt, "install", "-y", "--no-install-recommends", "--no-remove", *names)


def provide_packages(wanted: list[str], note: Path, *, insist: bool) -> None:
    """Install what is missing if we may, or else print the line that does. `note` remembers a failure."""
    missing = missing_packages(wanted)
    if not missing:
        return
    attempt = f"{os.geteuid()} {' '.join(missing)}"
    just_failed = (
        note.is_file() and note.read_text() == attempt and time.time() - note.stat().st_mtime < _RETRY_AFTER_S
    )
    if insist or not just_failed:
        if install_packages(missing):
            return
        note.write_text(attempt)
    sudo = "" if os.geteuid() == 0 else "sudo "
    line = f"{sudo}apt-get update && {sudo}apt-get install --no-install-recommends {' '.join(missing)}"
    say(f"some system packages are missing. To install them, run:\n\n    {line}\n")


class Environment:
    """The project's .venv, with a record of what was put in it, so that a start need not ask pip."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / ".venv"
        programs, suffix = ("Scripts", ".exe") if os.name == "nt" else ("bin", "")
        self.python = self.folder / programs / f"python{suffix}"
        self.climax = self.folder / programs / f"climax{suffix}"
        self._record_file = self.folder / "climax-setup.json"

    def is_sound(self) -> bool:
        """Tell whether its Python runs, and is where and what it was when the packages were installed."""
        recorded = self._record().get("identity")
        if recorded is None:  # someone else made it, or making it was interrupted
            check = "import sys; sys.exit(sys.prefix == sys.base_prefix or sys.version_info < (3, 11))"
            return succeeds(self.python, "-c", check, quiet=True)
        return self.python.exists() and recorded == self._identity()

    def create(self) -> None:
        import venv

        say(f"making the environment {self.folder}")
        if self.folder.is_symlink():  # what it leads to is not ours to clear
            self.folder.unlink()
        # pip comes later: Debian's Python lacks it until python3-venv is installed.
        venv.EnvBuilder(clear=True, symlinks=os.name != "nt").create(self.folder)
        self._record_file.write_text(json.dumps({"identity": self._identity()}))

    def is_current(self, *, dev: bool) -> bool:
        record = self._record()
        return (
            record.get("project") == [self._project_digest()]
            and (not dev or "dev" in record.get("extras", []))
            and self.climax.exists()
            and set(record.get("installed", [])) <= set(self._installed())
        )

    def install(self, *, dev: bool) -> None:
        pip = self._pip()
        say("installing the Python packages; the first time, this takes a few minutes")
        project = f"{self.root}[dev]" if dev else str(self.root)
        if not succeeds(*pip, "install", "--disable-pip-version-check", "--quiet", "--editable", project):
            raise SetupError("pip failed; its reason is above. Check the network and the free disk space")
        record = {
            "identity": self._identity(),
            "project": [self._project_digest()],
            "extras": ["dev"] if dev else [],
            "installed": self._installed(),
        }
        self._record_file.write_text(json.dumps(record))

    def _pip(self) -> list[str | Path]:
        own: list[str | Path] = [self.python, "-m", "pip"]
        if succeeds(*own, "--version", quiet=True) or succeeds(self.python, "-m", "ensurepip", quiet=True):
            return own
        borrowed: list[str | Path] = [sys.executable, "-m", "pip", "--python", self.python]
        if succeeds(*borrowed, "--version", quiet=True):
            return borrowed
        raise SetupError(f"this Python has no pip. Install it (on Debian, {venv_package()}) and try again")

    def _record(self) -> dict[str, list[str]]:
        try:
            record = json.loads(self._record_file.read_text())
        except (OSError, ValueError):
            return {}
        return record if isinstance(record, dict) else {}

    def _identity(self) -> list[str]:
        """Scripts in an environment hold its absolute path, and its packages suit one version of Python."""
        return [str(self.folder), os.path.realpath(self.python)]

    def _project_digest(self) -> str:
        return hashlib.sha256((self.root / "pyproject.toml").read_bytes()).hexdigest()

    def _installed(self) -> list[str]:
        packages = "Lib/site-packages" if os.name == "nt" else "lib/*/site-packages"
        return sorted(path.name for path in self.folder.glob(f"{packages}/*.dist-info"))


def venv_package() -> str:
    return f"python3.{sys.version_info.minor}-venv"


def lacks_ensurepip() -> bool:
    from importlib.util import find_spec

    return find_spec("ensurepip") is None


def set_up(environment: Environment, *, testing: bool) -> None:
    if not environment.is_sound():
        environment.create()
    current = environment.is_current(dev=testing)
    wanted = [*PLAYER_PACKAGES, *(TEST_PACKAGES if testing else ())]
    if not current and lacks_ensurepip():
        wanted.append(venv_package())
    provide_packages(wanted, environment.folder / "climax-apt-failed", insist=testing)
    if current:
        return
    try:
        environment.install(dev=testing)
    except SetupError as error:
        if testing or not environment.climax.exists():
            raise
        say(f"{error}. Going on with what is installed")


def set_up_alone(environment: Environment, *, testing: bool) -> None:
    """Wait for any other run.py to finish its set-up: two pips in one environment ruin it."""
    with Path(__file__).open("rb") as lock:
        if sys.platform != "win32":
            import contextlib
            import fcntl

            with contextlib.suppress(OSError):  # some network drives have no locks
                fcntl.flock(lock, fcntl.LOCK_EX)
        set_up(environment, testing=testing)


def hand_over(command: list[str]) -> int:
    if os.name == "nt":  # there, exec would return to the prompt while the program still runs
        return subprocess.call(command)
    return os.execv(command[0], command)


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["--test"]
    environment = Environment(ROOT)
    try:
        set_up_alone(environment, testing=testing)
        if testing:
            os.chdir(ROOT)
            return hand_over([str(environment.python), "-m", "pytest", *(arguments[1:] or _WHOLE_SUITE)])
        return hand_over([str(environment.climax), *arguments])
    except (SetupError, OSError, ValueError) as error:  # ValueError: venv refuses the folder's name
        say(f"cannot start: {error}")
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
