"""Sound in, findings out. Nothing here knows of windows, databases or playback.

`analyse` and `FileError` are the public names. All else may move.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import FileError

if TYPE_CHECKING:
    from analysis.report import Report

__all__ = ["FileError", "analyse"]


def analyse(path: str | os.PathLike[str], method: str = "auto") -> "Report":
    """Return a frozen result with the fields of `climax analyze --json`. method: "auto" or "paper".

    Raises FileError for a file that cannot be analysed. Nothing is stored, and no marks are read.
    """
    # Late, since every module of this package imports this one, and most commands need no decoder.
    from analysis.report import report_of
    from analysis.song import analyse_song

    if method not in ("auto", "paper"):
        raise ValueError(f"the method is 'auto' or 'paper', not {method!r}")
    file = Path(os.fsdecode(path)).absolute()
    return report_of(file, analyse_song(file, method))
