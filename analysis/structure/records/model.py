"""The networks that learned from records, whose weights are in a file of their own."""

from dataclasses import dataclass
from pathlib import Path

from analysis.dilated import DilatedNetwork
from analysis.structure.network import Ensemble
from analysis.weight_files import load_parts, numbered, save_parts


@dataclass(frozen=True)
class RecordModel:
    retrained: Ensemble  # chart networks that went on to learn from records, with the sound added
    correctors: list[DilatedNetwork]  # these correct the chart networks' answer by the sound
    pulse: DilatedNetwork
    voice: DilatedNetwork

    @classmethod
    def load(cls, path: Path) -> "RecordModel":
        parts = load_parts(path)
        return cls(
            Ensemble(numbered(parts, "retrained")),
            [DilatedNetwork(weights) for weights in numbered(parts, "corrector")],
            DilatedNetwork(parts["pulse"]),
            DilatedNetwork(parts["voice"]),
        )

    def save(self, path: Path) -> None:
        parts = {f"retrained{index}": each for index, each in enumerate(self.retrained.networks)}
        parts |= {f"corrector{index}": each.weights for index, each in enumerate(self.correctors)}
        save_parts(path, parts | {"pulse": self.pulse.weights, "voice": self.voice.weights})
