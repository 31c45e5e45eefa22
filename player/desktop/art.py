"""The playing song's cover as a file, since that is how other programs take it."""

import hashlib
from pathlib import Path

from player.files.atomic import write_whole

_SUFFIXES = {b"\xff\xd8\xff": ".jpg", b"\x89PNG": ".png", b"GIF8": ".gif", b"RIFF": ".webp", b"BM": ".bmp"}


def export_cover(picture: bytes, folder: Path) -> Path | None:
    """Make the cover the only file in `folder`. It is named by its content, since panels cache by name."""
    suffix = next((suffix for start, suffix in _SUFFIXES.items() if picture.startswith(start)), None)
    if suffix is None:
        return None
    path = folder / f"{hashlib.sha256(picture).hexdigest()[:16]}{suffix}"
    try:
        if not path.exists():
            write_whole(path, picture)
        for earlier in set(folder.iterdir()) - {path}:
            earlier.unlink()
    except OSError:
        return None
    return path
