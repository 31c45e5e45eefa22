"""The chorus and note networks in PyTorch, for training. `analysis` runs the same sums in numpy."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from analysis.singing import note_network
from analysis.structure.network import DILATIONS, HEADS, PHRASE_STEPS, RIVALS, ROLES

EDGE_KINDS = 3


def shifted(rows: Tensor, steps: list[int]) -> Tensor:
    """Side by side, the rows that lie each step ahead; zeros past the ends."""
    margin = max(map(abs, steps))
    padded = functional.pad(rows, (0, 0, margin, margin))
    return torch.cat([padded[margin + step : margin + step + len(rows)] for step in steps], 1)


class Network(nn.Module):
    def __init__(
        self, frame_features: int, link_features: int, width: int, rounds: int, dropout: float
    ) -> None:
        super().__init__()
        self.dropout = dropout
        self.link_in = nn.Linear(link_features + 2, 24)
        self.link_out = nn.Linear(24, HEADS + 1)
        self.first = nn.Linear(2 * frame_features + 2 * 24 + HEADS, width)
        self.local = nn.ModuleList(nn.Linear(3 * width, width) for _ in range(rounds * len(DILATIONS)))
        self.phrase = nn.ModuleList(nn.Linear(len(PHRASE_STEPS) * width // 4, width) for _ in range(rounds))
        self.across = nn.ModuleList(nn.Linear((HEADS + 2) * width, width) for _ in range(rounds))
        self.rival = nn.ModuleList(nn.Linear(width, RIVALS + width) for _ in range(rounds))
        self.last = nn.Linear(width, 2 * (len(ROLES) + EDGE_KINDS))
        self.song = nn.Linear(2 * width, 1)

    def forward(self, frames: Tensor, targets: Tensor, links: Tensor, phrase: float) -> tuple[Tensor, ...]:
        """Return logits: for each frame, for each link, and for the song having a chorus."""
        count = len(frames)
        pairs = functional.pad(self._thin(frames), (0, 0, 0, count % 2)).reshape(len(links), -1)
        found = links[..., -1:]
        here = torch.linspace(-2, 2, len(links))[:, None].expand_as(targets)
        places = torch.stack([targets * (4 / count) - 2, here], 2)
        hidden = torch.relu(self.link_in(torch.cat([links, places], 2))) * found
        link_logits = self.link_out(hidden)
        weights = (torch.sigmoid(link_logits[..., :HEADS]) * found).transpose(1, 2)
        total = weights.sum(2)
        weights = weights / (total[..., None] + 0.3)
        state = self.first(torch.cat([pairs, hidden.mean(1), hidden.amax(1) / 2, torch.log1p(total)], 1))
        steps = [round(phrase * share / 2) for share in PHRASE_STEPS]
        layers = iter(self.local)
        for by_phrase, across, rival in zip(self.phrase, self.across, self.rival, strict=True):
            for dilation in DILATIONS:
                nearby = shifted(_normalised(state), [-dilation, 0, dilation])
                state = state + self._thin(torch.relu(next(layers)(nearby))) / 2
            own = _normalised(state)
            repeats = (weights @ functional.embedding(targets // 2, own)).flatten(1)
            told = across(torch.cat([own, repeats, own.mean(0).expand_as(own)], 1))
            told = told + by_phrase(shifted(own[:, : own.shape[1] // 4], steps))
            asked = rival(own)
            attention = torch.softmax(asked[:, :RIVALS] / 2, 0)
            rivals = (attention[..., None] * own.reshape(len(own), RIVALS, -1)).sum(0).flatten()
            state = state + self._thin(torch.tanh(told + (own - rivals) * torch.tanh(asked[:, RIVALS:])))
        own = _normalised(state)
        summary = torch.cat([own.mean(0), own.std(0, correction=0)])
        return (
            self.last(own).reshape(2 * len(own), -1)[:count],
            link_logits[..., HEADS],
            self.song(summary)[0],
        )

    def _thin(self, rows: Tensor) -> Tensor:
        """Dropout of whole channels, since neighbouring frames would fill in for single values."""
        return rows * functional.dropout(torch.ones(rows.shape[1]), self.dropout, self.training)


class NoteNetwork(nn.Module):
    def __init__(self, cues: int, width: int) -> None:
        super().__init__()
        self.entry = nn.Linear(cues, width)
        self.layers = nn.ModuleList(nn.Linear(3 * width, width) for _ in note_network.DILATIONS)
        self.exit = nn.Linear(width, 2)

    def forward(self, cues: torch.Tensor) -> torch.Tensor:
        state = self.entry(cues)
        for layer, dilation in zip(self.layers, note_network.DILATIONS, strict=True):
            padded = functional.pad(state, (0, 0, dilation, dilation))
            taps = torch.cat((padded[:, : state.shape[1]], state, padded[:, 2 * dilation :]), 2)
            state = state + layer(taps).relu()
        return torch.as_tensor(self.exit(state))


def _normalised(rows: Tensor) -> Tensor:
    return functional.layer_norm(rows, rows.shape[1:])
