"""The default method: learned networks read how the song repeats itself, and its bars place the result."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from analysis.arrays import Floats
from analysis.smoothing import moving_mean
from analysis.span import Span
from analysis.structure.decoding import Weights
from analysis.structure.form import Form, find_form
from analysis.structure.measurements import Measurements
from analysis.structure.model import Model, chart_model, shipped_model
from analysis.structure.network import CHORUS, sigmoid
from analysis.structure.pickup import pickup_start
from analysis.structure.placing import Grid, find_grid
from analysis.structure.reading import Views, read
from analysis.structure.records.voice_profile import voice_profile
from analysis.structure.repeats import FRAME_S, ROWS_A_FRAME, TABLE_HOP_S, overview_matrix
from analysis.structure.roles import name_roles
from analysis.structure.silences import find_pieces, joined_across_silences
from analysis.structure.similarity import unit
from analysis.structure.spectra import Spectra, origin_of
from analysis.structure.types import (
    EVIDENCE_FRAMES,
    LABEL_OF,
    SILENT,
    Evidence,
    Role,
    Section,
    Structure,
    group_name,
)

VERSION = 2  # of the code; the weights have their own

_FOR_SOUND = Weights(chorus_bias=-0.4)  # the cues would otherwise carry a chorus on into a loud solo
_FOR_RECORDS = Weights(
    role=0.16,
    chorus_bias=-0.5,
    cut=1.1,
    chorus_start=1.0,
    chorus_end=1.0,
    edge_bias=0.3,
    loudness=1.5,
    near_tie=1.25,
)
_SHORTEST_SONG_S = 25.0
_SHORTEST_PULSE_S = 8.0
_SHORTEST_SECTION_S = 1.0
_CLIMAX_OF_A_DRONE_S = 30.0
_STEADY_PITCH, _STEADY_DB = 0.012, 0.5  # variation, after averaging over 3 s

_INSTEAD = "Next Chorus goes to its most telling passage instead."
_TOO_SHORT = "This recording is too short to have a chorus."
_UNCHANGING = "This recording hardly changes, so it has no chorus."
_NO_CHORUS = f"No section of this piece stands out and comes back as a chorus does. {_INSTEAD}"


@dataclass(frozen=True)
class _Heard:
    """What places a boundary exactly, and a chroma table lacks."""

    grid: Grid
    voice_db: Floats
    singing: Floats | None  # logits, for each row; None without the weights that learned from records

    def start_of(self, time_s: float, *, may_have_pickup: bool) -> float:
        downbeat_s = self.grid.downbeat_near(time_s)
        if not may_have_pickup:
            return downbeat_s
        return pickup_start(self.voice_db, self.singing, downbeat_s, self.grid.bar_before(downbeat_s))


def find_structure(spectra: Spectra, audible: Span, model: Model | None = None) -> Structure:
    """The sections cover `audible` exactly. The music on each side of a long silence is analysed alone."""
    model = model or shipped_model()
    pieces = [_piece(spectra.within(span), span, model) for span in find_pieces(spectra, audible)]
    return joined_across_silences(pieces, audible)


def _piece(spectra: Spectra, span: Span, model: Model) -> Structure:
    if not (reason := _why_formless(spectra, span)):
        return find_structure_in(Measurements.of(spectra), span, model)
    if span.length < _SHORTEST_PULSE_S:
        return _formless(span, reason)
    no_cuts = np.full(1, -np.inf, np.float32)  # a loop or a jingle has no form, but it has a tempo
    return _on_grid(
        _formless(span, reason), find_grid(Measurements.of(spectra), no_cuts, model.records), span
    )


def _on_grid(structure: Structure, grid: Grid, span: Span) -> Structure:
    return replace(structure, bars=tuple((origin_of(span) + grid.bars).tolist()), tempo=grid.tempo)


def find_structure_in(measured: Measurements, span: Span, model: Model | None = None) -> Structure:
    """For one piece of music, which lies at `span` in its recording."""
    model = model or shipped_model()
    reading = read(Views.of(measured), model)
    form = find_form(reading, model.priors, _FOR_RECORDS if model.records else _FOR_SOUND)
    grid = find_grid(measured, reading.edges[:, 0], model.records)
    singing = model.records.voice(voice_profile(measured))[:, 0] if model.records else None
    roles = name_roles(form, measured, singing)
    structure = _structure_of(form, roles, span, origin_of(span), _Heard(grid, measured.voice, singing))
    return _on_grid(structure, grid, span)


def find_structure_in_table(chroma: Floats, model: Model | None = None) -> tuple[Structure, Span | None]:
    """For a table of bass and treble chroma, with no sound to take cues or bars from. Also gives its span."""
    model = model or chart_model()
    sounding = np.flatnonzero(chroma.any(1))
    if not len(sounding):
        return SILENT, None
    chroma = chroma[sounding[0] : sounding[-1] + 1]
    audible = Span(float(sounding[0] * TABLE_HOP_S), float((sounding[-1] + 1) * TABLE_HOP_S))
    if audible.length < _SHORTEST_SONG_S:
        return _formless(audible, _TOO_SHORT), audible
    form = find_form(read(Views(chroma, chroma[:, 12:], None), model), model.priors, Weights())
    return _structure_of(form, name_roles(form, None, None), audible, audible.start, None), audible


def explain(spectra: Spectra, audible: Span, boundaries: tuple[float, ...]) -> Evidence | None:
    """None for a recording that the networks are not asked about."""
    spans = [span for span in find_pieces(spectra, audible) if not _why_formless(spectra.within(span), span)]
    if not spans:
        return None
    chroma = np.zeros((len(spectra.within(audible).pitch) + ROWS_A_FRAME, 24), np.float32)
    novelty, chorus = np.zeros((2, len(chroma) // ROWS_A_FRAME), np.float32)
    for span in spans:
        views = Views.of(Measurements.of(spectra.within(span)))
        reading, first = read(views, shipped_model()), int((span.start - audible.start) / FRAME_S)
        frames = slice(first, first + len(reading.roles))
        novelty[frames], chorus[frames] = sigmoid(reading.edges[:, 0]), np.exp(reading.roles[:, CHORUS])
        chroma[ROWS_A_FRAME * first :][: len(views.chroma)] = views.chroma
    matrix = overview_matrix(chroma[:-ROWS_A_FRAME], EVIDENCE_FRAMES)
    return Evidence(audible, matrix, novelty[:-1], boundaries, chorus[:-1])


def _formless(audible: Span, reason: str) -> Structure:
    climax = Span(audible.start, min(audible.end, audible.start + _CLIMAX_OF_A_DRONE_S))
    return Structure((Section(audible.start, audible.end, "other", group_name(0)),), climax, note=reason)


def _why_formless(spectra: Spectra, audible: Span) -> str:
    """The networks see only relative change, so they would find sections in a drone or a hiss."""
    if audible.length < _SHORTEST_SONG_S:
        return _TOO_SHORT
    inner = slice(len(spectra.pitch) // 20, -len(spectra.pitch) // 20)  # leaves out any fades
    pitch = spectra.pitch[inner]
    blocks = pitch[: len(pitch) // 32 * 32].reshape(-1, 32, pitch.shape[1]).mean(1)
    decibels = 20 * np.log10(moving_mean(pitch.mean(1), 32) + 1e-12)
    return _UNCHANGING if unit(blocks).var(0).sum() < _STEADY_PITCH and decibels.std() < _STEADY_DB else ""


def _structure_of(
    form: Form, roles: list[Role], audible: Span, origin_s: float, heard: _Heard | None
) -> Structure:
    edges = [audible.start]
    for stretch, (before, role) in zip(form.stretches[1:], pairwise(roles), strict=True):
        time_s = stretch.first * FRAME_S
        if heard:
            time_s = heard.start_of(time_s, may_have_pickup=role == "chorus" and LABEL_OF[before] != "chorus")
        room_s = audible.end - _SHORTEST_SECTION_S * (len(form.stretches) - len(edges))
        edges.append(min(max(origin_s + time_s, edges[-1] + _SHORTEST_SECTION_S), room_s))
    sections = tuple(
        Section(start, end, LABEL_OF[role], group_name(group), doubtful, role=role)
        for (start, end), role, group, doubtful in zip(
            pairwise([*edges, audible.end]), roles, form.groups, form.doubtful, strict=True
        )
    )
    climax = Span(sections[form.climax[0]].start, sections[form.climax[1]].end)
    has_chorus = any(section.label == "chorus" for section in sections)
    return Structure(sections, climax, note="" if has_chorus else _NO_CHORUS)
