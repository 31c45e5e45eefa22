"""When anything about a file last changed. Unlike the modification time, no editor can put it back."""

import os
import sys
from pathlib import Path

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _kernel = ctypes.WinDLL("kernel32")
    _kernel.CreateFileW.restype = wintypes.HANDLE
    _READ_ATTRIBUTES, _SHARE_ALL, _OPEN_EXISTING, _BASIC_INFO = 0x80, 7, 3, 0
    _UNIX_EPOCH = 116_444_736_000_000_000  # in Windows' steps of 100 ns from 1601

    def change_time_ns(path: Path | bytes, status: os.stat_result) -> int:
        """Here `st_ctime` is the time of creation. 0 where the file system keeps none, as FAT does not."""
        opened = _kernel.CreateFileW(
            os.fsdecode(path), _READ_ATTRIBUTES, _SHARE_ALL, None, _OPEN_EXISTING, 0, None
        )
        times = (ctypes.c_int64 * 5)()  # creation, access, write and change; then the attributes
        _kernel.GetFileInformationByHandleEx(
            wintypes.HANDLE(opened), _BASIC_INFO, times, ctypes.sizeof(times)
        )
        _kernel.CloseHandle(wintypes.HANDLE(opened))
        return max(0, times[3] - _UNIX_EPOCH) * 100

else:

    def change_time_ns(path: Path | bytes, status: os.stat_result) -> int:
        return status.st_ctime_ns
