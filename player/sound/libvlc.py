"""Loads libVLC, if there is one that can be used."""

import ctypes
import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from player.sound.messages import Start
from player.sound.stream import Stream


def load_libvlc() -> Callable[[Start], Stream] | None:
    """Return what makes its streams."""
    try:
        if sys.platform == "darwin":
            _prefer_own_applications()
        from player.sound.vlc_stream import VlcStream, start_libvlc

        return partial(VlcStream, start_libvlc())
    except (Exception, SystemExit):  # python-vlc exits, or raises nearly anything, when its library is absent
        return None


def _prefer_own_applications() -> None:
    """python-vlc looks only in /Applications, where a user who is no administrator cannot install."""
    folder = Path.home() / "Applications/VLC.app/Contents/MacOS"
    if (folder / "lib/libvlc.dylib").exists() and "PYTHON_VLC_LIB_PATH" not in os.environ:
        ctypes.CDLL(str(folder / "lib/libvlccore.dylib"))
        os.environ["PYTHON_VLC_LIB_PATH"] = str(folder / "lib/libvlc.dylib")
        os.environ["PYTHON_VLC_MODULE_PATH"] = str(folder / "plugins")
