"""The user's preferences, in a JSON file that they may also edit."""

import json
import logging
from dataclasses import asdict, dataclass, field

from player.files.atomic import write_whole
from player.files.state_files import read_record
from player.library.home import Home
from player.library.search import fold

_log = logging.getLogger(__name__)
_CHOICES = {
    "theme": ("system", "light", "dark"),
    "method": ("auto", "paper"),
    "skim_seconds": (0, 5, 10, 15, 30),
    "crossfade_seconds": tuple(range(13)),
}


@dataclass
class Settings:
    theme: str = "system"
    language: str = "system"
    method: str = "auto"
    place: str = "queue"  # what the sidebar shows
    skim_seconds: int = 15  # 0 is the whole chorus
    skip_silence: bool = False
    crossfade_seconds: int = 0
    sound_device: str = ""  # the system's own name for it; "" follows the default
    download_limit_mb: int = 1000
    fold_clusters: bool = False
    stay_on_top: bool = True  # as a mini player
    columns: list[object] = field(default_factory=list)
    window: str = ""  # Qt's saved geometry, in Base64
    played_before: bool = False

    @classmethod
    def load(cls, home: Home) -> "Settings":
        """A value that is missing or makes no sense keeps its default."""
        settings = cls()
        stored = _read(home)
        for name, default in asdict(settings).items():
            if name not in stored:
                continue
            if (value := _understood(name, stored[name], default)) is None:
                _log.warning("The setting %s cannot be %.40r, so it is %r", name, stored[name], default)
            else:
                setattr(settings, name, value)
        return settings

    def save(self, home: Home) -> None:
        """Keys that a newer release wrote are kept."""
        path = home.config / "settings.json"
        try:
            write_whole(path, json.dumps(_read(home) | asdict(self), indent=2).encode())
        except OSError as error:
            _log.warning("The settings were not saved. %s: %s", path, error.strerror)


def _understood(name: str, value: object, default: object) -> object | None:
    """A choice may be typed in any case, and a number with quotes or a decimal point."""
    if name not in _CHOICES:
        return value if type(value) is type(default) and not (isinstance(value, int) and value < 0) else None
    typed = fold(str(value)).strip().removesuffix(".0")
    return next((choice for choice in _CHOICES[name] if str(choice) == typed), None)


def _read(home: Home) -> dict[str, object]:
    return read_record(home.config / "settings.json", "the default settings are used")
