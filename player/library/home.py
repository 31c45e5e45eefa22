"""Where the product keeps its own files."""

import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs

_APP = "climax-player"


@dataclass(frozen=True)
class Home:
    data: Path  # cannot be made again
    config: Path
    cache: Path  # can be made again
    logs: Path

    @property
    def downloads(self) -> Path:
        return self.cache / "web"

    @classmethod
    def find(cls) -> "Home":
        """CLIMAX_HOME when it is set, otherwise the operating system's usual places."""
        if chosen := os.environ.get("CLIMAX_HOME"):
            root = Path(chosen).expanduser().absolute()
            return cls(root, root, root / "cache", root / "logs")
        usual = platformdirs.PlatformDirs(_APP, appauthor=False)
        return cls(usual.user_data_path, usual.user_config_path, usual.user_cache_path, usual.user_log_path)
