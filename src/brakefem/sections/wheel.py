"""A wheel's outline, and where its flange, tread, rim, web and hub are."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely

from brakefem.errors import InputError
from brakefem.inputs.drawings.edges import where
from brakefem.inputs.drawings.options import Sought
from brakefem.inputs.drawings.outline import CLOSE, Outline

TAPE_LINE = 70 / 135
"""Of the rim's width: 70 mm from the back of the flange on a rim of 135 mm."""
STEEPEST_TREAD = 0.3
"""A tread slopes by 1:20 to 1:7. What is steeper than this is the flange's root, or the chamfer."""
RIM_SHARE = 0.2
"""The rim's faces are sought in this outer share of the wheel's radial depth, and at least down to the tread."""
GRAZING = 3.0
"""A side that runs more than so many times as far along the axis as along the radius grazes a cut."""
LEAST_RIM = 0.008
"""Metres of rim that must be left under the tread."""


@dataclass(frozen=True, eq=False)
class WheelShape:
    """Places across the rim run from its `back` face, which is an axial position, in the axial direction `sense`.

    The rim lies outside the radius `rim_bore`, and the hub inside `hub`. `fills` are the shares of "rim", "web" and
    "hub" that holes leave.
    """

    outline: Outline
    back: float
    sense: int
    width: float
    tread: tuple[float, float]
    tape_line: float
    rim_bore: float
    hub: float
    fills: Mapping[str, float] = field(default_factory=dict)
    cooled: float = 1.0
    """The share of the outline's surface that its openings leave, with their walls."""

    @cached_property
    def _crown(self) -> np.ndarray:
        """The tread as radius + i·place, with its places rising."""
        points = _top(self.outline, self.back + self.sense * sum(self.tread) / 2)[:: self.sense]
        return np.asarray(points.real + 1j * self.sense * (points.imag - self.back))

    def tread_radius(self, place: float | np.ndarray) -> np.ndarray:
        """Beyond the tread, where a shoe may overhang, it runs on level."""
        return np.asarray(np.interp(np.clip(place, *self.tread), self._crown.imag, self._crown.real))

    def point(self, place: float | np.ndarray) -> np.ndarray:
        return np.asarray(self.tread_radius(place) + 1j * (self.back + self.sense * np.asarray(place)))

    def along(self, start: float, end: float) -> np.ndarray:
        """The points of the tread between two places."""
        places = self._crown.imag
        return self.point(np.r_[start, places[(places > start + 1e-9) & (places < end - 1e-9)], end])

    @property
    def bore(self) -> float:
        return self.outline.radii[0]

    def on_axle(self, radii: np.ndarray) -> np.ndarray:
        """Whether points of the surface lie in the bore. A seat may taper, and have an oil groove and a lead-in."""
        return np.asarray(radii < self.bore + 0.1 * (self.hub - self.bore))

    @cached_property
    def web(self) -> tuple[float, float]:
        """The radii at which the mesh is cut.

        A cut that grazed a fillet would leave a cusp, so it moves into the web.
        """

        def clear(radius: float, step: float) -> float:
            for moved in radius + step * np.arange(20):
                near, far = (self.outline.crossings(moved + step * share) for share in (0.01, 0.2))
                if len(near) == len(far) and np.abs(far - near).max() < GRAZING * 0.19 * abs(step):
                    return float(moved)
            return radius

        step = min(5e-4, (self.rim_bore - self.hub) / 100)
        return clear(self.hub, step), clear(self.rim_bore, -step)

    def web_middle(self, radius: float) -> float:
        """The axial middle of the widest stretch of metal at a radius."""
        low, high = self.outline.radii
        pairs = self.outline.crossings(min(max(radius, low + 1e-7), high - 1e-7)).reshape(-1, 2)
        return float(pairs[np.diff(pairs).argmax()].mean())


def _top(outline: Outline, axial: float) -> np.ndarray:
    """The outer side of the outline about an axial position, as far as it runs one way, in rising axial order."""
    points = outline.points[:-1]
    after = np.roll(points, -1)
    over = np.flatnonzero((points.imag <= axial) & (after.imag > axial))
    if not len(over):
        raise InputError(
            f"the section has no metal at the axial position {axial * 1e3:.6g} mm. Check the keys that override the "
            "drawing."
        )
    points = np.roll(points, -int(over[points.real[over].argmax()]))
    rising = np.diff(np.r_[points, points[0]].imag) > 1e-9
    return np.asarray(np.r_[points[len(points) - int(rising[::-1].argmin()) :], points[: int(rising.argmin()) + 1]])


