"""Starts the player."""

import logging
import signal
import socket
import sys
from collections.abc import Sequence
from contextlib import closing, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QSocketNotifier, Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

import resources
from player.desktop.instance import Instance, NoAnswer
from player.desktop.media_keys import bind_media_keys
from player.desktop.mpris import Mpris
from player.library.caches.results import ResultStore
from player.library.home import Home
from player.library.settings import Settings
from player.playback.engine.interface import Engine
from player.playback.engine.process_engine import ProcessEngine
from player.playback.saved_queue import SavedQueue
from player.playback.song_analyser import SongAnalyser
from player.playback.transport import Transport
from player.ui.exposure import Exposure
from player.ui.language import tr, translate_qt
from player.ui.library_client import LibraryClient
from player.ui.widgets import configured
from player.ui.window import NAME, MainWindow
from player.web.songs import WebSongs

_DESKTOP_ENTRY = "climax-player"
_SMALLEST_FONT_PT = 10.0


def open_window(
    home: Home, store: ResultStore, engine: Engine | None = None, paths: Sequence[str] = ()
) -> MainWindow:
    """The window, playing `paths`, or else with the last run's queue paused where it was."""
    settings = Settings.load(home)
    engine = engine or ProcessEngine()
    engine.choose_device(settings.sound_device)
    client = LibraryClient(home, store, WebSongs(home, settings.download_limit_mb))
    analyser = SongAnalyser(store, settings.method, client.marks_of, client.web)
    transport = Transport(engine, analyser, client.tags_of)
    window = MainWindow(transport, client, settings)
    bind_media_keys(window, transport)
    SavedQueue(transport, home).restore(resume=not paths)
    if paths:
        transport.editor.open(paths)
    window.show()
    Exposure(window).changed.connect(window.player_bar.set_seen)
    window.player_bar.map_loader.load_once(lambda: not paths or transport.position_s > 0)
    return window


def run_player(paths: Sequence[str]) -> int:
    home = Home.find()
    _log_to_file(home)
    application = configured(QApplication(["climax"]), applicationName=NAME, desktopFileName=_DESKTOP_ENTRY)
    translate_qt(application)
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(resources.FOLDER / "icons" / "app.svg")))
    font = application.font()
    font.setPointSizeF(max(font.pointSizeF(), _SMALLEST_FONT_PT))
    application.setFont(font)
    with closing(Instance(home)) as instance:
        try:
            if not instance.claim_or_hand_over(paths):
                return 0
        except NoAnswer:
            print("climax: the player is already open, and does not answer. Close it first", file=sys.stderr)
            return 1
        with closing(ResultStore(home)) as store:
            window = open_window(home, store, paths=paths)
            _join_desktop(window, home, instance)
            _report_errors_in(window)
            _close_on_signals(window)
            return application.exec()


def _join_desktop(window: MainWindow, home: Home, instance: Instance) -> None:
    def come_forward(paths: Sequence[str | Path] = ()) -> None:
        if paths:
            window.transport.editor.open(paths)
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
        window.raise_()
        window.activateWindow()

    instance.launched.connect(come_forward)
    mpris = Mpris(window.transport, home, identity=NAME, desktop_entry=_DESKTOP_ENTRY)
    mpris.raise_requested.connect(lambda: come_forward())
    mpris.quit_requested.connect(window.close)


def _log_to_file(home: Home) -> None:
    with suppress(OSError):  # a read-only home is no reason not to play
        home.logs.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            home.logs / "player.log", maxBytes=1 << 20, backupCount=1, encoding="utf-8", errors="replace"
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(name)s %(message)s"))
        logging.getLogger().handlers = [handler]


def _report_errors_in(window: MainWindow) -> None:
    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        logging.getLogger(__name__).error("Unexpected error", exc_info=(kind, error, trace))
        window.notices.tell(
            tr("Something went wrong: {error}. The log has the details.", error=error), "unexpected"
        )

    sys.excepthook = report


def _close_on_signals(window: MainWindow) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window.close))
    # Python handles signals only while Python code runs, and an idle Qt runs none.
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach(), warn_on_full_buffer=False)
    notifier = QSocketNotifier(reader.fileno(), QSocketNotifier.Type.Read, window)
    notifier.activated.connect(lambda: reader.recv(64))
