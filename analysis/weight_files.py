"""Files of weights: half-precision arrays named "part/name"."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from analysis.arrays import Floats

Weights = Mapping[str, Floats]


def load_parts(path: Path) -> dict[str, dict[str, Floats]]:
    parts: dict[str, dict[str, Floats]] = {}
    with np.load(path) as stored:
        for key in stored.files:
            part, name = key.split("/")
            parts.setdefault(part, {})[name] = stored[key].astype(np.float32)
    return parts


def numbered(parts: Mapping[str, Weights], kind: str) -> list[Weights]:
    """The parts named `kind` and a number, in the order in which they were saved."""
    return [weights for part, weights in parts.items() if part.startswith(kind)]


def save_parts(path: Path, parts: Mapping[str, Weights]) -> None:
    arrays = {f"{part}/{name}": array for part, named in parts.items() for name, array in named.items()}
    np.savez(path, allow_pickle=False, **{key: array.astype(np.float16) for key, array in arrays.items()})
