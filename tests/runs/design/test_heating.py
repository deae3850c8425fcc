"""A designed brake, warm and at its duty."""

import pytest

from brakefem.case.load import load
from brakefem.cli import main
from brakefem.runs.solve import solve_case


def design(path, *more):
    return main(
        [
            "design",
            "powder",
            "--torque",
            "5 N*m",
            "--speed",
            "1000 rpm",
            "--supply",
            "24 V",
            "-o",
            path,
            "--safety",
            "1.2",
            *more,
        ]
    )


def slipping(path, **duty):
    changes = {"duty": {"kind": "slip", **duty}, "solver.estimate": False}
    return {name: one.value for name, one in solve_case(load(path, changes)).results.items()}


def test_with_no_duty_it_says_for_how_long_it_can_slip_and_has_its_torque_until_then(tmp_path, capsys):
    path = str(tmp_path / "brake.toml")
    assert design(path) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert "the heat is not judged" in said
    seconds = float(said.partition("it can slip for ")[2].split()[0])
    found = slipping(path, torque="5 N*m", voltage="24 V", speed="1000 rpm", duration=f"{seconds} s")
    assert max(found["coil_temperature"] / 130, found["powder_temperature"] / 300) == pytest.approx(1, abs=0.01)
    assert found["torque_shortfall"] == 0


def test_a_cooling_is_chosen_that_holds_the_duty_and_one_that_does_not_fails(tmp_path, capsys):
    duty = ["--slip-power", "300 W", "--duty-cycle", "25 %", "--cycle-time", "20 min"]
    path = str(tmp_path / "chosen.toml")
    assert design(path, *duty) == 0
    assert load(path).cooling.kind != "air"
    cycle = [["0 min", "5 N*m"], ["5 min", "5 N*m"], ["5 min", "0 N*m"]]
    found = slipping(path, torque=cycle, speed="60 rad/s", duration="20 min", repeat=2)
    assert found["settled_coil_temperature"] < 130 and found["settled_powder_temperature"] < 300
    capsys.readouterr()
    assert design(str(tmp_path / "bare.toml"), *duty, "--cooling", "air") == 1
    assert "The brake overheats" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    "words", [["--slip-power", "1 kW"], ["--duty-cycle", "25"], ["--cycle-time", "1 min"], ["--ambient", "20 K"]]
)
def test_a_bad_duty_is_refused_with_its_flag(words, tmp_path, capsys):
    assert design(str(tmp_path / "brake.toml"), *words) == 2
    assert capsys.readouterr().err.startswith(f"brakefem: {words[0]}: ")
