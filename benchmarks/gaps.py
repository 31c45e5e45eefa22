"""The silence heard between tracks, for each engine and format, beside that within one unbroken track.

python -m benchmarks.gaps [FORMAT...]
"""

import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from benchmarks.stage import private_stage
from player.playback.engine.process_engine import ProcessEngine
from player.playback.song_analyser import SongAnalyser
from player.playback.transport import Transport
from testbed import desktop
from testbed.listening import Speaker
from testbed.sounds import FORMATS, save, tone

TRACKS = 3
TRACK_S = 2.0
RATE = 44100


def listen(transport: Transport, paths: list[Path]) -> str:
    with closing(Speaker()) as speaker:
        began = time.time()
        transport.editor.play_paths(paths)
        while transport.is_playing:
            QApplication.processEvents()
            time.sleep(0.002)
        loud_s = np.flatnonzero(np.abs(speaker.between(began, time.time() + 0.3)) > 0.01) / desktop.SINK_RATE
    surplus_s = loud_s[-1] - loud_s[0] - TRACK_S * len(paths)
    return f"longest silence {np.diff(loud_s).max() * 1000:.0f} ms, length {surplus_s * 1000:+.0f} ms"


def main() -> None:
    with private_stage() as (home, store):
        samples = tone(440, TRACK_S, RATE)
        songs = {
            kind: save(Path(home.data, kind + FORMATS[kind][0]), samples, RATE, kind=kind)
            for kind in sys.argv[1:] or FORMATS
        }
        for engine in ("vlc", "qt"):
            with closing(Transport(ProcessEngine(engine), SongAnalyser(store, "auto"))) as transport:
                print(f"{engine} one track: {listen(transport, [next(iter(songs.values()))])}")
                for kind, song in songs.items():
                    print(f"{engine} {kind}: {listen(transport, [song] * TRACKS)}", flush=True)


if __name__ == "__main__":
    main()
