"""How long the library's table takes to paint a new screen of rows, at 1,000 and at 100,000 tracks.

python -m benchmarks.scrolling
"""

import os
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from player.library.caches.results import ResultStore
from player.library.home import Home
from player.library.library import Library
from player.ui.application import open_window
from testbed import desktop

FILL = """
WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ?)
INSERT INTO tracks (settled, search, title_key, artist_key, album_key, path, folder, stamp, inode, size,
    excerpt, title, artist, album, duration, album_artist, track, disc, year)
SELECT 1, 'song ' || n, n, n / 60, n / 12, CAST('/music/' || n || '.mp3' AS BLOB), CAST('/music' AS BLOB),
    '', n, 0, x'',
    'Song ' || n, 'Artist ' || (n / 60), 'Album ' || (n / 12), 200, '', n % 12, 1, 2006 FROM numbers
"""


def frame_times_ms(size: int) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        home = Home(*[Path(folder)] * 4)
        with closing(Library(home)) as library:
            library.storage.write(lambda connection: connection.execute(FILL, (size,)))
        with closing(ResultStore(home)) as store:
            window = open_window(home, store)
            window.browser.scan_panel.stop()  # these files do not exist
            window.browser.sidebar.go_to("songs")
            table, times = window.browser.library.table, []
            while table.rows.count() < size:
                QTest.qWait(20)
            for step in range(200):
                bar = table.verticalScrollBar()
                began = time.perf_counter()
                bar.setValue(bar.maximum() * (step // 20) // 10 + step % 20 * 90)  # a leap, then the wheel
                table.viewport().repaint()
                times.append(1000 * (time.perf_counter() - began))
                QTest.qWait(10)
            window.close()
    return times


def main() -> None:
    desktop.start_display()
    os.environ["DBUS_SESSION_BUS_ADDRESS"] = "disabled:"
    application = QApplication([])
    application.setStyle("Fusion")
    medians = []
    for size in (1_000, 100_000):
        times = frame_times_ms(size)
        medians.append(statistics.median(times))
        print(f"{size:,} tracks: median {medians[-1]:.1f} ms a frame, worst {max(times):.1f} ms")
    print(f"ratio {medians[1] / medians[0]:.2f}")


if __name__ == "__main__":
    main()
