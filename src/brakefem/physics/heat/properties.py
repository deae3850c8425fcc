"""Enthalpy and Kirchhoff's potential: the integrals of ρc and of k over temperature."""

from collections.abc import Sequence

import numpy as np

from brakefem.physics.heat.problem import Solid


class Properties:
    """Both integrals from the initial temperature, exact for piecewise-linear c(T) and k(T).

    They are taken at a row of nodes, of which each of the `solids` in turn has so many as `counts` says.
    """

    def __init__(self, solids: Sequence[Solid], counts: Sequence[int], initial: float) -> None:
        curves = [curve for one in solids for curve in (one.specific_heat.scaled(one.density), one.conductivity)]
        knots = np.unique(np.concatenate([[initial], *(curve.x for curve in curves if not curve.is_constant)]))
        values, zeros = np.array([curve.at(knots) for curve in curves]), np.zeros((len(curves), 1))
        widths = np.diff(knots)
        sums = np.cumsum(np.hstack([zeros, (values[:, 1:] + values[:, :-1]) / 2 * widths]), axis=1)
        sums -= sums[:, knots == initial]
        self._knots, left = knots - initial, np.maximum(np.arange(-1, len(knots)), 0)
        parts = sums[:, left], values[:, left], np.hstack([zeros, np.diff(values) / widths / 2, zeros])
        # A column for each interval of each solid, with the flat ends: its start, integrals, values and half slopes.
        pairs = [np.hstack(np.split(part, len(solids))) for part in parts]
        self._intervals = np.vstack([np.tile(self._knots[left], len(solids)), *pairs])
        self._firsts = np.repeat(len(left) * np.arange(len(solids)), counts)

    def _around(self, rise: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        table = self._intervals.take(self._knots.searchsorted(rise) + self._firsts, axis=1)
        return table, rise - table[0]

    def integrals(self, rise: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
        """Two rows: H in J/m³, and Θ in W/m."""
        table, offset = self._around(rise)
        found: np.ndarray = np.multiply(table[5:], offset, out)
        found += table[3:5]
        found *= offset
        found += table[1:3]
        return found

    def slopes(self, rise: np.ndarray) -> np.ndarray:
        """Their derivatives, ρc and k."""
        table, offset = self._around(rise)
        return np.asarray(table[3:5] + table[5:] * (offset + offset))
