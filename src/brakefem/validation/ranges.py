"""The 95 % ranges: against a closed form, and how many measured points they hold."""

from __future__ import annotations

from brakefem.postprocess.measured import compare
from brakefem.runs.assess import assess
from brakefem.runs.solve import own_measurements
from brakefem.validation.cases import example
from brakefem.validation.check import Check

TEXTBOOK_RISE = 474.54
"""In K, by Hasselgruber's formula. It is proportional to the mass."""
_RIG, _OPREA = "Bocîi 1997, table 5.4", "Oprea 1988, measured"
_UNBALANCED = "the record cannot balance its stated load"
MEASURED = {
    "disc-rig-stop": ("Rig stop, mean sensor", _RIG, ""),
    "powder-cup": ("Cup brake, torque", _OPREA, ""),
    "powder-solid": ("Solid brake, torque", _OPREA, ""),
    "powder-cup-slip": ("Cup brake, coil in slip", _OPREA, _UNBALANCED),
    "powder-solid-slip": ("Solid brake, coil in slip", _OPREA, _UNBALANCED),
}
"""The unfitted examples that hold measurements."""


def textbook() -> Check:
    outcome = assess(example("disc-textbook", {"uncertainty": {"defaults": False, "duty.mass": "10 %"}}))
    low, high = outcome.results["peak_rise"].range or (float("nan"),) * 2
    worst = max(low - 0.9 * TEXTBOOK_RISE, high - 1.1 * TEXTBOOK_RISE, key=abs)
    name, note = "Textbook disc with 10 % of mass: ends of the range", f"{low:.0f} to {high:.0f} K"
    return Check(name, "verified", "Hasselgruber's formula, 427.1 to 522.0 K", worst, 1.0, "K", note)


def coverage(name: str) -> Check:
    case, (what, against, remark) = example(name), MEASURED[name]
    sets = compare(case, own_measurements(case), assess(case))
    inside, points = (sum(one[word] for one in sets) for word in ("inside", "points"))
    note = "; ".join(filter(None, [f"{inside} of {points} lie inside", remark]))
    outside = 100 * (1 - inside / points)
    return Check(f"{what}: points outside their 95 % range", "predicted", against, outside, None, "%", note)


def checks() -> list[Check]:
    return [textbook(), *map(coverage, MEASURED)]
