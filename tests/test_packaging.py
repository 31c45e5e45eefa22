"""The recipe, the desktop files and the installer. packaging/check_bundle.py tries a built bundle."""

import ast
import configparser
import os
import re
import runpy
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest

from player.cli.main import COMMANDS

ROOT = Path(__file__).parents[1]
PACKAGING = ROOT / "packaging"
build, contents, licences = (
    SimpleNamespace(**runpy.run_path(str(PACKAGING / f"{name}.py")))
    for name in ("build", "contents", "licences")
)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the installer is for Linux")


@pytest.fixture(scope="module")
def imported():
    """Every module that the product imports anywhere, even inside a function."""
    names = set()
    for file in (file for package in ("analysis", "player") for file in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                names.add(node.module)
    return names | {name.partition(".")[0] for name in names}


def test_the_dependencies_are_exactly_what_is_imported(imported):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    module_of = {"PySide6-Essentials": "PySide6", "PySide6-Addons": "PySide6", "python-vlc": "vlc"}
    names = (re.match(r"[\w-]+", line)[0] for line in listed)
    outside = {name for name in imported if "." not in name} - sys.stdlib_module_names
    needed = outside - {"analysis", "player", "resources", "distributed"}
    assert {module_of.get(name, name.replace("-", "_")) for name in names} == needed
    assert all(">=" in line for line in listed)


def test_the_bundle_leaves_out_only_dask_of_what_is_imported(imported):
    assert imported & set(contents.EXCLUDED_MODULES) == {"distributed"}


def test_modules_imported_by_name_are_bundled():
    commands = {f"player.cli.{module}" for module, _ in COMMANDS.values()} | {"player.cli.play"}
    methods = {f"analysis.identify.{method}" for method in ("pitch", "timbre", "sequence")}
    assert commands | methods <= set(contents.own_modules())
    assert {"style.qss", "app.svg", "chorus-model.npz", "records-model.npz"} <= {
        file.name for file in contents.resource_files()
    }


@pytest.mark.parametrize(
    ("file", "wanted"),
    [
        ("translations/qtbase_ko.qm", True),
        ("translations/qtbase_de.qm", False),
        ("plugins/multimedia/libffmpegmediaplugin.so", True),
        ("plugins/platforminputcontexts/libibusplatforminputcontextplugin.so", True),
        ("lib/libQt6VirtualKeyboard.so.6", False),
    ],
)
def test_which_of_qts_files_are_kept(file, wanted):
    assert contents.is_wanted(f"PySide6/Qt/{file}") == wanted


def test_licences_are_gathered_for_what_is_bundled_and_nothing_else(tmp_path):
    licences.gather([np.__file__], tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"README.md", "Python", "climax-player", "numpy"}
    assert any("NumPy Developers" in file.read_text("utf-8") for file in tmp_path.rglob("LICENSE.txt"))
    assert f"| numpy | {metadata.version('numpy')} |" in (tmp_path / "README.md").read_text("utf-8")


def test_the_desktop_files_agree():
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(PACKAGING / "linux/climax-player.desktop", encoding="utf-8")
    entry, component = parser["Desktop Entry"], ElementTree.parse(next(PACKAGING.glob("linux/*.xml")))
    places = {Path(place).name for place in build.LINUX_FILES}
    named = {component.findtext("launchable"), f"{component.findtext('id')}.metainfo.xml"}
    assert named | {f"{entry['Icon']}.svg"} <= places
    assert entry["Exec"] == f"{component.findtext('provides/binary')} %F"
    assert {"audio/mpeg", "audio/flac", "audio/x-mpegurl"} <= set(entry["MimeType"].split(";"))


def test_building_refuses_the_checkout_and_a_folder_in_use(tmp_path):
    (tmp_path / "climax-player").mkdir()
    for folder, cause in ((ROOT / "dist", "is in the checkout"), (tmp_path, "is not an earlier bundle")):
        done = subprocess.run([sys.executable, PACKAGING / "build.py", folder], capture_output=True)
        assert done.returncode == 2
        assert cause in done.stderr.decode()


@pytest.fixture
def install(tmp_path):
    """Runs the installer of a bundle whose program only prints a word."""
    bundle = tmp_path / "bundle"
    (bundle / "_internal").mkdir(parents=True)
    (bundle / "climax").write_text("#!/bin/sh\necho started\n")
    (bundle / "climax").chmod(0o755)
    build.add_linux_files(bundle)
    variables = os.environ | {"HOME": str(tmp_path)}
    return lambda *arguments: subprocess.run(
        ["sh", bundle / "install.sh", *arguments], capture_output=True, text=True, env=variables
    )


@on_linux
def test_installing_twice_then_removing(tmp_path, install):
    prefix = tmp_path / "내 programs"
    assert install(prefix).returncode == install(prefix).returncode == 0
    assert subprocess.check_output([prefix / "bin/climax"]) == b"started\n"
    entry = (prefix / "share/applications/climax-player.desktop").read_text("utf-8")
    assert re.findall("^Exec=(.*)", entry, re.MULTILINE) == [f'"{prefix}/lib/climax-player/climax" %F']
    assert install("--remove", prefix).returncode == 0
    assert {file.name for file in prefix.rglob("*") if not file.is_dir()} <= {"mimeinfo.cache"}


@on_linux
def test_another_climax_command_is_not_overwritten(tmp_path, install):
    other = tmp_path / ".local/bin/climax"
    other.parent.mkdir(parents=True)
    other.write_text("from pip")
    assert "is another program" in install().stderr
    assert "is not installed" in install("--remove").stderr
    assert other.read_text() == "from pip"
