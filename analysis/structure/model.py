"""Everything the default method has learned, and the file that holds it."""

import zlib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import resources
from analysis.structure.cues import CueWeights
from analysis.structure.decoding import Priors
from analysis.structure.network import Ensemble
from analysis.structure.records.model import RecordModel
from analysis.weight_files import load_parts, numbered, save_parts

SHIPPED = resources.FOLDER / "chorus-model.npz"
SHIPPED_RECORDS = resources.FOLDER / "records-model.npz"  # a distributor may leave it out
# The chart networks from this one on are trained briefly, to carry over to other music. Those that learn from
# records start from them, and take their place.
FIRST_BRIEF_NETWORK = 4


@dataclass(frozen=True)
class Model:
    charts: Ensemble  # these learned from the chroma of chart songs
    priors: Priors
    cue_weights: CueWeights
    records: RecordModel | None = None

    @classmethod
    def load(cls, path: Path) -> "Model":
        parts = load_parts(path)
        return cls(
            Ensemble(numbered(parts, "network")), Priors(**parts["priors"]), CueWeights(**parts["cues"])
        )

    def with_records(self, records: RecordModel | None) -> "Model":
        return replace(self, charts=Ensemble(self.charts.networks[:FIRST_BRIEF_NETWORK]), records=records)

    def save(self, path: Path) -> None:
        parts = {f"network{index}": weights for index, weights in enumerate(self.charts.networks)}
        save_parts(path, parts | {"priors": vars(self.priors), "cues": vars(self.cue_weights)})


@cache
def chart_model() -> Model:
    return Model.load(SHIPPED)


@cache
def shipped_model() -> Model:
    charts = chart_model()
    return charts.with_records(RecordModel.load(SHIPPED_RECORDS)) if SHIPPED_RECORDS.exists() else charts


@cache
def shipped_digest() -> str:
    """Changes with the weights, so that results of an older model are made again."""
    files = (file for file in (SHIPPED, SHIPPED_RECORDS) if file.exists())
    return "-".join(f"{zlib.crc32(file.read_bytes()):08x}" for file in files)
