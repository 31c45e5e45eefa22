"""Starts the player."""

import logging
import signal
import sys
from collections.abc import Sequence
from contextlib import closing, suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

import resources
from player.library.home import Home
from player.library.results import ResultStore
from player.library.settings import Settings
from player.playback.engines import create_engine
from player.playback.findings import Findings
from player.playback.transport import Transport
from player.ui.widgets import configured
from player.ui.window import NAME, MainWindow

_SIGNAL_CHECK_MS = 200
_SMALLEST_FONT_PT = 10.0


def open_window(home: Home, store: ResultStore, engine: str | None = None) -> MainWindow:
    settings = Settings.load(home)
    window = MainWindow(Transport(create_engine(engine), Findings(store, settings.method)), home, settings)
    window.show()
    return window


def run_player(paths: Sequence[str]) -> int:
    home = Home.find()
    _log_to_file(home)
    application = configured(QApplication(["climax"]), applicationName=NAME, desktopFileName="climax-player")
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(resources.FOLDER / "icons" / "app.svg")))
    font = application.font()
    font.setPointSizeF(max(font.pointSizeF(), _SMALLEST_FONT_PT))
    application.setFont(font)
    with closing(ResultStore(home)) as store:
        window = open_window(home, store)
        if paths:
            window.transport.open(paths)
        _report_errors_in(window)
        _close_on_signals(window)
        return application.exec()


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
        window.notices.tell(f"Something went wrong: {error}. The log has the details.", "unexpected")

    sys.excepthook = report


def _close_on_signals(window: MainWindow) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window.close))
    # Python handles signals only while Python code runs, and an idle Qt runs none.
    ticker = QTimer(window, interval=_SIGNAL_CHECK_MS)
    ticker.timeout.connect(lambda: None)
    ticker.start()
