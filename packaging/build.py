"""Builds a folder that runs Climax Player without Python: `python packaging/build.py FOLDER`."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

HERE = Path(__file__).resolve().parent
APPSTREAM_ID = "local.climax_player.climax_player"  # it must be a reversed domain, and the project has none
LINUX_FILES = {  # place in the bundle: source
    "install.sh": HERE / "linux/install.sh",
    "share/applications/climax-player.desktop": HERE / "linux/climax-player.desktop",
    f"share/metainfo/{APPSTREAM_ID}.metainfo.xml": HERE / "linux/climax-player.metainfo.xml",
    "share/icons/hicolor/scalable/apps/climax-player.svg": HERE.parent / "resources/icons/app.svg",
}


def add_linux_files(bundle: Path) -> None:
    for place, source in LINUX_FILES.items():
        (bundle / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, bundle / place)


def main() -> int:
    parser = argparse.ArgumentParser(description="Build a folder that runs Climax Player without Python.")
    parser.add_argument("folder", type=Path, help="where to make climax-player/, outside the checkout")
    bundle = parser.parse_args().folder.resolve() / "climax-player"
    if bundle.is_relative_to(HERE.parent):
        parser.error(f"{bundle} is in the checkout; choose a folder outside it")
    # PyInstaller empties the folder, which could as well be a checkout or someone's library.
    if bundle.exists() and not (bundle / "_internal").is_dir():
        parser.error(f"{bundle} exists and is not an earlier bundle; choose another folder")
    if find_spec("PyInstaller") is None:
        parser.error("PyInstaller is missing; install it with `pip install '.[bundle]'`")
    with tempfile.TemporaryDirectory(prefix="climax-build-") as work:
        options = ["--noconfirm", "--log-level=WARN", f"--workpath={work}", f"--distpath={bundle.parent}"]
        command = [sys.executable, "-m", "PyInstaller", *options, str(HERE / "climax.spec")]
        if status := subprocess.call(command, cwd=work):
            return status
    if sys.platform == "linux":
        add_linux_files(bundle)
    print(bundle)
    return 0


if __name__ == "__main__":
    sys.exit(main())
