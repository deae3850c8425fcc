"""Enthalpy and Kirchhoff's potential: the integrals of ρc and of k over temperature."""

import numpy as np

from brakefem.physics.heat.problem import Solid


class Properties:
    """Both integrals from the initial temperature, exact for piecewise-linear c(T) and k(T)."""

    def __init__(self, solid: Solid, initial: float) -> None:
        curves = (solid.specific_heat.scaled(solid.density), solid.conductivity)
        knots = np.unique(np.concatenate([[initial], *(curve.x for curve in curves if not curve.is_constant)]))
        values = np.array([curve.at(knots) for curve in curves])
        widths = np.diff(knots)
        sums = np.cumsum(np.c_[[0, 0], (values[:, 1:] + values[:, :-1]) / 2 * widths], axis=1)
        sums -= sums[:, knots == initial]
        self._knots, self._values = knots - initial, values
        # One column for each interval, the first and last being the flat ends: start, integrals, values, half slopes.
        left = np.r_[0, : len(knots)]
        half_slopes = np.c_[[0, 0], np.diff(values) / widths / 2, [0, 0]]
        self._intervals = np.vstack([self._knots[left], sums[:, left], values[:, left], half_slopes])

    def integrals(self, rise: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
        """Two rows: H in J/m³, and Θ in W/m."""
        table = self._intervals.take(self._knots.searchsorted(rise), axis=1)
        offset = rise - table[0]
        found: np.ndarray = np.multiply(table[5:], offset, out)
        found += table[3:5]
        found *= offset
        found += table[1:3]
        return found

    def slopes(self, rise: np.ndarray) -> list[np.ndarray]:
        """Their derivatives, ρc and k."""
        return [np.interp(rise, self._knots, values) for values in self._values]
