"""Times and names as people read them, in the window and in the terminal."""

import re
import time

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def clock(seconds: float, *, tenths: bool = False) -> str:
    """3:07, 3:07.4 or 1:03:07."""
    whole, tenth = divmod(round(seconds * 10) if tenths else int(seconds) * 10, 10)
    minutes, second = divmod(whole, 60)
    hours, minute = divmod(minutes, 60)
    text = f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
    return f"{text}.{tenth}" if tenths else text


def readable(text: object) -> str:
    """Replace what a terminal would obey, and the bytes of a file name that is not UTF-8."""
    return _UNPRINTABLE.sub("\ufffd", str(text))


def day(since_1970_s: float) -> str:
    return time.strftime("%Y-%m-%d", time.localtime(since_1970_s)) if since_1970_s > 0 else ""
