"""Complete fields that were solved on one side of a plane of symmetry."""

from dataclasses import replace

from brakefem.meshes.mirror import with_mirror_image
from brakefem.postprocess.outcome import Fields


def mirrored(fields: Fields, axis: int) -> Fields:
    """Fields with their mirror image in the plane where coordinate `axis` is zero."""
    mesh, source = with_mirror_image(fields.mesh, axis)
    values = {name: steps[:, source] for name, steps in fields.values.items()}
    for steps in values.values():
        if steps.ndim == 3:
            steps[:, len(fields.mesh.points) :, axis % mesh.dimension] *= -1
    section = fields.section and mirrored(fields.section, axis)
    return replace(fields, mesh=mesh, grid=with_mirror_image(fields.grid, axis)[0], values=values, section=section)
