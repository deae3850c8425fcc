"""A limit is unjudged where the model does not hold, and only there."""

import pytest
from support import solved

from brakefem.materials import metals
from brakefem.materials.material import library_material, library_names

QUICK = {"solver.estimate": False, "solver.tolerance": "5 %", "output.times": []}
ELASTIC = {"stress": {"model": "elastic", "tolerance": "20 %"}}


def disc(material, initial, speed="50 km/h", lining="sintered-pad", **more):
    """A light stop on a disc that is hot already."""
    duty = {"kind": "stop", "speed": speed, "duration": "30 s", "mass": "5 t", "wheel_diameter": "920 mm"}
    keys = {"disc.material": material, "pad.material": lining, "initial": f"{initial} degC", "duty": duty}
    return solved("disc-textbook", QUICK | keys | {"pad.pressure": "uniform-wear"} | more)


def test_the_library_s_metals_are_told_by_their_figures():
    library = {name: library_material(name) for name in library_names()}
    irons = {"grey-iron", "grey-iron-bocii", "iron-shoe"}
    assert {name for name, one in library.items() if metals.is_grey_iron(one)} == irons
    steels = {name for name in library if "steel" in name}
    assert {name for name, one in library.items() if metals.is_ferritic(one)} == irons | steels
    melting = [metals.melting_point(library[name]) for name in ("cast-aluminium", "organic-pad", "sintered-pad")]
    assert melting == [577, None, 1150]


@pytest.mark.parametrize(("initial", "transforms"), [(690, False), (725, True)])
def test_austenite_leaves_the_stress_unjudged_and_not_the_heat(initial, transforms):
    probe = {"probe": [{"name": "face", "radius": "250 mm"}], "stress": {"model": "plastic", "tolerance": "20 %"}}
    outcome = disc("er7-steel", initial, **probe)
    assert any("austenite" in one for one in outcome.warnings) == transforms
    assert ({"coning", "residual_face_hoop", "face residual_hoop"} <= set(outcome.unjudged)) == transforms
    assert not {"*", "peak_temperature", "face"} & set(outcome.unjudged)


@pytest.mark.parametrize(("initial", "unjudged"), [(610, False), (701, True)])
def test_heat_far_beyond_a_material_s_data_is_unjudged(initial, unjudged):
    outcome = disc("grey-iron", initial)
    assert any("given for -40 to 600 °C" in one for one in outcome.warnings)
    assert ("peak_temperature" in outcome.unjudged) == unjudged and "stopping_distance" not in outcome.unjudged


def test_a_table_without_a_stated_range_ends_too():
    own = {"density": "2200 kg/m^3", "conductivity": "40 W/(m*K)"}
    own["specific_heat"] = [["20 degC", "700 J/(kg*K)"], ["200 degC", "1100 J/(kg*K)"]]
    assert "given up to 200 °C" in disc("mine", 301, **{"materials.mine": own}).unjudged["peak_temperature"]


@pytest.mark.parametrize(("material", "initial"), [("er7-steel", 1150), ("cast-aluminium", 577)])
def test_a_part_that_melts_leaves_nothing_to_judge(material, initial):
    assert "melt" in disc(material, initial).unjudged["*"]


@pytest.mark.parametrize(
    ("friction", "unjudged"), [(0.35, True), ({"temperature": ["20 degC", "600 degC"], "values": [0.35, 0.2]}, False)]
)
def test_a_stop_on_a_lining_that_is_far_too_hot_needs_its_fade(friction, unjudged):
    force = {"duty.duration": None, "duty.force": "10 kN", "duty.friction": friction}
    outcome = disc("er7-steel", 510, lining="organic-pad", **force)
    assert ("stopping_distance" in outcome.unjudged) == unjudged and "peak_temperature" not in outcome.unjudged


@pytest.mark.parametrize(
    ("material", "speed", "unjudged"),
    [("er7-steel", "80 km/h", False), ("er7-steel", "300 km/h", True), ("cast-disc-steel", "330 km/h", True)],
)
def test_an_elastic_stress_far_beyond_yield_is_unjudged(material, speed, unjudged):
    outcome = disc(material, 20, speed, **ELASTIC, **{"duty.duration": "10 s", "duty.mass": "3 t"})
    assert ("The elastic stress" in outcome.unjudged.get("growth", "")) == unjudged


def test_grey_iron_is_not_judged_by_von_mises():
    assert set(disc("grey-iron", 20, **ELASTIC).unjudged) == {"peak_von_mises", "face residual_von_mises"}


def web(**keys):
    drag = {"wheel.material": "er7-steel", "duty.power": "10 kW", "duty.duration": "20 min", "duty.cool_for": "0 s"}
    return solved("tread-drag", drag | {"shoe.pressure": "uniform-wear", "stress.model": "elastic"} | keys)


@pytest.mark.parametrize("shape", ["straight", "s-shaped"])
def test_the_default_web_s_peak_converges_to_that_of_its_fillets(shape):
    """A stated fillet is meshed by another mesher, on other cells."""
    default, stated = web(**{"wheel.web": shape}), web(**{"wheel.web": shape, "wheel.fillet": "30 mm"})
    peak = default.results["peak_web_stress"]
    assert peak.value == pytest.approx(stated.results["peak_web_stress"].value, abs=peak.error)
    assert peak.error < 0.02 * peak.value and not default.unjudged
    assert default.results["mass"].value == pytest.approx(stated.results["mass"].value, rel=1e-4)


def test_a_sharp_web_has_no_peak_to_judge():
    unjudged = web(**{"wheel.fillet": "0 mm"}, **QUICK).unjudged
    assert "sharp corner" in unjudged["peak_web_stress"] and "lateral_displacement" not in unjudged
