"""Gives each section its finer name, from the networks' kind, its neighbours, its level and its singing."""

from itertools import pairwise
from typing import cast

import numpy as np

from analysis.arrays import Floats
from analysis.structure.decoding import Stretch
from analysis.structure.form import Form
from analysis.structure.measurements import BAND_ROWS, Measurements
from analysis.structure.network import CHORUS, ROLES
from analysis.structure.pickup import SUNG
from analysis.structure.repeats import FRAME_S, ROWS_A_FRAME
from analysis.structure.spectra import BAND_HZ
from analysis.structure.types import Role

_LONGEST_LEAD_IN = round(25 / FRAME_S)  # frames, of a pre-chorus or a build-up
_AROUND_A_DROP = round(3 / FRAME_S)
_DROP_GAIN = 2.5  # the bass grows by this many times more than the rest does
_DROP_BASS_SHARE = 1 / 3  # of the power: a pop band, a piano or an orchestra has less
_BASS_HZ = 110
_BREAK_DB = -6.0  # beside the song's usual level
_SURELY_UNSUNG = -1.5  # a mean logit of the voice network


def name_roles(form: Form, measured: Measurements | None, singing: Floats | None) -> list[Role]:
    """singing: for each row of `measured`, the logit that someone sings."""
    stretches = form.stretches
    roles = [cast("Role", ROLES[each.role]) for each in stretches]
    if "chorus" not in roles:  # the finer names are those of a song's parts
        return ["verse" if role == "pre-chorus" else role for role in roles]
    sung = None if singing is None else np.array([_within(singing, each).mean() for each in stretches])
    drops = set() if measured is None or sung is None else _drop_groups(form, measured, sung)
    is_song = sung is not None and sung[np.equal(roles, "chorus")].mean() > SUNG
    before_chorus = [each.role == CHORUS for each in stretches[1:]] + [False]
    elsewhere = {group for group, leads in zip(form.groups, before_chorus, strict=True) if not leads}
    for index, (stretch, group) in enumerate(zip(stretches, form.groups, strict=True)):
        role, before = roles[index], roles[index - 1] if index else None
        leads_in = before_chorus[index] and index > 0 and stretch.end - stretch.first <= _LONGEST_LEAD_IN
        if role == "chorus":
            roles[index] = "drop" if group in drops else role
        elif leads_in and role != "bridge" and form.groups[index + 1] in drops:
            roles[index] = "build-up"
        elif leads_in and role == before == "verse" and group not in elsewhere:
            roles[index] = "pre-chorus"
        elif role == "other" and measured is not None and _level_db(measured, stretch) < _BREAK_DB:
            roles[index] = "break"
        elif sung is not None and is_song and sung[index] < _unsung_below(role):
            roles[index] = "instrumental"
        elif role == "other":
            is_sung = sung is not None and sung[index] > SUNG
            roles[index] = "post-chorus" if is_sung and before == "chorus" else "interlude"
    return roles


def _unsung_below(role: Role) -> float:
    """It takes more to overrule the networks' name for a section than to supply one."""
    return {"other": 0.0, "verse": _SURELY_UNSUNG, "bridge": _SURELY_UNSUNG}.get(role, -np.inf)


def _within(rows: Floats, stretch: Stretch, rows_a_frame: int = ROWS_A_FRAME) -> Floats:
    return rows[rows_a_frame * stretch.first : rows_a_frame * stretch.end]


def _level_db(measured: Measurements, stretch: Stretch) -> float:
    level = _within(measured.bands, stretch, BAND_ROWS * ROWS_A_FRAME).mean()
    return float(10 * np.log10(level / measured.bands.mean() + 1e-9))


def _drop_groups(form: Form, measured: Measurements, sung: Floats) -> set[int]:
    """The groups of unsung choruses that begin with a heavy bass coming in, or go on from one that does."""
    is_bass, rows_a_frame = BAND_HZ < _BASS_HZ, BAND_ROWS * ROWS_A_FRAME

    def bass_comes_in(frame: int) -> bool:
        first, reach = rows_a_frame * frame, rows_a_frame * _AROUND_A_DROP
        before, after = (
            measured.bands[rows].mean(0)
            for rows in (slice(max(0, first - reach), first), slice(first, first + reach))
        )
        bass_gain = after[is_bass].sum() / (before[is_bass].sum() + 1e-20)
        other_gain = after[~is_bass].sum() / (before[~is_bass].sum() + 1e-20)
        is_heavy = after[is_bass].sum() > _DROP_BASS_SHARE * after.sum()
        return bool(is_heavy and bass_gain > _DROP_GAIN * max(1, other_gain))

    drops: set[int] = set()
    for (_, before), (stretch, group) in pairwise(zip(form.stretches, form.groups, strict=True)):
        is_unsung_chorus = stretch.role == CHORUS and sung[np.equal(form.groups, group)].mean() < SUNG
        if is_unsung_chorus and (before in drops or bass_comes_in(stretch.first)):
            drops.add(group)
    return drops
