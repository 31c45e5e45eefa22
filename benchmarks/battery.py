"""The processor time that playing one song costs, over all of the player's processes.

    python -m benchmarks.battery SONG [--against CHECKOUT] [--engine qt] [--rounds 3]

CHECKOUT is another version of this project, which takes turns with this one. The song should last 2 minutes.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

from testbed import desktop
from testbed.command import CLIMAX, ROOT, environment
from testbed.listening import Speaker

SETTLE_S = 12  # for the launch and the analysis
MEASURE_S = 15


def threads_of(session: int) -> list[Path]:
    threads: list[Path] = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if os.getsid(int(process.name)) == session:
                threads += process.glob("task/*")
    return threads


def processor_s(session: int) -> float:
    """By each process's own clock, which is exact and counts threads that have ended."""
    processes = {int(thread.parents[1].name) for thread in threads_of(session)}
    return sum(time.clock_gettime(~process << 3 | 2) for process in processes)  # as clock_getcpuclockid


def share_of_core(session: int) -> float:
    time.sleep(1)
    before_s = processor_s(session)
    time.sleep(MEASURE_S)
    return (processor_s(session) - before_s) / MEASURE_S


def shown_and_minimised(song: Path, checkout: Path, engine: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as home:
        variables = environment(CLIMAX_HOME=home, CLIMAX_ENGINE=engine, PYTHONPATH=str(checkout))
        player = subprocess.Popen([*CLIMAX, song], cwd=checkout, env=variables, start_new_session=True)
        try:
            time.sleep(SETTLE_S)
            shown = share_of_core(player.pid)
            # With no window manager here, this does what one does to minimise a window.
            hide = ["xdotool", "search", "--onlyvisible", "--name", "Climax Player", "windowunmap"]
            subprocess.run(hide, check=True)
            minimised = share_of_core(player.pid)
            with closing(Speaker()) as speaker:
                if speaker.level(time.time(), time.time() + 1) < 1e-4:
                    raise SystemExit("Nothing was playing")
            return shown, minimised
        finally:
            player.terminate()
            player.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("song", type=Path)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--engine", choices=("vlc", "qt"), default="vlc")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    checkouts = [ROOT, arguments.against.absolute()] if arguments.against else [ROOT]
    desktop.start_display()
    desktop.start_sound_server()
    runs = [
        [shown_and_minimised(arguments.song.absolute(), each, arguments.engine) for each in checkouts]
        for _ in range(arguments.rounds)
    ]
    for number, name in enumerate(("shown", "minimised")):
        share, *other = (statistics.median(run[number] for run in each) for each in zip(*runs, strict=True))
        beside = f", {share / other[0]:.2f} times the other version's {other[0]:.2%}" if other else ""
        print(f"{name}: {share:.2%} of a core{beside}")


if __name__ == "__main__":
    main()
