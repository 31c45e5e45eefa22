"""Decides what goes into the bundle."""

import re
from pathlib import Path, PurePath

ROOT = Path(__file__).resolve().parent.parent

_UNUSED_QT = ("Designer", "Help", "Pdf", "PrintSupport", "Qml", "Quick", "Sql", "WebEngineCore")
# Libraries import these if they happen to be installed, and PyInstaller would follow.
EXCLUDED_MODULES = (
    *("dask", "distributed", "matplotlib", "music21", "sklearn", "torch"),
    *("cupy", "h5py", "IPython", "jinja2", "OpenGL", "pandas", "PIL", "psutil", "yaml"),
    *("chardet", "importlib_metadata", "threadpoolctl"),
    *("_pytest", "hypothesis", "mypy", "pkg_resources", "pytest", "setuptools", "_distutils_hack"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "PyQt5", "PyQt6", "PySide2"),
    *("curses", "tkinter", "readline"),  # readline is under the GPL
    *(f"PySide6.Qt{name}" for name in _UNUSED_QT),
)

# Every other system library stays out: the user's libVLC, graphics drivers and sound server are loaded into
# our process, and fail on an older copy of what they link to. Desktops often lack these three.
CARRIED_SYSTEM_LIBRARIES = ("libffi.*", "libsqlite3.*", "libxcb-cursor.*")

# Qt Virtual Keyboard is under the GPL alone. The GTK theme would load a second toolkit.
_UNUSED_QT_FILE = re.compile(
    r"virtualkeyboard|qt6?pdf|qpdf|eglfs|egldeviceintegrations|minimalegl|linuxfb|vkkhr|qvnc|qgtk3"
    r"|plugins/(generic|tls|networkinformation)/"
)


def own_modules() -> list[str]:
    """All of them, since commands and methods are imported by name, which PyInstaller cannot see."""
    files = (file for package in ("analysis", "player") for file in (ROOT / package).rglob("*.py"))
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files)
    return sorted(name.removesuffix(".__init__") for name in names if not name.endswith("__main__"))


def resource_files() -> list[Path]:
    files = (file for file in (ROOT / "resources").rglob("*") if file.is_file())
    return sorted(file for file in files if file.suffix not in (".py", ".pyc", ".ts"))


def is_wanted(destination: str) -> bool:
    """Tell whether to keep a file that PyInstaller collected, given its path in the bundle."""
    path = PurePath(destination)
    if path.parts[0] == "PySide6" and path.suffix == ".qm":
        return path.name in ("qt_ko.qm", "qtbase_ko.qm", "qtmultimedia_ko.qm")
    return not _UNUSED_QT_FILE.search(path.as_posix().lower())


def shadows_the_system(destination: str, source: str, kind: str) -> bool:
    """PyInstaller links to Qt's libraries from a folder that it puts on LD_LIBRARY_PATH.

    There libVLC would take Qt's FFmpeg for its own, and a file manager that we start would take our Qt.
    The libraries find one another without the links.
    """
    return kind == "SYMLINK" and len(PurePath(destination).parts) == 1 and source.startswith("PySide6")
