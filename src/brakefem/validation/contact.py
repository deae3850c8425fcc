"""Solved contact against closed forms, against answers that were computed apart from this code, and on the rig."""

from __future__ import annotations

from typing import Any

import numpy as np

from brakefem.inputs.tables.table import read_table
from brakefem.postprocess.outcome import Outcome
from brakefem.runs.calibration.trials import solve_trials, trials_of
from brakefem.runs.solve import solve_case
from brakefem.validation.burton import solved_growth
from brakefem.validation.cases import DATA, example
from brakefem.validation.check import Check

ONSETS = {0.1: 1.196, 0.25: 1.6578, 0.5: 3.7321}
"""For some W, the v at which the roots of z·(z² − 1) + 2v·(W·z − z + 1) begin to grow."""


def checks() -> list[Check]:
    return [*references(), *instability(), *running_in(), *limits(), *rig()]


def _verified(name: str, against: str, share: float, limit: float, note: str = "") -> Check:
    return Check(f"contact: {name}", "verified", against, 100 * float(share), limit, "%", note)


def _disc(overrides: dict[str, Any]) -> Outcome:
    return solve_case(example("disc-bands-reference", overrides))


def references() -> list[Check]:
    found = []
    for holder, overrides in (("guided", {}), ("pivoted", {"pad.pivot": "250 mm"})):
        outcome, table = _disc(overrides), read_table(DATA / "reference" / f"reference-bands-{holder}.csv")
        rows = outcome.table["time [s]"].searchsorted(table.numbers("time", "s"))

        def gap(name: str, unit: str) -> float:
            return float(np.abs(outcome.table[f"{name} [{unit}]"][rows] - table.numbers(name, unit)).max())  # noqa: B023

        probes = [name for name in outcome.probes if name not in ("probes_mean", "probes_max")]
        heat = max(gap(name, "degC") for name in [*probes, "disc_max"]) / outcome.results["peak_rise"].value
        found.append(_verified(f"{holder} pad, temperatures", "another FEM code", heat, 1, "of the peak rise"))
        for name, unit in (("largest pressure", "MPa"), ("largest wear", "mm")):
            share = gap(name, unit) / table.numbers(name, unit).max()
            found.append(_verified(f"{holder} pad, {name}", "another FEM code", share, 1))
    return found


def instability() -> list[Check]:
    growth = solved_growth(2.0, 0.0, 3.5) / 1.43845 - 1
    found = [_verified("growth of a band at twice the critical speed", "Burton's closed form", growth, 2)]
    for wear, exact in ONSETS.items():
        speeds = exact * np.array([0.95, 1.05])
        slow, fast = (solved_growth(float(speed), wear, 8.0) for speed in speeds)
        onset = speeds[0] + np.ptp(speeds) * slow / (slow - fast)
        found.append(_verified(f"onset of bands with wear, W = {wear}", "the closed form", onset / exact - 1, 2))
    return found


def running_in() -> list[Check]:
    """A disc that does not expand, and so heavy a vehicle that a steady force does not slow it in the time."""
    settling = 1 / (20e9 * 0.2e-12 * 0.35 * (160 / 3.6 / 0.46) * 0.2475)
    duty = {"kind": "slow", "speed": "160 km/h", "end_speed": "159.9 km/h", "force": "2 kN", "friction": 0.35}
    found = []
    for when, exact in ((1, (1.2224, 0.8449)), (12, (1.4143, 0.7734))):
        mass = when * settling * 2 * 2e3 * 0.35 * 0.2546 / 0.46 / (0.1 / 3.6)
        keys = {"duty": duty | {"mass": f"{mass} kg", "wheel_diameter": "920 mm"}, "output.times": []}
        outcome = _disc(keys | {"materials.metal.expansion": "0 1/K"})
        pressures = next(chart for chart in outcome.charts if chart.title.startswith("Pressure")).series[0]
        assert pressures.z is not None
        ends = [np.interp(when * settling, pressures.x, column) for column in pressures.z.T[[0, -1]]]
        worst = np.abs(np.array(ends) / (2e-3 / 0.04) / exact - 1).max()
        name = f"running in, after {when} time constant{'s' * (when > 1)}"
        found.append(_verified(name, "the closed form", worst, 2, "the pressures at both edges"))
    return found


def limits() -> list[Check]:
    even, soft = _disc({"pad.pressure": "uniform"}), _disc({"pad.stiffness": "0.01 GPa/m"})
    gap = soft.results["peak_rise"].value / even.results["peak_rise"].value - 1
    by_force = _disc({"duty.duration": None, "duty.force": "19 kN", "duty.friction": 0.35, "output.times": []})
    force = np.abs(by_force.table["lining force [kN]"] / 19 - 1).max()
    return [
        _verified("a very soft pad", "an even pressure", gap, 0.3, "the peak rise"),
        _verified("the force in a stop by force", "the given force", force, 1, "the worst row"),
        _verified("the torque in that stop", "the motion's", by_force.checks["torque_balance"], 0.1, "the worst row"),
        _verified("the energy in that stop", "the heat put in", by_force.checks["energy_balance"], 0.01),
    ]


def rig() -> list[Check]:
    found = []
    for curve, name in zip(
        solve_trials(trials_of(example("disc-rig-bands")), {}), ("hottest", "coldest", "mean"), strict=True
    ):
        note = f"RMS, with four keys fitted; it peaks at {(curve.measured + curve.gaps).max():.0f} °C against "
        note += f"{curve.measured.max():.0f} °C"
        rms, title = float(np.sqrt(np.mean(curve.gaps**2))), f"Rig stop with hot bands: the {name} of six sensors"
        found.append(Check(title, "calibrated", "Bocîi 1997, table 5.4", rms, None, "K", note))
    return found
