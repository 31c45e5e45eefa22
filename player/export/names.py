"""Gives each song of a batch its own file name, the same on every run."""

import hashlib
import os
from collections import Counter
from pathlib import Path

from player.export.tagging import Signature, signature_of
from player.files.file_names import safe_name


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:20]


def owner_of(source: Path) -> str:
    return digest(os.path.realpath(source.parent), source.name)


class ClipNames:
    """The clips on disk say whose they are, so only the names still being written are held in memory."""

    def __init__(self, folder: Path, suffix: str) -> None:
        self._folder, self._suffix = folder, suffix
        self._claimed: Counter[str] = Counter()  # by folded name, as some file systems compare them
        self._owners: dict[str, str] = {}

    def claim(self, source: Path, owner: str) -> tuple[Path, Signature | None]:
        """Return the source's output, and the signature of its clip if that is there already."""
        stem = safe_name(source.stem)
        names = [
            self._folder / f"{stem}{tail}{self._suffix}" for tail in ("", f" [{owner[:8]}]", f" [{owner}]")
        ]
        found = {name: signature_of(name) for name in names if os.path.lexists(name)}
        own = [name for name, signature in found.items() if signature and signature.owner == owner]
        own += [name for name in names if self._owners.get(_folded(name)) == owner]
        free = [name for name in names if name not in found and _folded(name) not in self._owners]
        output = (*own, *free, names[-1])[0]
        self._claimed[_folded(output)] += 1
        self._owners[_folded(output)] = owner
        return output, found.get(output)

    def release(self, output: Path) -> None:
        name = _folded(output)
        self._claimed[name] -= 1
        if not self._claimed[name]:
            del self._claimed[name], self._owners[name]


def _folded(path: Path) -> str:
    return path.name.casefold()
