"""Gathers the licences of whatever went into the bundle."""

import os
import platform
import re
import shutil
import subprocess
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

_HERE = Path(__file__).parent
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_SYSTEM_FOLDERS = ("/lib", "/usr/lib")


def gather(sources: Iterable[str], folder: Path) -> None:
    """Fill `folder` with a README and a subfolder for each owner of the files in `sources`."""
    bundled = {os.path.normpath(source) for source in sources}
    _copy(_HERE.parent / "LICENSE", folder / "climax-player" / "LICENSE")
    _copy(_python_licence(), folder / "Python" / "LICENSE.txt")
    rows = [f"| Python | {platform.python_version()} | PSF-2.0 |"]
    for distribution in _owners(bundled):
        _copy_licences(distribution, folder / distribution.name)
        rows.append(f"| {distribution.name} | {distribution.version} | {_licence_name(distribution)} |")
    for library in sorted(Path(path) for path in bundled if path.startswith(_SYSTEM_FOLDERS)):
        if library.name.startswith("lib") and ".so" in library.name and "python" not in str(library):
            rows.append(f"| {library.name} | the build system's | {_copy_debian_notice(library, folder)} |")
    notice = (_HERE / "third-party.md").read_text(encoding="utf-8")
    (folder / "README.md").write_text(notice + "\n".join(rows) + "\n", encoding="utf-8")


def _owners(bundled: set[str]) -> list[metadata.Distribution]:
    # Every PySide6 wheel lists the same few Python files, so those prove nothing.
    bundled = {path for path in bundled if not (Path(path).parent.name == "PySide6" and path.endswith(".py"))}
    owners = {
        distribution.name.lower(): distribution
        for distribution in metadata.distributions()
        if any(os.path.normpath(str(file.locate())) in bundled for file in distribution.files or ())
    }
    return [owners[name] for name in sorted(owners) if name != "climax-player"]


def _copy_licences(distribution: metadata.Distribution, folder: Path) -> None:
    # Some wheels, such as Qt's, state their licence here alone.
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "METADATA").write_text(distribution.read_text("METADATA") or "", encoding="utf-8")
    for file in distribution.files or ():
        is_text = file.suffix not in (".py", ".pyc", ".pyi")
        if is_text and ".." not in file.parts and _LICENCE_FILE.search(file.name):
            _copy(Path(str(file.locate())), folder.joinpath(*file.parts[1:] or file.parts))


def _licence_name(distribution: metadata.Distribution) -> str:
    fields = distribution.metadata
    stated = [*fields.get_all("License-Expression", []), *fields.get_all("License", [])]
    classed = [line.split(" :: ")[-1] for line in fields.get_all("Classifier", []) if "License ::" in line]
    return next((name for name in (*stated, *classed) if name and "\n" not in name), "see its folder")


def _python_licence() -> Path:
    folders = (Path(sysconfig.get_path("stdlib")), Path(sysconfig.get_config_var("installed_base")))
    for file in (folder / name for folder in folders for name in ("LICENSE.txt", "LICENSE_PYTHON.txt")):
        if file.is_file():
            return file
    raise SystemExit(f"Python's LICENSE.txt is not in {folders[0]}, and the bundle must carry it")


def _copy_debian_notice(library: Path, folder: Path) -> str:
    """Return the words for the library's row."""
    if shutil.which("dpkg-query"):
        query = ["dpkg-query", "--search", f"*/{library.name}"]
        package = subprocess.run(query, capture_output=True, text=True).stdout.partition(":")[0]
        if (notice := Path("/usr/share/doc", package, "copyright")).is_file():
            _copy(notice, folder / package / "copyright")
            return f"see {package}/copyright"
    return "NOT FOUND: add its licence before you pass the bundle on"


def _copy(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, destination)
