"""Installed away from the checkout, from a wheel or from a git URL, the product is whole and works."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import time
import venv
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pytest

from testbed.listening import clock, seconds_heard
from testbed.sounds import save

CHECKOUT = Path(__file__).resolve().parents[1]
PACKAGES = ("analysis", "player", "resources")
LITTER = ("__pycache__", "*.egg-info", "build", "dist", ".venv", ".git", ".*_cache", ".hypothesis")
_START_TIMEOUT_S = 30


def clean_environment():
    """Without the variables that would lead Python or git back to the checkout."""
    return {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "GIT_"))}


def call(*command, cwd):
    result = subprocess.run(command, cwd=cwd, env=clean_environment(), capture_output=True, timeout=300)
    assert result.returncode == 0, (result.stdout + result.stderr).decode(errors="replace")
    return result.stdout


def build_options():
    """Build with the running setuptools when it is new enough, which saves a download."""
    versions = [int(found.version.split(".")[0]) for found in metadata.distributions(name="setuptools")]
    return ["--no-deps", "--no-build-isolation"] if versions and versions[0] >= 77 else ["--no-deps"]


def as_wheel(source):
    call(sys.executable, "-m", "pip", "wheel", *build_options(), "--wheel-dir=dist", ".", cwd=source)
    return next(source.glob("dist/*.whl"))


def as_git_url(source):
    if sys.platform == "win32" and not shutil.which("git"):
        pytest.skip("Windows comes without git")
    settings = ["user.name=Test", "user.email=test@example.org", "commit.gpgsign=false"]
    git = ["git", *(word for setting in settings for word in ("-c", setting))]
    for arguments in (["init"], ["add", "."], ["commit", "--no-verify", "-m", "Snapshot"]):
        call(*git, *arguments, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.fixture(scope="module", params=[as_wheel, as_git_url])
def installed(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    source = shutil.copytree(CHECKOUT, folder / "source", ignore=shutil.ignore_patterns(*LITTER))
    expected = {
        path.relative_to(source)
        for package in PACKAGES
        for path in (source / package).rglob("[!.]*")
        if path.is_file() and path.suffix != ".md"
    }
    venv.create(folder / "env", symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars=dict.fromkeys(("base", "platbase"), folder / "env"))
    programs, packages = Path(paths["scripts"]), Path(paths["purelib"])
    # This lends our dependencies but not the editable checkout: .pth files in a lent folder are not read.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = [shutil.which("python", path=programs), "-m", "pip"]
    options = [*build_options(), "--ignore-installed", "--no-compile"]
    call(*pip, "install", *options, request.param(source), cwd=folder)
    source.rename(folder / "gone")
    return SimpleNamespace(climax=shutil.which("climax", path=programs), packages=packages, expected=expected)


def was_imported(installed, folder, module):
    """pip compiled nothing, so bytecode shows that this very copy ran."""
    return any((installed.packages / folder / "__pycache__").glob(f"{module}.*.pyc"))


def test_every_module_and_resource_is_installed(installed):
    assert Path("resources/__init__.py") in installed.expected
    assert {path for path in installed.expected if not (installed.packages / path).is_file()} == set()
    assert not (installed.packages / "tests").exists()


def test_it_analyses(installed, tmp_path):
    song = save(tmp_path / "song.flac", clock(20), kind="flac")

    report = json.loads(call(installed.climax, "analyze", "--json", song.name, cwd=tmp_path))

    assert report["path"] == str(song)
    assert report["duration"] == pytest.approx(20, abs=0.1)
    assert report["sections"][-1]["end"] == pytest.approx(20, abs=0.1)
    assert was_imported(installed, "player/cli", "main")
    assert was_imported(installed, "analysis/audio", "decoder")


def test_it_is_heard_to_play(installed, display, speaker, tmp_path):
    song = save(tmp_path / "song.flac", clock(60), kind="flac")
    deadline = time.time() + _START_TIMEOUT_S
    heard = []
    with subprocess.Popen([installed.climax, song], cwd=tmp_path, env=clean_environment()) as player:
        try:
            while len(heard) < 5 and player.poll() is None and time.time() < deadline:
                now = time.time()
                heard += [second for _, second in seconds_heard(speaker, now, now + 0.2, step_s=0.1)]
        finally:
            player.kill()

    assert len(heard) >= 5, "the song was not heard"
    assert heard[0] < 2 and heard[-1] > heard[0] + 0.2
    assert was_imported(installed, "player/ui", "application")
