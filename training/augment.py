"""Makes plausible other versions of a labelled song: another arrangement, tempo and recording."""

import numpy as np

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.structure.repeats import TABLE_HOP_S
from corpus.billboard import Part, Song, resampled

Piece = tuple[Part, Floats]

_OPTIONAL = {"intro", "bridge", "solo", "interlude", "trans", "instrumental", "outro", "fadeout"}


def without_silence(song: Song) -> Song:
    return _assemble(_pieces(song))


def varied(song: Song, random: np.random.Generator) -> Song:
    rewrite = _unrepeated if random.random() < 0.04 else _rearrange
    song = _assemble(rewrite(_pieces(song), random))
    step = float(np.exp(random.uniform(-0.2, 0.2)))
    parts = [Part(part.start / step, part.end / step, part.name, part.letter) for part in song.parts]
    return Song(_rerecord(resampled(song.chroma, step), random), parts)


def _pieces(song: Song) -> list[Piece]:
    sounding = [index for index, part in enumerate(song.parts) if part.name != "silence"]
    return [
        (part, song.chroma[round(part.start / TABLE_HOP_S) : round(part.end / TABLE_HOP_S)])
        for part in song.parts[sounding[0] : sounding[-1] + 1]
    ]


def _assemble(pieces: list[Piece]) -> Song:
    edges = np.cumsum([0, *(len(rows) for _, rows in pieces)]) * TABLE_HOP_S
    parts = [Part(edges[i], edges[i + 1], part.name, part.letter) for i, (part, _) in enumerate(pieces)]
    return Song(np.vstack([rows for _, rows in pieces]), parts)


def _rearrange(pieces: list[Piece], random: np.random.Generator) -> list[Piece]:
    kept = [piece for piece in pieces if random.random() > (0.2 if piece[0].name in _OPTIONAL else 0.02)]
    if len(kept) < 4:
        return pieces
    choruses = [index for index, (part, _) in enumerate(kept) if part.name == "chorus"]
    verses_only = [piece for piece in kept if piece[0].name not in ("chorus", "pre-chorus")]
    if sum(part.name == "verse" for part, _ in verses_only) >= 3 and random.random() < 0.15:
        return verses_only  # songs with no chorus are few, so more are made
    if len(choruses) > 2 and random.random() < 0.25:  # a shorter edit: cut from one chorus to the next
        first = int(random.integers(len(choruses) - 1))
        kept = kept[: choruses[first]] + kept[choruses[first + 1] :]
    elif len(choruses) > 1 and random.random() < 0.12:  # the last chorus goes up a key
        step = int(random.integers(1, 3))
        for index in range(choruses[-1], len(kept)):
            part, rows = kept[index]
            kept[index] = part, np.roll(rows.reshape(-1, 2, 12), step, 2).reshape(-1, 24)
    return kept


def _unrepeated(pieces: list[Piece], random: np.random.Generator) -> list[Piece]:
    """Sound with no form, like speech or an improvisation, which the charts lack."""
    chroma = np.vstack([rows for _, rows in pieces])
    scraps = np.array_split(chroma, len(chroma) // int(random.integers(2, 30)))
    moved = [np.roll(scrap.reshape(-1, 2, 12), random.choice([0, 0, 5, 7]), 2) for scrap in scraps]
    kept = random.permutation(len(moved))[: int(len(moved) * random.uniform(0.3, 1))]
    return [(Part(0, 0, "other", "A"), np.vstack([moved[index] for index in kept]).reshape(-1, 24))]


def _rerecord(chroma: Floats, random: np.random.Generator) -> Floats:
    chroma = chroma ** random.uniform(0.7, 1.3)
    bass, treble = np.hsplit(chroma, 2)
    chroma = np.hstack((bass + random.uniform(0, 0.3) * treble, treble + random.uniform(0, 0.3) * bass))
    noise = moving_mean(random.standard_normal(chroma.shape, np.float32), 4)
    return (chroma + random.uniform(0, 1.2) * chroma.mean() * np.abs(noise)).astype(np.float32)