@lru_cache(maxsize=64)
def recognise_wheel(
    outline: Outline,
    back: float | None = None,
    tread: tuple[float, ...] | None = None,
    rim: float | None = None,
    hub: float | None = None,
) -> WheelShape:
    """`back`, `tread`, the depth of the `rim` and the radius of the `hub` override what would be found."""
    (bore, tip), points = outline.radii, outline.points
    if np.ptp(points.imag) > tip:
        raise InputError(
            f"the section is {np.ptp(points.imag) * 1e3:.4g} mm long and {2e3 * tip:.4g} mm across, which is "
            "implausible for a wheel. Export one wheel alone, without its axle."
        )
    if bore < CLOSE * tip:
        raise InputError("the wheel has no bore. Export it without its axle, and with the hole in its hub.")
    low, high = outline.part(tip - RIM_SHARE * (tip - bore), tip).bounds[1::2]
    flange = float(points.imag[points.real > tip - 1e-7].mean())
    sense = 1 if (flange if back is None else back) <= (low + high) / 2 + 1e-6 else -1
    back, width = low if sense > 0 else high, high - low
    tread = tread or find_tread(outline, back, sense, width)
    if not 0 <= tread[0] < tread[1] <= width + 1e-6:
        raise InputError(
            f"its rim is {width * 1e3:.6g} mm wide, and the tread must lie on that. Correct wheel.tread_span."
        )
    shape = WheelShape(outline, back, sense, width, (tread[0], tread[1]), TAPE_LINE * width, 0.0, 0.0)
    lowest = float(shape.along(*shape.tread).real.min())
    radii = np.linspace(bore, lowest, 402)[1:-1]
    widths = np.array([outline.width(radius) for radius in radii.tolist()])
    web = 60 + int(widths[60:-20].argmin())
    found_rim, found_hub = (
        _shoulder(outline, radii[web:], widths[web:]),
        _shoulder(outline, radii[web::-1], widths[web::-1]),
    )
    rim_bore = float(shape.tread_radius(shape.tape_line)) - rim if rim else found_rim
    if rim_bore is None or (hub := hub or found_hub) is None:
        part, cure = ("rim", "rim_thickness") if rim_bore is None else ("hub", "hub_diameter")
        raise InputError(f"no web is thinner than its {part}, so it is not clear where that ends. Give wheel.{cure}.")
    if not bore + 1e-4 < hub < rim_bore - 1e-4 < lowest - 1e-3:
        raise InputError(
            f"its bore, hub, rim and tread would begin at the radii {bore * 1e3:.4g}, {hub * 1e3:.4g}, "
            f"{rim_bore * 1e3:.4g} and "
            f"{lowest * 1e3:.4g} mm, which must rise. Correct wheel.hub_diameter or wheel.rim_thickness."
        )
    return replace(shape, rim_bore=rim_bore, hub=hub)


def _is_wheel(outline: Outline) -> bool:
    try:
        return bool(recognise_wheel(outline))
    except InputError:
        return False


WHEEL = Sought(False, _is_wheel)


def find_tread(outline: Outline, back: float, sense: int, width: float) -> tuple[float, float]:
    """The flat stretch of the outer side about the point two thirds across the rim."""
    middle = 2 * width / 3
    top = _top(outline, back + sense * middle)[::sense]
    places = sense * (top.imag - back)
    steep = np.abs(np.diff(top.real)) > STEEPEST_TREAD * np.diff(places)
    start = places[1:][steep & (places[:-1] < middle)].max(initial=places[0])
    end = places[:-1][steep & (places[1:] > middle)].min(initial=places[-1])
    if end - start < 0.2 * width:
        at = where(complex(np.interp(middle, places, top.real), back + sense * middle))
        raise InputError(f"no tread was found: the outline is steep near {at}. Give wheel.tread_span.")
    return max(float(start), 0.0), float(end)


def _shoulder(outline: Outline, radii: np.ndarray, widths: np.ndarray) -> float | None:
    """Going from the web along `radii`: where the metal has grown halfway to its full width."""
    if widths.max() < 1.2 * widths[0]:
        return None
    half = (widths[0] + widths.max()) / 2
    thin, thick = radii[(step := int((widths > half).argmax())) - 1], radii[step]
    for _ in range(30):
        thin, thick = (thin, middle) if outline.width(middle := (thin + thick) / 2) > half else (middle, thick)
    corners = np.array([one.start.real for one in outline.edges])
    nearest = float(corners[np.abs(corners - thick).argmin()])
    return (
        nearest if abs(nearest - thick) < 1e-3 * outline.size else float(thick)
    )  # a cut beside a corner leaves a sliver


@lru_cache(maxsize=64)
def turned_down(shape: WheelShape, wear: float) -> WheelShape:
    """The wheel with the whole profile of flange and tread moved inwards, as a lathe restores it."""
    if not wear:
        return shape
    top = _top(shape.outline, shape.back + shape.sense * sum(shape.tread) / 2) - wear
    sides = np.array([top[0] - 1j, top[-1] + 1j])
    floor = np.maximum(np.r_[sides[0], top, sides[1]].real, shape.rim_bore) + 1j * np.r_[sides[0], top, sides[1]].imag
    chips = np.r_[floor, sides[::-1] + shape.outline.size]
    left = shape.outline.polygon.difference(shapely.Polygon(np.c_[chips.real, chips.imag]))
    return replace(shape, outline=Outline.around(max(shapely.get_parts(left), key=lambda one: one.area)))
