"""Trains resources/records-model.npz: the chorus, the beats and the voice, from the tables of records.

    python -m training.train_records DATA [--folds FOLDER]

With --folds it also writes the models that `benchmarks.accuracy.records` cross-validates: for each fifth of
the artists, three that never heard it. Those three differ in their chorus networks' seeds.
"""

import argparse
import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import torch

from analysis.allocator import keep_freed_memory
from analysis.arrays import Floats
from analysis.dilated import DilatedNetwork
from analysis.structure.model import SHIPPED_RECORDS
from analysis.structure.network import Ensemble
from analysis.structure.records.model import RecordModel
from corpus.records import FOLDS, SEEDS, fold_model_file, read_records
from training import fit_pulse, fit_record_chorus, fit_voice
from training.store_outputs import store_outputs

_RETRAINED, _CORRECTORS = 3, 3


class Part(NamedTuple):
    """One network to fit."""

    kind: str
    left_out: int | None  # a fold
    seed: int = 0
    number: int = 0


@dataclass(frozen=True)
class _Material:
    """The first four have an item for each record."""

    folds: list[int]
    chorus: list[list[fit_record_chorus.Example]]
    pulse: list[list[fit_pulse.Example]]
    voice: list[list[fit_voice.Example]]
    invented_pulse: list[fit_pulse.Example]
    invented_voice: list[fit_voice.Example]


_material: list[_Material] = []  # some gigabytes, which forked workers share


def _in_workers(work: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    with multiprocessing.get_context("fork").Pool() as pool:
        yield from pool.imap(work, items)


def _prepare(data: Path) -> _Material:
    records, takes = read_records(data / "records"), fit_voice.read_takes(data / "singing")
    return _Material(
        [record.fold for record in records],
        list(_in_workers(fit_record_chorus.examples_of, records)),
        list(_in_workers(fit_pulse.examples_of, records)),
        list(_in_workers(fit_voice.examples_of, records)),
        list(_in_workers(fit_pulse.invented_example, range(fit_pulse.INVENTED_PIECES))),
        list(_in_workers(partial(fit_voice.invented_example, takes), range(fit_voice.INVENTED_PIECES))),
    )


def _fit(part: Part) -> dict[str, Floats]:
    (material,), seed = _material, 100 * part.seed + part.number

    def allowed(by_record: list[list[Any]]) -> list[list[Any]]:
        return [
            each
            for each, fold in zip(by_record, material.folds, strict=True)
            if each and fold != part.left_out
        ]

    if part.kind == "pulse":
        return fit_pulse.fit_pulse(allowed(material.pulse), material.invented_pulse, seed)
    if part.kind == "voice":
        real = [each for versions in allowed(material.voice) for each in versions]
        return fit_voice.fit_voice(real + material.invented_voice, seed)
    if part.kind == "retrained":
        return fit_record_chorus.retrain(allowed(material.chorus), part.number, seed)
    return fit_record_chorus.fit_corrector(allowed(material.chorus), seed)


def _parts_of(left_out: int | None, seed: int) -> list[Part]:
    return [
        Part("pulse", left_out),
        Part("voice", left_out),
        *(Part("retrained", left_out, seed, index) for index in range(_RETRAINED)),
        *(Part("corrector", left_out, seed, index) for index in range(_CORRECTORS)),
    ]


def _assemble(weights: Sequence[dict[str, Floats]]) -> RecordModel:
    """`weights` are in the order of `_parts_of`."""
    pulse, voice, *chorus = weights
    retrained, correctors = Ensemble(chorus[:_RETRAINED]), map(DilatedNetwork, chorus[_RETRAINED:])
    return RecordModel(retrained, list(correctors), DilatedNetwork(pulse), DilatedNetwork(voice))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--folds", type=Path, metavar="FOLDER")
    args = parser.parse_args()
    for needed in ("records/CREDITS.tsv", "singing/vocadito-*.ogg"):
        if not any(args.data.glob(needed)):
            parser.error(f"{args.data} holds no {needed}")
    wanted = {SHIPPED_RECORDS: _parts_of(None, 0)}
    if args.folds:
        args.folds.mkdir(parents=True, exist_ok=True)
        pairs = [(fold, seed) for seed in SEEDS for fold in range(FOLDS)]
        wanted |= {fold_model_file(args.folds, *pair): _parts_of(*pair) for pair in pairs}
    keep_freed_memory()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    _material.append(_prepare(args.data))
    parts = list(dict.fromkeys(part for each in wanted.values() for part in each))
    arriving = zip(parts, _in_workers(_fit, parts), strict=True)
    fitted: dict[Part, dict[str, Floats]] = {}
    for file, own in wanted.items():
        while not fitted.keys() >= set(own):
            fitted.update([next(arriving)])
        _assemble([fitted[part] for part in own]).save(file)
        print(f"Wrote {file}", flush=True)
    store_outputs()


if __name__ == "__main__":
    main()
