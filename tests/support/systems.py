"""What tests do differently on Windows. Each reason is a fact about Windows."""

import os
import re
import sys

import pytest

ON_WINDOWS = sys.platform == "win32"


def not_on_windows(reason):
    return pytest.mark.skipif(ON_WINDOWS, reason=reason)


only_on_windows = pytest.mark.skipif(not ON_WINDOWS, reason="only Windows behaves so")
needs_pipes = not_on_windows("Windows has no named pipes among its files")
needs_links = not_on_windows("making a link on Windows takes a privilege")


def odd_name(name):
    """A file name from bytes that are not UTF-8, or the oddest that Windows allows in its place."""
    if not ON_WINDOWS:
        return os.fsdecode(name)
    return re.sub(
        r'[<>:"|?*\\\x00-\x1f]', "_", re.sub("[\udc80-\udcff]", "é", name.decode(errors="surrogateescape"))
    )
