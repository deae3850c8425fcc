"""Enthalpy and Kirchhoff's potential: the integrals of ρc and of k over temperature."""

import numpy as np

from brakefem.physics.heat.problem import Solid


class Properties:
    """Both integrals from the initial temperature, exact for piecewise-linear c(T) and k(T)."""

    def __init__(self, solid: Solid, initial: float) -> None:
        curves = (solid.specific_heat.scaled(solid.density), solid.conductivity)
        self.constant = all(curve.is_constant for curve in curves)
        knots = np.unique(np.concatenate([[initial], *(curve.x for curve in curves if not curve.is_constant)]))
        values = np.array([curve.at(knots) for curve in curves])
        widths = np.diff(knots)
        sums = np.cumsum(np.c_[[0, 0], (values[:, 1:] + values[:, :-1]) / 2 * widths], axis=1)
        sums -= sums[:, knots == initial]
        self._knots = knots - initial
        # One column for each interval, the first and last being the flat ends: start, integrals, values, half slopes.
        left = np.r_[0, : len(knots)]
        half_slopes = np.c_[[0, 0], np.diff(values) / widths / 2, [0, 0]]
        self._table = np.vstack([self._knots[left], sums[:, left], values[:, left], half_slopes])
        self._fixed = values[:, :1]

    def integrals(self, rise: np.ndarray) -> np.ndarray:
        """Enthalpy in J/m³ and the potential in W/m, as two rows."""
        if self.constant:
            return self._fixed * rise
        table = self._table.take(self._knots.searchsorted(rise), axis=1)
        offset = rise - table[0]
        return np.asarray(table[1:3] + offset * (table[3:5] + offset * table[5:7]))

    def slopes(self, rise: np.ndarray) -> np.ndarray:
        """ρc and k, as two rows."""
        table = self._table.take(self._knots.searchsorted(rise), axis=1)
        return np.asarray(table[3:5] + 2 * (rise - table[0]) * table[5:7])
