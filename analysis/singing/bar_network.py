"""Asks the bar networks in which metre a counted tune is, and where its bar lines fall."""

from collections.abc import Sequence

import numpy as np

from analysis.arrays import Floats
from analysis.dilated import DilatedNetwork
from analysis.singing.bar_features import BAR_ROWS, STEP, bar_features, output_for, outputs_along
from analysis.singing.rhythm_model import STYLES, Ticks
from analysis.singing.rhythm_search import Reading

_MOST_NOTES = 400  # more would cost time, and tell nothing new
_LEAST_CHANCE = -6.0  # logarithm


class BarListener:
    """For one tune, whose `notes` are rows of start, end and pitch."""

    def __init__(self, notes: Floats, networks: Sequence[DilatedNetwork]) -> None:
        self._notes, self._networks = notes, networks
        self._verdicts: dict[bytes, Floats] = {}  # many readings differ only in their bar lines

    def cues(self, reading: Reading, shifts: Ticks) -> Floats:
        """One row for each shift: the log chance of its bar lines, and of them or those half a bar off."""
        counted, metre = reading.counted[:_MOST_NOTES], STYLES[reading.style].metre
        ticks = reading.ticks[counted]
        verdict = self._verdict(ticks, counted)
        exact = verdict[[output_for(ticks[0] + shift, metre) for shift in shifts]]
        halves = (
            [("2/4", 0), ("4/4", 0), ("4/4", 24)] if BAR_ROWS[metre] % 8 == 0 else [(metre, 0), (metre, 18)]
        )
        either = np.logaddexp.reduce(
            [
                verdict[[output_for(ticks[0] + shift + half, each) for shift in shifts]]
                for each, half in halves
            ]
        )
        chances = np.maximum(np.column_stack((exact, either)), _LEAST_CHANCE)
        return np.hstack((chances, 3 * np.exp(chances), chances * np.log(len(ticks) / 50)))

    def _verdict(self, ticks: Ticks, counted: Ticks) -> Floats:
        """For each output that may be right in the first row, the mean log chance over all rows."""
        key = np.concatenate(([ticks[0] % STEP], np.diff(ticks), counted)).tobytes()
        if key not in self._verdicts:
            rows = bar_features(ticks, self._notes[counted])
            odds = np.mean([network(rows) for network in self._networks], axis=0)
            odds -= np.logaddexp.reduce(odds, axis=1, keepdims=True)
            self._verdicts[key] = np.take_along_axis(odds, outputs_along(len(odds)), 1).mean(axis=0)
        return self._verdicts[key]
