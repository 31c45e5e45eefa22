"""How long after `climax FILE` the first sound is heard, beside a process that only imports Qt's widgets.

    python benchmarks/launch.py [--against CHECKOUT]

CHECKOUT is another version of this project, which takes turns with this one.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from testbed import desktop
from testbed.command import CLIMAX, ROOT, environment
from testbed.listening import Speaker
from testbed.sounds import save, tone

RUNS = 7


def seconds_to_sound(song: Path, engine: str, checkout: Path) -> float:
    speaker = Speaker()
    with tempfile.TemporaryDirectory() as home:
        variables = environment(CLIMAX_HOME=home, CLIMAX_ENGINE=engine, PYTHONPATH=str(checkout))
        launched = time.time()
        player = subprocess.Popen([*CLIMAX, song], cwd=checkout, env=variables)
        while (heard := speaker.first_sound(launched)) is None and time.time() < launched + 20:
            time.sleep(0.1)
        player.terminate()
        player.wait()
    speaker.close()
    return heard - launched if heard else float("inf")


def seconds_to_import_qt() -> float:
    began = time.time()
    subprocess.run([sys.executable, "-c", "import PySide6.QtWidgets"], check=True, env=os.environ)
    return time.time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    against = parser.parse_args().against
    checkouts = [ROOT, against.absolute()] if against else [ROOT]
    desktop.start_display()
    desktop.start_sound_server()
    floor = statistics.median(seconds_to_import_qt() for _ in range(RUNS))
    print(f"importing Qt alone: {floor:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        song = save(Path(folder) / "tone.mp3", tone(440, 180), kind="mp3-cbr")
        for engine in ("vlc", "qt"):
            runs = [[seconds_to_sound(song, engine, each) for each in checkouts] for _ in range(RUNS)]
            seconds, *other = map(statistics.median, zip(*runs, strict=True))
            print(f"{engine}: sound after {seconds:.2f} s, {seconds / floor:.1f} times the import")
            if other:
                print(f"{engine}: {seconds / other[0]:.2f} times the other version")


if __name__ == "__main__":
    main()
