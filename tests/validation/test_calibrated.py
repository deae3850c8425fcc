"""The calibrated examples: what they were fitted on, how well they do, and that they stay physical."""

import re

import numpy as np
import pytest
from support import solved

from brakefem.cli import main
from brakefem.runs.solve import own_measurements
from brakefem.validation import calibrated
from brakefem.validation.cases import example

RIG, CUP, SOLID = calibrated.FITTED
QUICK = {"solver.estimate": False}


@pytest.mark.parametrize(
    ("name", "most", "fills"), [(RIG, 2, [None]), (CUP, 6, [0.6, 0.8, 1]), (SOLID, 6, [0.5, 0.7, 0.8, 0.9, 1])]
)
def test_what_was_fitted(name, most, fills):
    """The fills are all of 0.5 and more in Oprea's tables."""
    case = example(name)
    record = case.calibrate.record
    assert [one.key for one in case.calibrate.parameters] == list(record.values) and len(record.values) <= most
    assert [data.where.get("fill") for data in case.measured] == fills and len(record.data) == len(fills)
    assert name != CUP or {data.where["gap"] for data in case.measured} == {"0.8 mm"}
    assert not any("bound" in warning for warning in record.warnings)


def test_the_fits_are_current_and_the_page_shows_them(tmp_path):
    assert main(["validate", "calibrated", "-o", str(tmp_path / "page.md")]) == 0
    page = (tmp_path / "page.md").read_text()
    plots = re.findall(r"\]\((page/.*\.svg)\)", page)
    assert len(plots) == 4 and all((tmp_path / plot).stat().st_size < 100_000 for plot in plots)
    fitted, predicted = page.partition("\n## Calibrated\n")[2].split("\n## Predicted\n")
    assert "| Cup brake: 0.8 mm gap, fitted |" in fitted and "0.6 mm" not in fitted
    assert "| Cup brake: 0.6 mm gap |" in predicted and "| Rig stop: unfitted |" in predicted


def test_a_missed_aim_is_reported_and_does_not_fail():
    one = calibrated.comparisons()["rig"][0]
    check = calibrated.Comparison(one.brake, one.what, one.standing, one.against, one.curves, aim=1e-3).check()
    assert check.passed and "MISSED" in check.note


def test_other_conditions_are_not_set_beside_the_fitted_data():
    assert len(own_measurements(example(RIG))) == len(own_measurements(example(CUP, {"powder.fill": 1.0}))) == 1
    assert not own_measurements(example(RIG, {"duty.duration": "40 s"}))
    assert not own_measurements(example(RIG, {"duty.duration": "", "duty.deceleration": "1 m/s^2"}))
    assert not own_measurements(example(CUP, {"geometry.gap": "0.6 mm"}))


def test_a_shorter_stop_puts_the_same_energy_into_a_hotter_face():
    """Half of 1512 kg·m² times (200 km/h over 0.46 m)² is 11,027 kJ."""
    runs = [solved(RIG, QUICK | {"duty.duration": f"{time} s"}).results for time in (20, 40, 60, 120)]
    assert (np.diff([run["peak_temperature"].value for run in runs]) < 0).all()
    assert [run["friction_energy"].value for run in runs] == pytest.approx([11027] * 4, rel=1e-3)


@pytest.mark.parametrize(("name", "gap"), [(CUP, "1.2 mm"), (SOLID, "2.5 mm")])
def test_torque_falls_with_a_wider_gap_less_powder_or_a_weaker_one(name, gap):
    def torque(overrides):
        return solved(name, QUICK | overrides).table["torque [N*m]"]

    usual = torque({})
    for change in ({"geometry.gap": gap}, {"powder.fill": 0.3}, {"powder.material": "powder-lab-1-20"}):
        weaker = torque(change)
        assert (weaker >= 0).all() and (np.diff(weaker) >= 0).all()
        assert (weaker[1:5] < usual[1:5]).all() and (weaker <= 1.001 * usual).all()  # both may reach the ceiling
