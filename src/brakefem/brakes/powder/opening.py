"""The lines that say which brake this is, at the top of a report."""

from brakefem.brakes.opening import Table, coil, said


def headings(case: Table) -> dict[str, str]:
    sizes = (", Ø {outer_diameter}", ", with a gap of {gap} at Ø {gap_diameter}")
    brake = said(case["geometry"], "powder brake with a {rotor} rotor", *sizes)
    return {"Brake": brake, "Powder": said(case["powder"], "{material}", ", at a fill of {fill}"), "Coil": coil(case)}
