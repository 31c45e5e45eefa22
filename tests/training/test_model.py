import numpy as np
import pytest

from analysis.structure.model import chart_model
from analysis.structure.network import Ensemble
from analysis.structure.records.dilated import DilatedNetwork
from analysis.structure.repeats import Repeats


@pytest.mark.parametrize("rows", [400, 404])
def test_numpy_runs_the_network_as_pytorch_does(rows):
    torch = pytest.importorskip("torch", reason="needs the train extra")
    from training.fit import Recipe
    from training.model import Network

    chroma = np.tile(np.random.default_rng(0).random((101, 24), np.float32), (4, 1))[:rows]
    song, shipped = Repeats(chroma).describe(chroma[:, 12:]), chart_model().charts.networks[0]
    network = Network(song.frames.shape[1], song.links.shape[2], Recipe.width, Recipe.rounds, 0.0)
    network.load_state_dict({name: torch.from_numpy(array) for name, array in shipped.items()})
    with torch.no_grad():
        frames, links, whole = network(
            *map(torch.from_numpy, (song.frames, song.targets, song.links)), song.phrase
        )
    ours = Ensemble([shipped])(song)
    np.testing.assert_allclose(np.hstack((ours.roles, ours.edges)), frames, atol=1e-3)
    np.testing.assert_allclose(ours.links, links, atol=1e-3)
    assert ours.has_chorus == pytest.approx(float(whole), abs=1e-3)


@pytest.mark.parametrize("rows", [5, 9000])
def test_numpy_runs_the_dilated_network_as_pytorch_does(rows):
    torch = pytest.importorskip("torch", reason="needs the train extra")
    from training.dilated import Dilated

    torch.manual_seed(0)
    network, inputs = Dilated(7, 8, (1, 4, 16), 3, dropout=0.0), torch.randn(1, rows, 7)
    ours = DilatedNetwork({name: tensor.numpy() for name, tensor in network.state_dict().items()})
    np.testing.assert_allclose(ours(inputs[0].numpy()), network(inputs)[0].detach(), atol=1e-4)
