"""The lines that say which brake this is, at the top of a report."""

from brakefem.brakes.opening import Table, said

MOST_NAMED = 6
"""Regions of a mesh."""


def headings(case: Table) -> dict[str, str]:
    regions = [f"{name} of {one.get('material')}" for name, one in case.get("region", {}).items()]
    more = f", and {len(regions) - MOST_NAMED} more" * (len(regions) > MOST_NAMED)
    return {
        "Model": said(case["mesh"], "the mesh {file}", ", {symmetry}"),
        "Regions": ", ".join(regions[:MOST_NAMED]) + more,
    }
