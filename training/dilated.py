"""The network of analysis/dilated.py in PyTorch, and the loop that fits a network."""

from collections.abc import Callable, Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from analysis.arrays import Floats


class Dilated(nn.Module):
    def __init__(
        self, features: int, width: int, dilations: Sequence[int], outputs: int, dropout: float
    ) -> None:
        super().__init__()
        self.dropout = dropout
        self.register_buffer("dilations", torch.tensor(dilations))
        self.first = nn.Linear(features, width)
        self.layers = nn.ModuleList(
            nn.Conv1d(width, width, 3, padding=step, dilation=step) for step in dilations
        )
        self.last = nn.Linear(width, outputs)

    def forward(self, rows: Tensor, present: Tensor | None = None) -> Tensor:
        """rows: shape (batch, rows, features). present: 0 for the rows that only pad a song."""
        state = self.first(self._thin(rows))
        for layer in self.layers:
            own = functional.layer_norm(state, state.shape[2:])
            own = own if present is None else own * present[..., None]
            # As an image one row high, whose channels already lie last in memory, it needs no copy.
            image, step = own.transpose(1, 2)[:, :, None], layer.dilation[0]
            told = functional.conv2d(image, layer.weight[:, :, None], layer.bias, 1, (0, step), (1, step))
            state = state + self._thin(torch.relu(told[:, :, 0].transpose(1, 2)))
        return self.last(functional.layer_norm(state, state.shape[2:]))

    def _thin(self, rows: Tensor) -> Tensor:
        """Dropout of whole channels, since neighbouring rows would fill in for single values."""
        return rows * functional.dropout(torch.ones(len(rows), 1, rows.shape[2]), self.dropout, self.training)


def descend(
    network: nn.Module, next_loss: Callable[[], Tensor], *, steps: int, rate: float, decay: float, clip: float
) -> dict[str, Floats]:
    """Fit by AdamW under a one-cycle schedule, and return the weights."""
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=decay, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, total_steps=steps + 1, pct_start=0.15)
    for _ in range(steps):
        torch.autograd.backward(next_loss())
        torch.nn.utils.clip_grad_norm_(network.parameters(), clip, foreach=True)
        optimiser.step()
        optimiser.zero_grad()
        schedule.step()
    return {name: tensor.float().numpy() for name, tensor in network.state_dict().items()}
