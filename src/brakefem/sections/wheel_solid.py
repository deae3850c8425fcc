"""A wheel from any drawing. One with holes or spokes is its envelope, of which each part has its true volume."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import shapely

from brakefem.inputs.drawings.holes import refuse_pockets
from brakefem.inputs.drawings.outline import Outline, revolved_volume
from brakefem.inputs.drawings.read import Drawn
from brakefem.inputs.drawings.surface import DEFLECTION
from brakefem.sections.wheel import WheelShape, recognise_wheel


@lru_cache(maxsize=64)
def wheel_in(
    drawn: Drawn, back: float | None, tread: tuple[float, ...] | None, rim: float | None, hub: float | None
) -> WheelShape:
    """The other arguments overrule what would be found, as in `recognise_wheel`."""
    body = drawn.body
    if isinstance(body, Outline):
        refuse_pockets(drawn.gaps, body, drawn.whole)
        return recognise_wheel(body, back, tread, rim, hub)
    envelope = max(shapely.get_parts(body.surface.envelope), key=lambda one: one.area)
    shape = recognise_wheel(body.outline or Outline.around(envelope, 2 * DEFLECTION), back, tread, rim, hub)
    refuse_pockets(drawn.gaps, shape.outline, drawn.whole)
    surface, (inner, outer) = body.surface, shape.web
    beyond = [surface.beyond(radius) for radius in (0.0, inner, outer, 2 * surface.radius)]
    rooms = [revolved_volume(shape.outline.part(*radii)) for radii in ((0, inner), (inner, outer), (outer, 1e3))]
    volumes = [surface.volume(beyond[i] - beyond[i + 1]) * body.volume / surface.volume() for i in range(3)]
    fills = {name: volume / room for name, volume, room in zip(("hub", "web", "rim"), volumes, rooms, strict=True)}
    return replace(shape, fills=fills, cooled=min(float(surface.areas.sum()) / shape.outline.surface, 1.0))
