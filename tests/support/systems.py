"""Marks for tests that cannot run on every system. Each reason is a fact about Windows."""

import sys

import pytest

ON_WINDOWS = sys.platform == "win32"


def not_on_windows(reason):
    return pytest.mark.skipif(ON_WINDOWS, reason=reason)


only_on_windows = pytest.mark.skipif(not ON_WINDOWS, reason="only Windows behaves so")
