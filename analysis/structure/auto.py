"""The default method: learned networks read how the song repeats itself, and its bars place the result."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from analysis.arrays import Floats
from analysis.structure.chroma import chroma_of, note_strengths
from analysis.structure.decoding import Weights
from analysis.structure.form import Form, find_form
from analysis.structure.model import Model, shipped_model
from analysis.structure.network import CHORUS, ROLES, sigmoid
from analysis.structure.placing import Grid, find_grid
from analysis.structure.reading import Views, read
from analysis.structure.repeats import FRAME_S, TABLE_HOP_S, overview_matrix
from analysis.structure.similarity import moving_mean, unit
from analysis.structure.spectra import PITCH_HOP_S, Spectra
from analysis.structure.types import (
    EVIDENCE_FRAMES,
    SILENT,
    Evidence,
    Label,
    Section,
    Span,
    Structure,
    group_name,
)

VERSION = 1  # of the code; the weights have their own

_LABELS: dict[str, Label] = {
    "intro": "intro",
    "verse": "verse",
    "pre-chorus": "verse",
    "chorus": "chorus",
    "bridge": "bridge",
    "outro": "outro",
    "other": "other",
}
_FOR_SOUND = Weights(chorus_bias=-0.4)  # the cues would otherwise carry a chorus on into a loud solo
_MELODY_NOTES = slice(25, None)  # from F3 up
_SHORTEST_SONG_S = 25.0
_SHORTEST_SECTION_S = 1.0
_CLIMAX_OF_A_DRONE_S = 30.0
_STEADY_PITCH, _STEADY_DB = 0.012, 0.5  # variation, after averaging over 3 s

_INSTEAD = "Next Chorus goes to its most telling passage instead."
_TOO_SHORT = "This recording is too short to have a chorus."
_UNCHANGING = "This recording hardly changes, so it has no chorus."
_NO_CHORUS = f"No section of this piece stands out and comes back as a chorus does. {_INSTEAD}"


def find_structure(spectra: Spectra, sound: Span, model: Model | None = None) -> Structure:
    """The sections cover `sound` exactly."""
    spectra = spectra.within(sound)
    if reason := _why_formless(spectra, sound):
        return _formless(sound, reason)
    model = model or shipped_model()
    views = views_of(spectra)
    reading = read(views, model)
    grid = find_grid(spectra, views.chroma, reading.edges[:, 0])
    origin_s = round(sound.start / PITCH_HOP_S) * PITCH_HOP_S
    structure = _structure_of(find_form(reading, model.priors, _FOR_SOUND), sound, origin_s, grid)
    return replace(structure, bars=tuple((origin_s + grid.bars).tolist()))


def find_structure_in_table(chroma: Floats, model: Model | None = None) -> tuple[Structure, Span | None]:
    """For a table of bass and treble chroma, with no sound to take cues or bars from. Also gives its span."""
    model = model or shipped_model()
    sounding = np.flatnonzero(chroma.any(1))
    if not len(sounding):
        return SILENT, None
    chroma = chroma[sounding[0] : sounding[-1] + 1]
    sound = Span(float(sounding[0] * TABLE_HOP_S), float((sounding[-1] + 1) * TABLE_HOP_S))
    if sound.length < _SHORTEST_SONG_S:
        return _formless(sound, _TOO_SHORT), sound
    form = find_form(read(Views(chroma, chroma[:, 12:], None), model), model.priors, Weights())
    return _structure_of(form, sound, sound.start, None), sound


def explain(spectra: Spectra, sound: Span, boundaries: tuple[float, ...]) -> Evidence | None:
    """None for a recording that the networks are not asked about."""
    spectra = spectra.within(sound)
    if _why_formless(spectra, sound):
        return None
    views = views_of(spectra)
    reading = read(views, shipped_model())
    matrix = overview_matrix(views.chroma, EVIDENCE_FRAMES)
    return Evidence(sound, matrix, sigmoid(reading.edges[:, 0]), boundaries, np.exp(reading.roles[:, CHORUS]))


def views_of(spectra: Spectra) -> Views:
    notes = note_strengths(spectra.pitch)
    return Views(chroma_of(notes), notes[:, _MELODY_NOTES], spectra.bands)


def _formless(sound: Span, reason: str) -> Structure:
    climax = Span(sound.start, min(sound.end, sound.start + _CLIMAX_OF_A_DRONE_S))
    return Structure((Section(sound.start, sound.end, "other", group_name(0)),), climax, note=reason)


def _why_formless(spectra: Spectra, sound: Span) -> str:
    """The networks see only relative change, so they would find sections in a drone or a hiss."""
    if sound.length < _SHORTEST_SONG_S:
        return _TOO_SHORT
    inner = slice(len(spectra.pitch) // 20, -len(spectra.pitch) // 20)  # leaves out any fades
    pitch = spectra.pitch[inner]
    blocks = pitch[: len(pitch) // 32 * 32].reshape(-1, 32, pitch.shape[1]).mean(1)
    decibels = 20 * np.log10(moving_mean(pitch.mean(1), 32) + 1e-12)
    return _UNCHANGING if unit(blocks).var(0).sum() < _STEADY_PITCH and decibels.std() < _STEADY_DB else ""


def _structure_of(form: Form, sound: Span, origin_s: float, grid: Grid | None) -> Structure:
    edges = [sound.start]
    for before, stretch in pairwise(form.stretches):
        time_s = stretch.first * FRAME_S
        starts_chorus = stretch.role == CHORUS and before.role != CHORUS
        placed_s = origin_s + (grid.place(time_s, starts_chorus=starts_chorus) if grid else time_s)
        room_s = sound.end - _SHORTEST_SECTION_S * (len(form.stretches) - len(edges))
        edges.append(min(max(placed_s, edges[-1] + _SHORTEST_SECTION_S), room_s))
    sections = tuple(
        Section(start, end, _LABELS[ROLES[stretch.role]], group_name(group), doubtful)
        for (start, end), stretch, group, doubtful in zip(
            pairwise([*edges, sound.end]), form.stretches, form.groups, form.doubtful, strict=True
        )
    )
    climax = Span(sections[form.climax[0]].start, sections[form.climax[1]].end)
    has_chorus = any(section.label == "chorus" for section in sections)
    return Structure(sections, climax, note="" if has_chorus else _NO_CHORUS)
