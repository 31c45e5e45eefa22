"""numpy runs each shipped network as PyTorch did when training/store_outputs.py last ran."""

import numpy as np
import pytest

from analysis.dilated import DilatedNetwork
from analysis.singing import note_network
from analysis.structure.network import Ensemble
from training import probes


def assert_as_in_pytorch(name, outputs):
    with np.load(probes.STORED) as stored:
        np.testing.assert_allclose(outputs, stored[name], atol=2e-3, rtol=1e-4)


@pytest.mark.parametrize("name", probes.chorus_networks())
def test_a_chorus_network(name):
    weights = probes.chorus_networks()[name]
    ours = Ensemble([weights])(probes.song_for(weights))
    assert_as_in_pytorch(name, [*np.hstack((ours.roles, ours.edges)).flat, *ours.links.flat, ours.has_chorus])


@pytest.mark.parametrize("name", probes.dilated_networks())
def test_a_dilated_network(name):
    weights = probes.dilated_networks()[name]
    assert_as_in_pytorch(
        name, DilatedNetwork(weights)(probes.rows_for(weights["first.weight"]))[probes.KEPT_ROWS]
    )


def test_the_note_network():
    odds = note_network.note_odds(probes.rows_for(note_network.shipped_weights()["entry.weight"]))
    assert_as_in_pytorch("notes", np.column_stack(odds)[probes.KEPT_ROWS])
