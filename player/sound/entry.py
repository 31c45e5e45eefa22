"""Where the sound process begins. The window imports this, and so none of the sound's libraries."""

import os
import sys
from pathlib import Path

from player.jobs.worker import caller


def serve_sound(environment: dict[str, str], decoder: str) -> None:
    # A worker is born with the fork server's environment, which may name another sound server.
    os.environ.clear()
    os.environ.update(environment)
    # python-vlc ends its search for libVLC in the current folder, where anyone may have put one.
    os.chdir(Path(sys.executable).parent)
    from player.sound.service import Service

    Service(caller(), decoder).run()
