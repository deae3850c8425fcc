"""What the report's pictures need of the fields: a section or the surface of a body, at its peak and in time."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from brakefem.meshes.cells import FILE_ORDER
from brakefem.meshes.mesh import Mesh
from brakefem.postprocess.outcome import Fields
from brakefem.postprocess.paraview.arrays import FieldArrays
from brakefem.postprocess.wording import number, quantity

Picture = dict[str, np.ndarray]
MOST_STEPS, MOST_VALUES = 120, 1_000_000
"""That are kept for the slider: steps, and values of all fields in them."""


def picture_of(fields: Fields) -> Picture:
    name, steps = next(iter(fields.values.items()))
    shown = steps[fields.peak] if steps.ndim == 2 else np.linalg.norm(steps[fields.peak], axis=1)
    faces, regions = faces_of(fields.mesh)
    used, faces = np.unique(faces, return_inverse=True)
    faces = faces.reshape(len(regions), -1)
    grid, grid_regions = faces_of(fields.grid)
    picture = {
        "points": fields.mesh.points[used].astype(np.float32),
        "faces": faces.astype(np.int32),
        "face_regions": regions,
        "values": shown[used].astype(np.float32),
        "grid": fields.grid.points[grid].astype(np.float32),
        "grid_regions": grid_regions,
        "region_names": np.array(list(fields.grid.regions)),
        "label": np.array(f"{name.replace('_', ' ')} [{fields.units[name]}]"),
        "step": np.array(quantity(fields.steps[fields.peak], fields.step_unit) if fields.steps.any() else ""),
        "symmetry": np.array(fields.symmetry),
        "sectors": np.array(fields.sectors),
    }
    if fields.contours:
        picture["contours"] = fields.values[fields.contours][fields.peak][used].astype(np.float32)
    if fields.window:
        picture["window"] = np.array(fields.window)
    cells = [fields.mesh.cells[fields.mesh.regions[name]].ravel() for name in fields.stressed]
    return picture | frames_for(fields, fields.values, used, np.concatenate(cells) if cells else None, fields.contours)


def frames_for(
    fields: Fields | FieldArrays,
    values: Mapping[str, np.ndarray],
    used: np.ndarray,
    stressed: np.ndarray | None,
    contours: str | None,
) -> Picture:
    """A vector goes by its size, and B is the flux density again. Stress is NaN but at the points `stressed`."""
    names = [name for name in values if name not in ("B", contours)]
    kept = spread(len(fields.steps), min(MOST_STEPS, MOST_VALUES // (len(used) * len(names))), fields.peak)

    def frames(name: str) -> np.ndarray:
        own = np.array([values[name][step][used] for step in kept], dtype=np.float32)
        own = own if own.ndim == 2 else np.linalg.norm(own, axis=2)
        own = own[:1] if (own == own[0]).all() else own
        if stressed is not None and name != names[0]:
            own[:, ~np.isin(used, stressed)] = np.nan
        return np.asarray(own)

    labels = (f"{name.replace('_', ' ').replace('mises', 'Mises')} [{fields.units[name]}]" for name in names)
    digits = next((n for n in range(4, 9) if len({number(float(x), n) for x in fields.steps[kept]}) == len(kept)), 9)
    found = {
        "frame_steps": np.array([quantity(step, fields.step_unit, digits) for step in fields.steps[kept]]),
        "frame_peak": np.array(kept.index(fields.peak)),
        "frame_labels": np.array(list(labels)),
    }
    found |= {f"frames_{place}": frames(name) for place, name in enumerate(names)}
    return found | ({"frame_contours": frames(contours)} if contours else {})


def frames_of(picture: Picture) -> tuple[list[str], int, dict[str, np.ndarray], np.ndarray | None]:
    """The steps in words, which is the peak, each field by its label, and that of the level lines.

    Fields are [step][point]. One that does not change has one step.
    """
    fields = {label: picture[f"frames_{place}"] for place, label in enumerate(picture["frame_labels"].tolist())}
    return picture["frame_steps"].tolist(), int(picture["frame_peak"]), fields, picture.get("frame_contours")


def spread(count: int, most: int, peak: int) -> list[int]:
    """About so many of the steps, evenly chosen, with the first, the last and the peak."""
    return sorted({peak, *np.linspace(0, count - 1, min(count, max(most, 2))).round().astype(int).tolist()})


def faces_of(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """The cells of a section, or the outer facets of a body, with their vertices in a ring; and their regions."""
    if mesh.dimension == 2:
        return mesh.vertices[:, FILE_ORDER[mesh.shape]], mesh.region_numbers()
    facets, others = mesh.neighbours()
    outer, ring = facets[others < 0], FILE_ORDER["triangle" if mesh.shape == "tetrahedron" else "quadrilateral"]
    return mesh.facet_vertices(outer)[:, ring], mesh.region_numbers()[outer[:, 0]]
