"""Model-labelled facts that the records' own labels do not give. Keys are parts of file names."""

from dataclasses import replace

import numpy as np

from analysis.structure.bars import find_downbeats
from analysis.structure.beats import track_beats
from analysis.structure.spectra import BAND_HOP_S
from corpus.records import Record

# The charted records are nearly all fast. These sung ones, mostly ballads, show the other side: about their
# tempo, which says only whether the hand-made tracker has doubled it.
_ROUGH_BPM = {
    **{"shi-nian": 62, "yi-wan-ge": 68, "wu-hui-zhe": 68, "tong-hua": 68, "jiu-zhang-ji": 72, "shei-ban": 72},
    **{"cao-cao": 72, "gang-hao": 76, "tian-shi": 76, "shan-you": 76, "shuo-hao": 76, "k-ge-zhi": 78},
    **{"lian-ren": 81, "guan-shan": 83, "shi-jian": 86, "guang-nian": 88, "closer": 95, "ye-kong": 108},
    **{"tian-tian": 117, "lose-control": 117, "sold-out": 117, "sugar": 120},
}
_INSTRUMENTAL = (
    *(
        "senbonzakura",
        "megalovania",
        "babaroque",
        "illuminati",
        "sewing-machine",
        "battle-sirens",
        "true-hero",
    ),
    *("doki-doki", "tower-of-heaven", "gym-leader", "january-rain", "beat-saber", "theme-duel", "snk-sound"),
)
_PERHAPS_SUNG = (
    "last-queen",
    "pink-koeks",
    "mopemope",
    "apocalypse-in",
    "cute-thing",
    "maffalda",
    "universal-dance",
)


def is_sung(record: Record) -> bool | None:
    """Whether its choruses are; None where that is not known."""
    if any(part in record.name for part in _PERHAPS_SUNG):
        return None
    return not any(part in record.name for part in _INSTRUMENTAL)


def with_guessed_beats(record: Record) -> Record:
    """The hand-made tracker's beats and bars, at the right tempo; unchanged where that is not known."""
    rough_bpm = next((bpm for part, bpm in _ROUGH_BPM.items() if part in record.name), None)
    if len(record.beats) or not rough_bpm:
        return record
    measured = record.measured

    def places_of(beats: np.ndarray) -> np.ndarray:
        """From 0; negative before the first downbeat."""
        firsts = np.searchsorted(
            beats, find_downbeats(beats, measured.rises, measured.chroma, np.zeros(len(beats)))
        )
        index = np.arange(len(beats))
        return index - firsts[np.maximum(0, np.searchsorted(firsts, index, "right") - 1)]

    beats = track_beats(measured.rises)
    if 60 / (np.median(np.diff(beats)) * BAND_HOP_S) > 1.5 * rough_bpm:
        beats = beats[places_of(beats) % 2 == 0]
    places = places_of(beats)
    return replace(record, beats=np.column_stack((beats * BAND_HOP_S, places + 1))[places >= 0])
