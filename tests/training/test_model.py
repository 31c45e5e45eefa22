import numpy as np
import pytest

from analysis.structure.model import shipped_model
from analysis.structure.repeats import Repeats


@pytest.mark.parametrize("rows", [400, 404])
def test_numpy_runs_the_network_as_pytorch_does(rows):
    torch = pytest.importorskip("torch", reason="needs the train extra")
    from training.fit import Recipe
    from training.model import Network

    chroma = np.tile(np.random.default_rng(0).random((101, 24), np.float32), (4, 1))[:rows]
    song, shipped = Repeats(chroma).describe(chroma[:, 12:]), shipped_model().networks[0]
    network = Network(song.frames.shape[1], song.links.shape[2], Recipe.width, Recipe.rounds, 0.0)
    network.load_state_dict({name: torch.from_numpy(array) for name, array in shipped.weights.items()})
    with torch.no_grad():
        frames, links, whole = network(
            *map(torch.from_numpy, (song.frames, song.targets, song.links)), song.phrase
        )
    ours = shipped(song)
    np.testing.assert_allclose(np.hstack((ours.roles, ours.edges)), frames, atol=1e-3)
    np.testing.assert_allclose(ours.links, links, atol=1e-3)
    assert ours.has_chorus == pytest.approx(float(whole), abs=1e-3)
