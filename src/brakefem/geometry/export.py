"""Write a section as DXF or STEP: in millimetres, with x as the radius and y as the axis."""

from __future__ import annotations

import math
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from brakefem.geometry.outline import draw_outline
from brakefem.geometry.session import gmsh_model
from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.faces import extent
from brakefem.inputs.drawings.kernel import MM
from brakefem.inputs.drawings.outline import Outline
from brakefem.inputs.drawings.sheet import Text

Sections = Mapping[str, Sequence[Outline]]
"""For each part, its outlines: of its pieces, and of the holes in them."""


def write_dxf(path: Path, sections: Sections) -> None:
    """Each part lies on a layer of its name."""
    import ezdxf

    document = ezdxf.new(units=ezdxf.units.MM)
    for name, outlines in sections.items():
        layer = document.layers.add("".join(letter if letter.isalnum() else "_" for letter in name) or "part").dxf.name
        for outline in outlines:
            corners = [(edge.start.real / MM, edge.start.imag / MM, edge.bulge) for edge in outline.edges]
            document.modelspace().add_lwpolyline(corners, "xyb", close=True, dxfattribs={"layer": layer})
    document.saveas(path)


def write_labelled_dxf(
    path: Path, lines: Mapping[str, Sequence[Edge]], labels: Mapping[str, Sequence[Text]], unit: float
) -> None:
    """Single lines and arcs, and labels, by layers. They keep their `unit`, which is in metres."""
    import ezdxf

    codes = {1e-6: 13, 1e-3: 4, 1e-2: 5, 25.4e-3: 1, 1.0: 6}  # ezdxf has no factor for mils
    document = ezdxf.new(units=next((code for size, code in codes.items() if math.isclose(size, unit)), 0))
    space, height = document.modelspace(), extent([edge for edges in lines.values() for edge in edges]) / 200
    for layer in (*lines, *labels):
        if layer not in document.layers:
            document.layers.add(layer)
        for start, end, bulge in lines.get(layer, ()):
            ends = [(start.real, start.imag, bulge), (end.real, end.imag, 0)]
            space.add_lwpolyline(ends, "xyb", dxfattribs={"layer": layer})
        for place, words in labels.get(layer, ()):
            space.add_text(words, height=height, dxfattribs={"layer": layer, "insert": (place.real, place.imag)})
    document.saveas(path)


def write_step(path: Path, sections: Sections) -> None:
    """Each piece is a flat face."""
    with step_model(path) as occ:
        for outlines in sections.values():
            holes = [
                one
                for one in outlines
                if any(other is not one and other.polygon.contains(one.polygon) for other in outlines)
            ]
            faces = [face for one in outlines if one not in holes for face in draw_outline(occ, one)]
            if holes:
                occ.cut(faces, [face for one in holes for face in draw_outline(occ, one)])


@contextmanager
def step_model(path: Path) -> Iterator[Any]:
    """OpenCASCADE's model. What the block draws in it is written to the file."""
    import gmsh

    with gmsh_model() as model, tempfile.TemporaryDirectory() as folder, _silenced():
        yield model.occ
        model.occ.synchronize()
        gmsh.write(str(written := Path(folder) / "section.step"))
        path.write_bytes(written.read_bytes())


@contextmanager
def _silenced() -> Iterator[None]:
    """OpenCASCADE prints its statistics past Python."""
    kept, void = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(void, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(void)
