"""`climax [PATH...]`: opens the player, or prints what it would show when there is no display."""

import argparse
import ctypes
import gc
import os
import sys
from collections.abc import Sequence

from player.cli import options
from player.cli.analyze import analyse_and_print
from player.cli.output import DONE, FAILED, complain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser, required=False, addresses=True)
    parser.add_argument("--version", action="store_true", help="print the version and exit")


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    if args.version:
        from importlib.metadata import version

        print(f"Climax Player {version('climax-player')}")
        return DONE
    from player.jobs.worker import start_fork_server

    if not _has_display():
        return _print_instead(args.paths)
    start_fork_server()
    try:
        from player.ui.application import run_player
    except ImportError as error:
        advice = "Install the system package that has that library"
        if not getattr(sys, "frozen", False):
            advice += "; `python3 run.py` does so on Debian and Ubuntu"
        complain(f"the window cannot open: {error}. {advice}")
        return FAILED
    status = run_player(args.paths)
    gc.freeze()  # all is saved and closed; Python's last sweeps over Qt's objects would only delay the exit
    return status


def _print_instead(paths: Sequence[str]) -> int:
    from player.demo.song import write_demo_song
    from player.library.home import Home

    complain("there is no display, so here is the analysis in place of the player")
    return analyse_and_print(paths or [write_demo_song(Home.find().cache)], "auto")


def _has_display() -> bool:
    if sys.platform in ("win32", "darwin") or os.environ.get("WAYLAND_DISPLAY"):
        return True
    if os.environ.get("QT_QPA_PLATFORM", "xcb").partition(":")[0] not in ("xcb", ""):
        return True
    if not os.environ.get("DISPLAY"):
        return False
    # Qt aborts the process when DISPLAY is stale, as it often is over SSH or in tmux, so ask first.
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return False
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server with no other client resets when this one leaves, and would refuse Qt.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)
