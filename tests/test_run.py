"""What run.py decides, on a pretend Debian machine: environments are real, but apt and pip never run."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the pretend machine is a Linux one")


class Machine:
    """Stands in for every program that run.py starts."""

    def __init__(self):
        self.uid = 0
        self.packages = {"dpkg", *run.PLAYER_PACKAGES, *run.TEST_PACKAGES}
        self.other_listing = ""
        self.has_apt = self.has_ensurepip = self.online = True
        self.has_sudo = self.has_system_pip = False
        self.apt_calls, self.pip_calls, self.started = [], [], []

    def listing(self, command, **options):
        assert command[0] == "dpkg-query"
        lines = "".join(f"installed amd64 {name} \n" for name in self.packages)
        return SimpleNamespace(stdout=lines + self.other_listing)

    def succeeds(self, *command, quiet=False):
        words = [str(word) for word in command]
        has_venv = self.has_ensurepip or run.venv_package() in self.packages
        if "apt-get" in words:
            self.apt_calls.append(words)
            if self.online:
                self.packages.update(words)
            return self.online
        if words[0] == "sudo":
            return self.has_sudo
        if "--editable" in words:
            self.pip_calls.append(words)
            if self.online:
                environment = run.Environment(run.ROOT)
                environment.climax.touch()
                packages = next(environment.folder.glob("lib/*/site-packages"))
                (packages / "numpy-2.dist-info").mkdir(exist_ok=True)
            return self.online
        if "--python" in words:
            return self.has_system_pip
        return Path(words[0]).exists() and ("-c" in words or has_venv)

    def start(self, command):
        self.started.append(command)
        return 0


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine()
    root = tmp_path / "a clone"
    root.mkdir()
    (root / "pyproject.toml").write_text("first")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "ROOT", root)
    monkeypatch.setattr(run, "succeeds", machine.succeeds)
    monkeypatch.setattr(run, "hand_over", machine.start)
    monkeypatch.setattr(run, "lacks_ensurepip", lambda: not machine.has_ensurepip)
    monkeypatch.setattr(run, "subprocess", SimpleNamespace(run=machine.listing))
    monkeypatch.setattr(run, "shutil", SimpleNamespace(which=lambda name: machine.has_apt))
    monkeypatch.setattr(os, "geteuid", lambda: machine.uid)
    return machine


def test_the_first_start_installs_and_hands_over_in_the_same_folder(machine, tmp_path, capsys):
    assert run.main(["노래 #1.mp3", "--test"]) == 0

    assert [call[-2:] for call in machine.pip_calls] == [["--editable", str(run.ROOT)]]
    assert machine.started == [[str(run.ROOT / ".venv/bin/climax"), "노래 #1.mp3", "--test"]]
    assert Path.cwd() == tmp_path
    assert capsys.readouterr().out == ""


def test_the_second_start_runs_nothing_else(machine, monkeypatch):
    run.main([])
    monkeypatch.setattr(run, "succeeds", lambda *command, **options: pytest.fail(f"ran {command}"))
    run.main([])
    assert len(machine.started) == 2


def test_testing_adds_the_dev_extra_and_the_tools_once(machine):
    machine.packages.remove("xvfb")
    run.main([])
    assert machine.apt_calls == []

    for arguments in (["--test"], [], ["--test", "-k", "chorus"]):
        run.main(arguments)

    assert [call[-1] for call in machine.pip_calls] == [str(run.ROOT), f"{run.ROOT}[dev]"]
    assert "xvfb" in machine.packages
    assert machine.started[-1][1:] == ["-m", "pytest", "-k", "chorus"]
    assert Path.cwd() == run.ROOT


DAMAGE = {
    "new dependencies": lambda venv: (venv.root / "pyproject.toml").write_text("second"),
    "no Python": lambda venv: venv.python.unlink(),
    "no command": lambda venv: venv.climax.unlink(),
    "a package removed": lambda venv: next(venv.folder.glob("lib/*/site-packages/numpy*")).rmdir(),
    "a garbled record": lambda venv: (venv.folder / "climax-setup.json").write_bytes(b"\xff{"),
    "no environment": lambda venv: shutil.rmtree(venv.folder),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_stale_or_broken_environment_is_repaired(machine, damage):
    run.main([])
    environment = run.Environment(run.ROOT)
    DAMAGE[damage](environment)

    assert run.main([]) == 0

    assert len(machine.pip_calls) == 2
    assert environment.is_sound() and environment.is_current(dev=False)


def test_a_moved_environment_is_made_again(machine, tmp_path, monkeypatch):
    run.main([])
    monkeypatch.setattr(run, "ROOT", run.ROOT.rename(tmp_path / "moved"))

    run.main([])

    assert machine.pip_calls[-1][-1] == str(run.ROOT)
    assert str(run.ROOT) in (run.ROOT / ".venv/bin/activate").read_text()


def test_a_linked_folder_is_never_cleared(machine, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/notes").touch()
    (run.ROOT / ".venv").symlink_to(tmp_path / "mine")
    assert run.main([]) == 0
    assert (tmp_path / "mine/notes").exists()


@pytest.mark.parametrize(("uid", "first_word"), [(0, "env"), (1000, "sudo")])
def test_missing_libraries_are_installed_when_allowed(machine, uid, first_word):
    machine.uid, machine.has_sudo = uid, True
    machine.packages.remove("libvlc5")

    run.main([])

    update, install = machine.apt_calls
    assert (update[0], update[-1]) == (first_word, "update")
    assert (install[0], *install[-2:]) == (first_word, "--no-remove", "libvlc5")


def test_without_the_right_it_prints_the_line_and_goes_on(machine, capsys):
    machine.uid = 1000
    machine.packages -= {"libvlc5", "libegl1"}

    assert run.main([]) == 0

    assert "sudo apt-get install --no-install-recommends libvlc5 libegl1\n" in capsys.readouterr().err
    assert machine.started and not machine.apt_calls


def test_a_failed_apt_get_is_tried_again_later_and_not_at_every_start(machine):
    run.main([])
    machine.online = False
    machine.packages.remove("libvlc5")
    run.main([])
    machine.online = True
    run.main([])
    assert "libvlc5" not in machine.packages

    os.utime(run.ROOT / ".venv/climax-apt-failed", (0, 0))
    run.main([])
    assert "libvlc5" in machine.packages


def test_renamed_packages_count_but_removed_and_foreign_ones_do_not(machine):
    machine.packages = {"dpkg"}
    machine.other_listing = (
        "installed amd64 libglib2.0-0t64 libgio (= 2), libglib2.0-0 (= 2.80)\n"
        "installed all fonts-dejavu-core \n"
        "installed i386 libgl1 \n"
        "config-files amd64 libpulse0 \n"
    )
    wanted = ["libglib2.0-0", "fonts-dejavu-core", "libgl1", "libpulse0"]
    assert run.missing_packages(wanted) == ["libgl1", "libpulse0"]


def test_other_systems_keep_their_packages(machine):
    machine.has_apt, machine.packages = False, set()
    assert run.main([]) == 0
    assert machine.started and not machine.apt_calls


def test_debians_venv_package_is_installed_when_allowed(machine):
    machine.has_ensurepip = False
    assert run.main([]) == 0
    assert machine.apt_calls[-1][-1] == run.venv_package()


def test_without_that_package_the_systems_pip_will_do(machine):
    machine.uid, machine.has_ensurepip, machine.has_system_pip = 1000, False, True
    assert run.main([]) == 0
    assert "--python" in machine.pip_calls[0]


def test_with_no_pip_at_all_it_names_the_package(machine, capsys):
    machine.uid, machine.has_ensurepip = 1000, False
    assert run.main([]) == 1
    assert f"--no-install-recommends {run.venv_package()}\n" in capsys.readouterr().err
    assert not machine.started


def test_a_failed_install_stops_the_first_start_only(machine, capsys):
    machine.online = False
    assert run.main([]) == 1
    assert "pip failed" in capsys.readouterr().err

    machine.online = True
    run.main([])
    machine.online = False
    (run.ROOT / "pyproject.toml").write_text("second")
    assert (run.main([]), run.main(["--test"])) == (0, 1)


def test_an_old_python_is_told_so():
    script = f"import runpy, sys; sys.version_info = (3, 9, 2); runpy.run_path({run.__file__!r})"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("Climax Player needs Python 3.11 or later")
