"""The lines that say which train this is, at the top of a report."""

from brakefem.brakes.kinds import brake_of
from brakefem.brakes.opening import Table, said


def headings(case: Table) -> dict[str, str]:
    vehicles = (
        said(one, "{count} × {name} of {mass}", " with a load of {load}", ", {isolated} isolated")
        + ", with an electric brake" * ("electric" in one)
        + ", with rail brakes" * ("rail_brake" in one)
        for one in case["vehicle"]
    )
    lines = {"Train": "; ".join(vehicles)}
    for vehicle in case["vehicle"]:
        for brake in vehicle.get("brake", ()):
            own = brake_of(brake["case"]["kind"]).headings(brake["case"])
            lines[f"Brake “{brake['name']}”"] = (
                f"{brake['count']} on each {vehicle['name']}: {next(iter(own.values()))}"
            )
    return lines
