"""How quickly the real window searches, changes its view and scrolls, in a large library with covers.

python -m benchmarks.browsing [--tracks 30000]

There are ten tracks an album, and each album has a JPEG cover of 600 pixels.
"""

import argparse
import os
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from benchmarks.library_scale import write_collection
from benchmarks.measure import resident_mib
from player.library.caches.results import ResultStore
from player.library.home import Home
from player.ui.application import open_window
from testbed import desktop
from testbed.command import climax
from testbed.sounds import save, tone

SEARCHES = ("l", "lo", "love", "사랑", "artist:blue year:2000..2010", "")
_FRAME_S = 1 / 60


def write_library(music: Path, tracks: int) -> None:
    clip = save(music.with_name("clip.mp3"), tone(440, 0.3), kind="mp3-cbr").read_bytes()
    write_collection(music, clip[clip.index(b"\xff") :], tracks, album_tracks=10)
    noise = np.random.default_rng(0).integers(0, 255, (40, 40, 4), np.uint8)
    QImage(noise.data, 40, 40, QImage.Format.Format_RGB32).scaled(600, 600).save(
        str(cover := music.with_name("cover.jpg"))
    )
    for album in music.glob("*/*"):
        os.link(cover, album / "cover.jpg")
    climax("scan", "--tags-only", music)


def run_for(seconds: float) -> None:
    end = time.perf_counter() + seconds
    while time.perf_counter() < end:
        QApplication.processEvents()
        time.sleep(0.001)


def shown_after_ms(window, change) -> float:
    """Until the page has its new content, and has painted it."""
    began = time.perf_counter()
    change()
    page = window.browser.page
    finders = [getattr(page, name, None) for name in ("_artist_lister", "_lister")]
    for finder in filter(None, finders if hasattr(page, "grid") else [*finders, page._finder]):
        while finder._working:
            run_for(0.001)
        QApplication.processEvents()
    QApplication.processEvents()  # which paints
    taken = 1000 * (time.perf_counter() - began)
    run_for(0.5)
    return taken


def scroll(name: str, view, step_px: int) -> None:
    bar, times, peaks = view.verticalScrollBar(), [], []
    for value in range(0, min(bar.maximum(), 1200 * step_px), step_px):
        began = time.perf_counter()
        bar.setValue(value)
        view.viewport().repaint()
        times.append(1000 * (time.perf_counter() - began))
        peaks.append(resident_mib())
        run_for(max(0.001, _FRAME_S - times[-1] / 1000))
    print(
        f"{name}: a frame takes {statistics.median(times):.1f} ms "
        f"(99th percentile {np.percentile(times, 99):.1f}); "
        f"{max(peaks[: len(peaks) // 4]):.0f} MiB in the first quarter, {max(peaks):.0f} in all"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tracks", type=int, default=30_000)
    tracks = parser.parse_args().tracks
    desktop.start_display()
    desktop.start_sound_server()
    QApplication([]).setStyle("Fusion")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CLIMAX_HOME"] = folder
        write_library(Path(folder, "music"), tracks)
        window = open_window(Home.find(), ResultStore(Home.find()))
        browser = window.browser
        browser.scan_panel.pause.trigger()  # the analysis
        while browser.scan_panel.status.activity != "paused":
            run_for(0.1)
        run_for(1)
        for place in ("songs", "album", "artist", "folder"):
            first = shown_after_ms(window, lambda place=place: browser.sidebar.go_to(place))
            searches = [
                shown_after_ms(window, lambda text=text: browser.search.setText(text)) for text in SEARCHES
            ]
            print(f"{place}: opens in {first:.0f} ms; searches take {[round(each) for each in searches]} ms")
        browser.sidebar.go_to("songs")
        scroll("The table", browser.page.table, 90)
        browser.sidebar.go_to("album")
        scroll(f"{len(browser.page.grid.items):,} covers", browser.page.grid, 90)
        window.close()


if __name__ == "__main__":
    main()
