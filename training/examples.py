"""Turns a labelled song into what the network is shown and what it should answer."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.structure.network import ROLES
from analysis.structure.repeats import FRAME_S, Repeats
from corpus.billboard import Part, Song

_ROLE_OF = {
    **{role: role for role in ROLES},
    **dict.fromkeys(("pre-intro", "fadein", "fade-in"), "intro"),
    **dict.fromkeys(("fadeout", "coda", "ending"), "outro"),
}
EDGE_WIDTH_S = 0.6


@dataclass(frozen=True)
class Example:
    frames: NDArray[np.float16]
    targets: NDArray[np.intp]
    links: NDArray[np.float16]
    phrase: float
    roles: NDArray[np.intp]  # shape (n,): an index into ROLES
    edges: NDArray[np.float32]  # shape (n, 3): a boundary, the start of a chorus, the end of one
    same_letter: NDArray[np.bool_]  # shape (steps, LINKS)
    has_chorus: float


def role_of(part: Part) -> int:
    return ROLES.index(_ROLE_OF.get(part.name, "other"))


def make_example(song: Song) -> Example:
    described = Repeats(song.chroma).describe(song.chroma[:, 12:])
    time_s = np.arange(len(described.frames)) * FRAME_S
    part_of = np.searchsorted([part.start for part in song.parts], time_s + FRAME_S / 2) - 1
    roles = np.array([role_of(part) for part in song.parts])
    letters = np.unique([part.letter.rstrip("'") for part in song.parts], return_inverse=True)[1][part_of]
    edges = np.zeros((len(time_s), 3), np.float32)
    for before, part in zip([None, *song.parts], song.parts, strict=False):
        left_chorus, in_chorus = bool(before and before.name == "chorus"), part.name == "chorus"
        kinds = [before is not None, in_chorus * (0.3 if left_chorus else 1), left_chorus and not in_chorus]
        bump = np.exp(-0.5 * ((time_s - part.start) / EDGE_WIDTH_S) ** 2)
        np.maximum(edges, np.outer(bump, kinds), out=edges, casting="unsafe")
    return Example(
        described.frames.astype(np.float16),
        described.targets,
        described.links.astype(np.float16),
        described.phrase,
        roles[part_of],
        edges,
        letters[described.targets] == letters[::2, None],
        float(any(part.name == "chorus" for part in song.parts)),
    )
