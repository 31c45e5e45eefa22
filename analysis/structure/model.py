"""Everything the default method has learned, and the file that holds it."""

import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

import resources
from analysis.structure.cues import CueWeights
from analysis.structure.decoding import Priors
from analysis.structure.network import Logits, Network, mean_logits
from analysis.structure.repeats import Description

SHIPPED = resources.FOLDER / "chorus-model.npz"


@dataclass(frozen=True)
class Model:
    networks: list[Network]
    priors: Priors
    cue_weights: CueWeights

    @classmethod
    def load(cls, path: Path) -> "Model":
        """Arrays are named "part/name", where a part is "priors", "cues", or "network" and a number."""
        parts: dict[str, dict[str, np.ndarray]] = {}
        with np.load(path) as stored:
            for key in stored.files:
                part, name = key.split("/")
                parts.setdefault(part, {})[name] = stored[key].astype(np.float32)
        networks = [Network(weights) for part, weights in parts.items() if part.startswith("network")]
        return cls(networks, Priors(**parts["priors"]), CueWeights(**parts["cues"]))

    def opinion(self, song: Description) -> Logits:
        return mean_logits([network(song) for network in self.networks])

    def save(self, path: Path) -> None:
        parts = {f"network{index}": network.weights for index, network in enumerate(self.networks)}
        parts |= {"priors": vars(self.priors), "cues": vars(self.cue_weights)}
        arrays = {f"{part}/{name}": array for part, named in parts.items() for name, array in named.items()}
        np.savez(path, allow_pickle=False, **{key: array.astype(np.float16) for key, array in arrays.items()})


@cache
def shipped_model() -> Model:
    return Model.load(SHIPPED)


@cache
def shipped_digest() -> str:
    """Changes with the weights, so that results of an older model are made again."""
    return f"{zlib.crc32(SHIPPED.read_bytes()):08x}"
