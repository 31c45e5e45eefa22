"""Tasks for runners, in a module that worker processes can import."""

import ctypes
import faulthandler
import os
import signal
import sys
import time

from player.jobs.worker import report_progress

_ACCESS_VIOLATION = 0xC0000005 - (1 << 32)


def name_or_die(path):
    if path.name == "crash":
        faulthandler.disable()
        if sys.platform == "win32":
            os._exit(_ACCESS_VIOLATION)
        os.kill(os.getpid(), signal.SIGSEGV)
    if path.name == "greedy" or (path.name == "unlucky" and not path.exists()):
        path.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    if path.name == "stuck":
        report_progress(0.5)
        time.sleep(600)
    if path.name == "fault":
        raise ZeroDivisionError("a bug")
    return path.name


def crash_on_a(task, path, **options):
    """Stands for a decoder that cannot survive the file named a."""
    return crash(path) if path.stem == "a" else task(path, **options)


def crash(path, **_options):
    return name_or_die(path.with_name("crash"))


def priority(path, progress=None):
    if sys.platform == "win32":
        return ctypes.windll.kernel32.GetPriorityClass(ctypes.c_void_p(-1))
    return os.nice(0)
