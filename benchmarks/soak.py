"""Seeded random actions in the real window: no error may be raised or logged, and memory must stay flat.

python -m benchmarks.soak [--actions 2000] [--seed 0]      (Linux)
"""

import argparse
import logging
import random
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from analysis.allocator import keep_freed_memory
from benchmarks.measure import resident_mib
from benchmarks.stage import private_stage
from player.demo.song import write_demo_song
from player.ui.application import open_window
from player.ui.window import MainWindow
from testbed.band import pop_song
from testbed.collection import add_song
from testbed.sounds import save, silence, tone

_PAUSES_MS = (1, 1, 5, 20, 100)  # mostly quicker than the work that an action starts, so that they overlap
_DIALOG_LIFE_MS = 60
_SAMPLE_EVERY = 20  # actions
_MOST_GROWTH = 1.1  # of the last quarter's memory over the third's; the first half loads views and caches
_KEYS = ("Up", "Down", "Return", "Tab", "Delete", "Home", "End", "PageDown", "Escape")
_SEARCHES = ("", "first", "song 1", "<b>", "%_'\"", "없는 노래")


def make_music(folder: Path) -> list[Path]:
    write_demo_song(folder)
    for seed, kind in enumerate(("flac", "mp3-cbr", "ogg", "m4a")):
        add_song(folder / f"song {seed}.{kind.partition('-')[0]}", seed, kind, title=f"<b>Song {seed}</b>")
    whole = save(folder / "pop.mp3", pop_song()[0], kind="mp3-vbr").read_bytes()
    (folder / "cut short.mp3").write_bytes(whole[: len(whole) // 3])
    save(folder / "silent.wav", silence(3))
    save(folder / "blip.wav", tone(440, 0.1))
    (folder / "page.mp3").write_text("<html>Not found</html>")
    (folder / "empty.flac").touch()
    return sorted(folder.iterdir())


class Monkey:
    """Acts on the window as a restless listener would."""

    def __init__(self, window: MainWindow, files: list[Path], seed: int) -> None:
        self._window, self._files, self._random = window, files, random.Random(seed)
        self._deeds = {self.command: 40, self.click: 20, self.drag: 5, self.key: 8, self.go: 10, self.seek: 5}
        self._deeds |= {self.open: 4, self.search: 3, self.menu: 2, self.resize: 1, self.give: 2}

    def act(self) -> str:
        (deed,) = self._random.choices(list(self._deeds), list(self._deeds.values()))
        deed()
        pause(self._random.choice(_PAUSES_MS))
        return deed.__name__

    def command(self) -> None:
        commands = [each for each in self._window.actions() if each is not self._window.commands.quit]
        self._random.choice(commands).trigger()

    def click(self) -> None:
        widget, point = self._somewhere()
        press = self._random.choice((QTest.mouseClick, QTest.mouseClick, QTest.mouseDClick))
        press(widget, Qt.MouseButton.LeftButton, pos=point)

    def drag(self) -> None:
        if self._window.player_bar.map is None:
            return
        lanes = self._window.player_bar.map.viewport()
        start, end = self._point_in(lanes), self._point_in(lanes)
        QTest.mousePress(lanes, Qt.MouseButton.LeftButton, pos=start)
        QTest.mouseMove(lanes, end)
        QTest.mouseRelease(lanes, Qt.MouseButton.LeftButton, pos=end)

    def key(self) -> None:
        key = Qt.Key[f"Key_{self._random.choice(_KEYS)}"]
        QTest.keyClick(self._window.focusWidget() or self._window, key)

    def go(self) -> None:
        sidebar = self._window.browser.sidebar
        sidebar.setCurrentRow(self._random.randrange(sidebar.count()))

    def seek(self) -> None:
        transport = self._window.transport
        transport.seek(self._random.uniform(0, transport.duration_s))

    def open(self) -> None:
        self._window.open_paths(self._random.sample(self._files, self._random.randint(1, 5)))

    def search(self) -> None:
        self._window.browser.search.setText(self._random.choice(_SEARCHES))

    def menu(self) -> None:
        widget, point = self._somewhere()
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point))
        QApplication.sendEvent(widget, event)

    def resize(self) -> None:
        self._window.resize(self._random.randint(800, 1400), self._random.randint(560, 900))

    def give(self) -> None:
        """Hand a file to Radio, Identify or Singing."""
        browser, file = self._window.browser, self._random.choice(self._files)
        browser.sidebar.go_to(place := self._random.choice(("radio", "identify", "singing")))
        if place == "radio":
            browser.radio.take(file)
        elif place == "identify":
            browser.identify.identify(file)
        elif browser.singing:
            browser.singing.take(file)

    def _somewhere(self) -> tuple[QWidget, QPoint]:
        point = self._point_in(self._window)
        widget = self._window.childAt(point) or self._window
        return widget, widget.mapFrom(self._window, point)

    def _point_in(self, widget: QWidget) -> QPoint:
        return QPoint(self._random.randint(0, widget.width()), self._random.randint(0, widget.height()))


