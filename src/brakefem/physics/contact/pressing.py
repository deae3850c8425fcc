"""The pressure at the stations at one instant, by an active-set search for those that touch.

Where they touch,  local·p + C·(A·p) = interference + M·a.  The modes M are the holder's movements. Their
amounts a follow from as many conditions: the torque, one force on both faces, and no moment about a pivot.
"""

from __future__ import annotations

import numpy as np

from brakefem.errors import SolveError
from brakefem.physics.contact.stations import Stations

QUICK_TRIES = 8
"""With every wrong station changed at once. That nearly always ends in two or three, but it can go round in circles."""
PIVOT_SPRING = 1e-10
"""Of the lining's own stiffness against tilting. It sets the tilt where only the station at the pivot touches."""
ROUNDING = 1e-9
"""Of the largest pressure, and of the largest compliance. A station that is wrong by less is not changed."""


class Pressing:
    """`covered` are the lining's areas at the stations, and `compliance` is C, or None for a bed."""

    def __init__(
        self, stations: Stations, covered: np.ndarray, compliance: np.ndarray | None, pivot: float | None
    ) -> None:
        self._areas, self._covered, self._compliance = stations.areas, covered, compliance
        faces = np.zeros((len(stations.faces), len(covered)))
        for mask, face in zip(faces, stations.faces, strict=True):
            mask[face] = 1
        tilts = faces[:0] if pivot is None else faces * (stations.places - pivot)
        self._modes, self._faces = np.vstack([faces, tilts]).T, len(faces)
        self._conditions = np.vstack([faces[0], faces[0] - faces[1:], tilts]) * covered
        # Any pressure that meets the conditions will do as a start: even on each side of the pivot.
        self._last = (covered > 0).astype(float)
        for arms in tilts:
            self._last[arms > 0] *= (covered @ np.maximum(-arms, 0)) / (covered @ np.maximum(arms, 0))
        self._last /= (faces @ (covered * self._last)) @ faces

    def solve(self, interference: np.ndarray, local: np.ndarray, arms: np.ndarray, torque: float) -> np.ndarray:
        """`interference` is the bulge less the wear, `local` the compliance of each station alone, and `arms` f·r."""
        self._conditions[0] = arms * self._covered
        touching = self._last > 0
        for _ in range(QUICK_TRIES):
            pressure, closing = self._on(touching, interference, local, torque)
            pulling = pressure < -ROUNDING * pressure.max()
            if not (pulling.any() or closing.any()):
                self._last = np.maximum(pressure, 0)
                return self._last
            touching = (touching & ~pulling) | closing
            if not (touching @ self._modes[:, : self._faces]).all():
                break
        return self._lawson_hanson(interference, local, torque)

    def _lawson_hanson(self, interference: np.ndarray, local: np.ndarray, torque: float) -> np.ndarray:
        """Lawson and Hanson's way: from a pressure that meets the conditions, go only as far as none turns negative."""
        now = self._last * torque / (self._conditions[0] @ self._last)
        touching = now > 0
        for _ in range(10 * len(now)):
            pressure, closing = self._on(touching, interference, local, torque)
            if len(pulling := np.flatnonzero(pressure < -ROUNDING * pressure.max())):
                reach = now[pulling] / (now[pulling] - pressure[pulling])
                now = np.maximum(now + reach.min() * (pressure - now), 0)
                touching[pulling[reach.argmin()]] = False
                continue
            now, touching = np.maximum(pressure, 0), touching | closing
            if not closing.any():
                self._last = now
                return now
        raise SolveError("No contact pressure was found. Check the lining's stiffness, modulus and pivot.")

    def _on(
        self, touching: np.ndarray, interference: np.ndarray, local: np.ndarray, torque: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The pressure if just these stations touch, and which of the others would then pass through the rotor."""
        at, count = np.flatnonzero(touching), self._modes.shape[1]
        shapes = np.column_stack([interference[at], self._modes[at]])
        if self._compliance is None:
            pressures, own = shapes / local[at, None], local
        else:
            own = local + self._compliance.diagonal() * self._areas
            matrix = self._compliance[at][:, at] * self._areas[at]
            matrix.flat[:: len(at) + 1] = own[at]
            pressures = np.linalg.solve(matrix, shapes)
        met = self._conditions[:, at] @ pressures
        for tilt in range(self._faces, count):
            met[tilt, 1 + tilt] += PIVOT_SPRING * (self._conditions[tilt] @ (self._modes[:, tilt] / own))
        met[0, 0] -= torque
        amounts, pressure = np.linalg.solve(met[:, 1:], -met[:, 0]), np.zeros(len(interference))
        pressure[at] = pressures[:, 0] + pressures[:, 1:] @ amounts
        deflection = local * pressure if self._compliance is None else self._compliance @ (self._areas * pressure)
        overlap = interference + self._modes @ amounts - deflection
        return pressure, ~touching & (self._covered > 0) & (overlap > ROUNDING * np.abs(deflection).max())
