"""How long the window's thread is held by a queue of 100,000 entries, beside making that many paths.

python -m benchmarks.long_queue
"""

import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.stage import private_stage
from player.playback.engine.process_engine import ProcessEngine
from player.playback.saved_queue import SavedQueue
from player.playback.song_analyser import SongAnalyser
from player.playback.transport import Transport

COUNT = 100_000


def main() -> None:
    with private_stage() as (home, store):
        began = time.perf_counter()
        paths = [Path(f"{home.data}/artist/album/{number}.mp3") for number in range(COUNT)]
        floor_s = time.perf_counter() - began

        def report(name: str, action: Callable[[], object]) -> None:
            began = time.perf_counter()
            action()
            taken_s = time.perf_counter() - began
            print(f"{name}: {taken_s * 1000:.1f} ms, {taken_s / floor_s:.2f} times making the paths")

        first, second = (Transport(ProcessEngine(), SongAnalyser(store, "auto")) for _ in range(2))
        SavedQueue(first, home).restore()
        report("play", lambda: first.play_paths(paths, COUNT // 2))
        report("next", first.next_track)
        report("shuffle", lambda: first.set_shuffle(True))
        report("shuffled next", first.next_track)
        report("shuffled previous", first.previous_track)
        report("save and close", first.close)
        report("restore", SavedQueue(second, home).restore)
        second.close()


if __name__ == "__main__":
    main()
