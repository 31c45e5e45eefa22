"""The failures that reach a user."""

import errno
import os
from pathlib import Path

from analysis.parts import file_of


class FileError(Exception):
    """A file cannot be used. The text names the file and the cause, and is shown as written."""

    may_pass = False  # the system refused, perhaps only while another program has the file

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(path, cause)  # both arguments, so that it survives pickling
        self.path = path
        self.cause = cause

    @property
    def name(self) -> str:
        """What the user knows the file by."""
        return str(file_of(self.path))

    def __str__(self) -> str:
        return f"{self.name}: {self.cause}"

    @classmethod
    def from_os(cls, path: Path, error: OSError) -> "FileError":
        if isinstance(error, FileNotFoundError) and os.path.islink(path):  # noqa: PTH114 (it never raises)
            return cls(path, "no such file: it is a link that leads nowhere")
        # Windows has several wordings for a missing file, each in the system's language.
        cause = os.strerror(errno.ENOENT) if isinstance(error, FileNotFoundError) else error.strerror
        refusal = cls(path, (cause or str(error)).lower())
        refusal.may_pass = True
        return refusal


class TooLarge(FileError):
    """The file is past a limit, or past the memory that there is. It may well play."""


class Crashed(FileError):
    """The file brought down the process that was decoding it, and would do the same to the player."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""
