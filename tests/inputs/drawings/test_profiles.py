"""Measured treads. The files are written from Netter's S1002, so the wheel must be the parametric one."""

import numpy as np
import pytest

from brakefem import InputError
from brakefem.sections import s1002
from brakefem.validation.cases import example

ACROSS = np.linspace(-70, 65, 400)
GAINS = s1002.gain(ACROSS)


def rows(*columns):
    return "\n".join(" ".join(f"{value:.6f}" for value in row) for row in zip(*columns, strict=True)) + "\n"


def simpack(across, gains, settings="units.len.f = +1.0e+03 ! mm", kind=1):
    head = f"header.begin\n type = {kind} ! 0=rail\nheader.end\nspline.begin\n {settings}\n point.begin\n!1 2\n"
    return head + rows(across, gains) + "point.end\nspline.end\n"


def miniprof():
    """From the outer face to the back face and down both, with noise and a further column."""
    noise = np.random.default_rng(1).normal(0, 0.02, 440)
    across = np.r_[np.zeros(20), ACROSS + 70, np.full(20, 135)] + noise
    gains = np.r_[np.linspace(-10, 9, 20), GAINS, np.linspace(-4, -22, 20)] + noise[::-1]
    return "ProgramName=MiniProf\nRefPoint1=0.0000, 0.0000\n32.58 37.11 14.71 (Sd/Sh/qR)\n" + rows(
        across[::-1], gains[::-1], gains
    )


def wheel(profile):
    return example("tread-emergency-stop", {"wheel.profile": str(profile)}).wheel


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.prw", simpack(ACROSS, GAINS)),
        ("mirrored.prw", simpack(-ACROSS / 1e3, -GAINS / 1e3, "units.len.f = 1\n mirror.y = 1")),
        ("a.whl", miniprof()),
        ("comma.WHL", miniprof().replace(".", ",").replace("\n", "\r\n")),
    ],
    ids=lambda text: text[:12],
)
def test_a_measured_tread_gives_its_wheel(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    shape, places = wheel(tmp_path / name).shape, np.linspace(0.05, 0.125, 30)
    assert shape.tread_radius(places) - shape.tread_radius(0.07) == pytest.approx(
        1e-3 * s1002.gain(1e3 * places - 70), abs=1e-4
    )
    assert shape.outline.radii[1] - shape.tread_radius(0.07) == pytest.approx(0.028, abs=1e-4)
    assert shape.outline.volume == pytest.approx(wheel("S1002").shape.outline.volume, rel=6e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (simpack(ACROSS, GAINS, kind=0), "profile of a rail"),
        (simpack(ACROSS, 0 * GAINS), "no flange"),
        (simpack(ACROSS / 25.4, GAINS / 25.4), "5.315 mm wide.*unit"),
        ("nothing", "0 points"),
    ],
    ids=lambda text: text[:12],
)
def test_what_is_no_wheel_profile_is_refused(tmp_path, text, message):
    (tmp_path / "a.prw").write_text(text)
    with pytest.raises(InputError, match=f"(?s)wheel.profile: .*a.prw: .*{message}"):
        wheel(tmp_path / "a.prw")
