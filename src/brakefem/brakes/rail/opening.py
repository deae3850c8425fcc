"""The lines that say which brake this is, at the top of a report."""

from brakefem.brakes.opening import Table, coil, said


def headings(case: Table) -> dict[str, str]:
    magnet = case["magnet"]
    sort = "magnetic track brake" if magnet.get("kind") == "track" else "linear eddy-current brake"
    sizes = (", {length} long", ", with {poles} poles at a pitch of {pitch}", ", {gap} above the rail")
    return {"Brake": said(magnet, sort, *sizes), "Coil": coil(case)}
