"""How far a jump is heard from its target, for each engine and format, and how loud its click is.

    python -m benchmarks.jumps [--engine vlc] [--format flac]

The miss is the second heard less the second that an instant, exact jump would be playing by then, so it
includes the delay from the call. It needs pulseaudio and parec, and plays on a private null sink.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QCoreApplication, QEventLoop, QTimer

from player.playback.engine.process_engine import ProcessEngine
from testbed.desktop import start_sound_server
from testbed.listening import Speaker, click_db, clock, seconds_heard
from testbed.sounds import FORMATS, save, tone

RATE = 44100
LENGTH_S = 240
TARGETS_S = (221.3, 12.7, 133.1, 136.6, 64.9, 232.4)
LISTEN_S = 0.7


def wait(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(seconds * 1000), loop.quit)
    loop.exec()


def listen(speaker: Speaker, asked: float, target_s: float) -> tuple[float, float]:
    """Return (the miss, the wait until the new place is heard) in seconds; NaN if it never is."""
    wait(LISTEN_S)
    heard = seconds_heard(speaker, asked, asked + LISTEN_S - 0.05, step_s=0.01)
    misses = [(moment, second - target_s - (moment - asked)) for moment, second in heard]
    if not misses or misses[-1][0] < asked + LISTEN_S / 2:
        return np.nan, np.nan
    miss_s = float(np.median([miss for _, miss in misses[-15:]]))
    return miss_s, next((moment for moment, miss in misses if abs(miss - miss_s) < 0.05), np.nan) - asked


def report_jumps(engine: ProcessEngine, speaker: Speaker, kind: str, path: Path) -> None:
    asked = time.time()
    engine.load(path, start_s=30.0)
    start_miss_s, _ = listen(speaker, asked, 30.0)
    results = []
    for target_s in TARGETS_S:
        asked = time.time()
        engine.seek(target_s)
        results.append(listen(speaker, asked, target_s))
    misses, waits = np.array(results).T
    figures = (np.median(misses), misses[np.argmax(np.abs(misses))], waits.max(), start_miss_s)
    print(f"{engine.decoder:6} {kind:18}", *(f"{figure:+12.3f}" for figure in figures), flush=True)


def report_clicks(engine: ProcessEngine, speaker: Speaker, path: Path) -> None:
    actions = {
        "start": lambda: engine.load(path, start_s=3.001),
        "jump": lambda: engine.seek(7.003),
        "pause": engine.pause,
        "resume": engine.play,
        "stop": engine.stop,
    }
    engine.stop()
    wait(0.3)
    worst = dict.fromkeys(actions, -np.inf)
    for name in list(actions) * 4:
        asked = time.time()
        actions[name]()
        wait(0.45)
        worst[name] = max(worst[name], click_db(speaker.between(asked - 0.05, asked + 0.4), amplitude=0.5))
    print(f"{engine.decoder:6} worst click, dB:", ", ".join(f"{name} {db:.0f}" for name, db in worst.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--engine", choices=("vlc", "qt"), action="append")
    parser.add_argument("--format", choices=FORMATS, action="append")
    arguments = parser.parse_args()
    start_sound_server()
    application = QCoreApplication([])
    speaker = Speaker()
    engines = [ProcessEngine(name) for name in arguments.engine or ("vlc", "qt")]
    samples = clock(LENGTH_S, RATE)
    columns = ("median miss", "worst miss", "longest wait", "miss on load")
    print(f"{'engine':6} {'format':18}", *(f"{column:>12}" for column in columns))
    with tempfile.TemporaryDirectory() as folder:
        for kind in arguments.format or FORMATS:
            path = save(Path(folder, kind + FORMATS[kind][0]), samples, RATE, kind=kind)
            for engine in engines:
                report_jumps(engine, speaker, kind, path)
                engine.stop()
        sine = save(Path(folder, "sine.wav"), tone(220, 20, RATE, level=0.5), RATE)
        for engine in engines:
            report_clicks(engine, speaker, sine)
            engine.close()
    speaker.close()
    application.shutdown()


if __name__ == "__main__":
    main()
