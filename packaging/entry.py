"""What the bundle's `climax` program runs."""

import multiprocessing
import sys

if __name__ == "__main__":
    # With no Python to start, a worker is this same program. There, the call does the work and exits.
    multiprocessing.freeze_support()

    from player.cli.main import main

    sys.exit(main())
