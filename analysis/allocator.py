"""Tunes the C library's allocator for work that makes and drops many arrays of a megabyte or so."""

import ctypes
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from glibc's malloc.h


def keep_freed_memory() -> None:
    """By default glibc hands each such array back to the kernel, and faulting it in again costs more than
    the sums done on it. This affects the whole process, so only entry points call it."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, 16 << 20)
        mallopt(_M_TRIM_THRESHOLD, 96 << 20)
        mallopt(_M_ARENA_MAX, 2)  # or each of the window's threads comes to keep a hoard of its own
