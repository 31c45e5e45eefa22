"""Numbers as people and spreadsheets write them, with a decimal point or a decimal comma."""

import math
import re

NUMBER = re.compile(r"[-+]?([0-9]++([.,][0-9]*+)?|[.,][0-9]++)([eE][-+]?[0-9]++)?")
_LONGEST_QUOTE = 40  # characters


def parse_number(text: str) -> float | None:
    """None unless the whole text is one finite number."""
    value = float(text.replace(",", ".")) if NUMBER.fullmatch(text) else math.nan
    return value if math.isfinite(value) else None


def quoted(text: str) -> str:
    """A bad value, as its message repeats it."""
    return repr(text[:_LONGEST_QUOTE])
