"""Reads the small JSON files in which the product keeps its state."""

import json
import logging
from contextlib import suppress
from pathlib import Path
from typing import Any

from player.files.atomic import move_into_place

_log = logging.getLogger(__name__)


def read_record(path: Path, consequence: str) -> dict[str, Any]:
    """Empty when the file is absent or unusable. `consequence` ends the warning about an unreadable one."""
    try:
        record = json.loads(path.read_bytes())  # given bytes, json detects UTF-16 and byte order marks
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (OSError, ValueError, RecursionError) as error:
        _log.warning("%s cannot be read, so %s: %s", path, consequence, error)
        if not isinstance(error, OSError):  # a slip in editing it must not let the next save replace it all
            with suppress(OSError):
                move_into_place(path, path.with_name(f"{path.name}.damaged"))
        return {}
    return record if isinstance(record, dict) else {}
