""" "Applies" keeps its promise beside FEM, and is denied where a formula leaves out what decides the result."""

import math

import numpy as np
import pytest
from support import solved

from benchmarks.formulas import trial
from brakefem.brakes.friction.cooled import slices
from brakefem.inputs.drawings.outline import Outline
from brakefem.postprocess.omissions import PROMISE, Omission, judged
from brakefem.runs.inspect import formulas
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import even_example

QUICK = {"solver.estimate": False, "solver.tolerance": "1 %"}
IRON_DRAG = {"shoe.material": "iron-shoe", "shoe.share": "overlap", "rail": None, "wheel.web": "s-shaped"}
IRON_DRAG |= {"duty": {"kind": "drag", "speed": "60 km/h", "power": "50 kW", "duration": "45 min"}}


def applying(rows):
    assert all(abs(one.formula / one.fem - 1) <= PROMISE for one in rows if one.applies and one.fem), rows
    return {(one.method, one.quantity) for one in rows if one.applies}


def test_omissions_are_not_set_against_each_other():
    assert judged("m", "q", "K", 1, [Omission("a", 0.04), Omission("b", -0.04)]).applies
    assert not judged("m", "q", "K", 1, [Omission("a", 0.03), Omission("b", 0.03)]).applies
    both = judged("m", "q", "K", 1, [Omission("a", 0.2), Omission("b", -0.3), Omission("c", 0.001)], ["thus"])
    assert not both.applies and both.reason == "thus; it leaves out b (-30 %), a (+20 %)"


def test_slices_of_a_ring_have_its_volume_and_surface():
    ring = Outline.through([1, 3, 3 + 2j, 1 + 2j])
    volumes, surfaces = slices(ring, np.array([1, 2, 3.1]), bore=1.001)
    assert volumes == pytest.approx([6 * math.pi, 10 * math.pi])
    assert surfaces == pytest.approx([6 * math.pi, (10 + 12) * math.pi])


@pytest.mark.parametrize("changes", [{}, IRON_DRAG], ids=["composite", "iron"])
def test_in_a_drag_only_the_cooled_rim_applies(changes):
    rows = solved("tread-drag", QUICK | changes).comparisons
    assert applying(rows) == {("cooled-rim", "peak_rise")}
    assert not any("exact" in one.reason for one in rows)
    assert [one.applies for one in formulas(even_example("tread-drag", changes))] == [one.applies for one in rows]


def test_the_slab_does_not_apply_where_the_vanes_take_heat():
    found = applying(solved("disc-rig-stop", QUICK).comparisons)
    assert ("cooled-ring", "peak_rise") in found and ("slab", "peak_rise") not in found


def test_the_formulas_of_a_case_with_hot_bands_are_those_of_its_even_contact():
    banded, even = (formulas(even_example("disc-bands-reference", keys)) for keys in ({}, {"pad.pressure": "uniform"}))
    assert banded == even and any(one.applies for one in banded)


def test_fade_counts_only_until_the_duty_is_solved():
    assert "fade" in formulas(even_example("disc-fade"))[-1].reason
    assert "fade" not in solved("disc-fade", QUICK).comparisons[-1].reason


def test_the_circuits_apply_with_ideal_iron_and_a_thin_gap():
    iron = {"materials.ideal": {"relative_permeability": 1e6}}
    powder = solved("powder-solid", QUICK | iron | {"geometry.material": "ideal", "duty.current": "0.2 A"})
    assert applying(powder.comparisons) >= {("magnetic-circuit", name) for name in ("torque", "gap_flux_density")}
    steel = {"materials.ideal": {"base": "rail-steel", "relative_permeability": 1e6}}
    track = {"magnet.material": "ideal", "rail.material": "ideal", "duty": {"current": "2 A", "speed": "50 km/h"}}
    assert ("magnetic circuit", "attraction") in applying(solved("rail-track", QUICK | steel | track).comparisons)


@pytest.mark.parametrize("seed", range(7001, 7013))
def test_a_random_case_keeps_the_promise(seed):
    rows = trial(seed)
    assert rows
    applying(rows)


def test_the_explanation_starts_from_the_formula_that_applies_and_keeps_the_factors():
    factors = {"cooling.convection": 1.3, "rail.chill": 0.5, "materials.wheel-steel.conductivity": 0.9}
    outcome = solve_case(even_example("tread-drag", QUICK | {"factors": factors}), explained=True)
    story, (row,) = outcome.explanation, (one for one in outcome.comparisons if one.applies)
    assert (story.method, story.formula) == ("cooled-rim", row.formula)
    assert all(step.value == pytest.approx(story.formula, rel=0.05) for step in story.steps)
