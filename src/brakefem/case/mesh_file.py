"""The `[mesh]` table of a case on the user's own mesh."""

from __future__ import annotations

import re
from typing import Literal

from pydantic import ValidationInfo, model_validator

from brakefem.case import units
from brakefem.case.model import KeyProblem, Model, key
from brakefem.case.quantities import Length, Name, Position
from brakefem.case.sources import InputFile

MESH_SUFFIXES = (".msh", ".inp", ".med", ".xdmf", ".xmf")
MOST_MESH_BYTES = 2**30


class MeshFile(Model):
    """A mesh file with named or numbered groups."""

    file: InputFile = key("The mesh: .msh, .inp, .med or .xdmf.")
    unit: str = key('The unit of its coordinates, such as "mm".')
    symmetry: Literal["axisymmetric", "planar", "3d"] = key("For axisymmetric, x is the radius and y the axis.")
    depth: Length | None = key("The depth of a planar model, to which powers and forces refer; by default 1 m.", None)

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> MeshFile:
        if self.file.suffix.lower() not in MESH_SUFFIXES:
            cure = "Mesh it first, with `gmsh -2` or `gmsh -3`." if self.file.suffix == ".geo" else "Convert it."
            raise KeyProblem("file", f"meshes are read from {', '.join(MESH_SUFFIXES)} files. {cure}")
        if self.file.stat().st_size > MOST_MESH_BYTES:
            raise KeyProblem("file", f"{self.file} is over {MOST_MESH_BYTES >> 30} GiB. Use a coarser mesh.")
        try:
            units.convert(1.0, self.unit, "m")
        except ValueError as error:
            raise KeyProblem("unit", str(error)) from None
        if self.depth is not None and self.symmetry != "planar":
            raise KeyProblem("depth", "only a planar model has a depth. Remove it.")
        assert info.context is not None
        for name in self._companions():
            if "/" in name or "\\" in name or not (self.file.parent / name).is_file():
                raise KeyProblem(
                    "file", f"{self.file} refers to '{name}'. Keep that file beside it, named without a folder."
                )
            info.context.files[f"\0{name}"] = self.file.parent / name
        return self

    def _companions(self) -> set[str]:
        """The other files that the mesh file draws on, which a run folder must hold too."""
        suffix = self.file.suffix.lower()
        if suffix in (".xdmf", ".xmf"):
            pattern = rb"<DataItem[^>]*Format=.(?:HDF|Binary).[^>]*>\s*([^<:]+?)\s*[:<]"
        elif suffix == ".inp":
            pattern = rb"(?im)^\s*\*INCLUDE\s*,[^=\n]*=\s*(.+?)\s*$"
        else:
            return set()
        return {name.decode(errors="replace") for name in re.findall(pattern, self.file.read_bytes())}

    @property
    def scale(self) -> float:
        """Metres for each unit of the file."""
        return float(units.convert(1.0, self.unit, "m"))

    @property
    def dimension(self) -> int:
        return 3 if self.symmetry == "3d" else 2

    def derived(self) -> dict[str, str]:
        return {"depth": "1 m"} if self.symmetry == "planar" else {}


class PointProbe(Model):
    """A point at which the field is reported."""

    name: Name = key("The name of its column and result.")
    at: tuple[Position, ...] = key("Its coordinates: two, or three in a 3D model.", min_length=2, max_length=3)
