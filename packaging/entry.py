"""What the bundle's `climax` program runs."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    for name in ("stdout", "stderr"):  # a Windows program with no console has neither
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    # With no Python to start, a worker is this same program. There, the call does the work and exits.
    multiprocessing.freeze_support()

    from player.cli.main import main

    sys.exit(main())