class Errors(logging.Handler):
    """Counts, and prints, what is raised on any thread and what is logged as a warning or worse."""

    def __init__(self) -> None:
        super().__init__(logging.DEBUG)
        self.count = 0
        log = logging.getLogger()
        log.addHandler(self)
        logging.getLogger("player.jobs.runner").setLevel(logging.DEBUG)  # a bug that one file was blamed for
        sys.excepthook = lambda _kind, error, _trace: log.error("Raised", exc_info=error)
        threading.excepthook = lambda raised: log.error("Raised on a thread", exc_info=raised.exc_value)

    def emit(self, record: logging.LogRecord) -> None:
        self.count += 1
        print(self.format(record), file=sys.stderr)


def pause(milliseconds: int) -> None:
    """Unlike QTest.qWait, a real event loop lets other Python threads run."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def close_dialogs() -> None:
    if popup := QApplication.activePopupWidget():
        popup.close()
    for widget in QApplication.topLevelWidgets():
        if isinstance(widget, QDialog) and widget.isVisible():
            widget.reject()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--actions", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    if args.actions < 4 * _SAMPLE_EVERY:
        parser.error(f"--actions must be at least {4 * _SAMPLE_EVERY}")
    keep_freed_memory()  # as the command does
    errors, done, samples = Errors(), Counter[str](), []
    with tempfile.TemporaryDirectory() as folder, private_stage() as (home, store):
        files, window = make_music(Path(folder)), open_window(home, store)
        window.activateWindow()
        window.browser.add_folder(Path(folder))
        janitor = QTimer(interval=_DIALOG_LIFE_MS)  # a timer, since a menu may block the action that opens it
        janitor.timeout.connect(close_dialogs)
        janitor.start()
        monkey, began = Monkey(window, files, args.seed), time.perf_counter()
        for count in range(1, args.actions + 1):
            done[monkey.act()] += 1
            if count % _SAMPLE_EVERY == 0:
                samples.append((resident_mib(), len(QApplication.allWidgets()), threading.active_count()))
                print(f"{count}: {samples[-1][0]:.0f} MiB", end="\r", file=sys.stderr)
        print(f"{args.actions:,} actions in {time.perf_counter() - began:.0f} s: {dict(done.most_common())}")
        window.close()
    quarters = [samples[part * len(samples) // 4 : (part + 1) * len(samples) // 4] for part in range(4)]
    memory, widgets, threads = (
        [statistics.median(sample[column] for sample in quarter) for quarter in quarters]
        for column in range(3)
    )
    for name, medians in (("MiB", memory), ("widgets", widgets), ("threads", threads)):
        print(f"{name}, median of each quarter: {', '.join(f'{value:.0f}' for value in medians)}")
    print(f"errors: {errors.count}; memory, last quarter over third: {memory[3] / memory[2]:.2f}")
    return int(errors.count > 0 or memory[3] > _MOST_GROWTH * memory[2])


if __name__ == "__main__":
    sys.exit(main())
