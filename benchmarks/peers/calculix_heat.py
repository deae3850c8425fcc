"""Brake disc, transient heat, in CalculiX. Prints JSON.

Graded eight-node axisymmetric elements. CalculiX steps by backward Euler, so the
script runs twice, with the steps halved, and extrapolates (Richardson).
It reports the probes only, not the peak.
"""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

cli = argparse.ArgumentParser(description=__doc__)
cli.add_argument("--substeps", type=int, default=1)
cli.add_argument("--rs", default="0.175,0.185,0.2,0.235,0.26,0.28,0.295,0.304,0.31,0.32")
cli.add_argument("--zs", default="0,0.01,0.018,0.0225")
cli.add_argument("--counts", default="3,2,2,2,2,2,1")
opt = cli.parse_args()
OUTPUT = [5, 15, 30, 45, 60, 90, 120]
PROBES = dict(
    surface_mid=(0.2475, 0.0225), thermocouple=(0.2475, 0.021), surface_outer=(0.295, 0.0225), core=(0.2475, 0.0)
)
rs, zs, counts = ([float(x) for x in text.split(",")] for text in (opt.rs, opt.zs, opt.counts))
LOCAL = [(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)]
nodes, cells, edges, band = {}, [], [], []
for r0, r1 in zip(rs, rs[1:]):
    for z0, z1 in zip(zs, zs[1:]):
        points = [(round((r0 + r1 + a * (r1 - r0)) / 2, 9), round((z0 + z1 + b * (z1 - z0)) / 2, 9)) for a, b in LOCAL]
        cells.append(((r0, r1, z0, z1), [nodes.setdefault(p, len(nodes) + 1) for p in points]))
        edges += [(len(cells), face) for face, on in ((2, r1 == rs[-1]), (3, z1 == zs[-1]), (4, r0 == rs[0])) if on]
        if z1 == zs[-1] and 0.185 <= r0 < 0.31:
            band.append((len(cells), r0, r1))


def probe(T: dict[int, float], r: float, z: float) -> float:
    (r0, r1, z0, z1), cell = next(c for c in cells if c[0][0] <= r <= c[0][1] and c[0][2] <= z <= c[0][3])
    x, y = (2 * r - r0 - r1) / (r1 - r0), (2 * z - z0 - z1) / (z1 - z0)
    return sum(
        T[n]
        * (
            (1 + a * x) * (1 + b * y) * (a * x + b * y - 1) / 4
            if a and b
            else (1 + a * x) * (1 - y * y) / 2
            if a
            else (1 - x * x) * (1 + b * y) / 2
        )
        for n, (a, b) in zip(cell, LOCAL)
    )


# Consistent nodal loads for the flux proportional to r, per 180 kW (three-point Gauss rule).
loads = {}
for element, r0, r1 in band:
    cell = cells[element - 1][1]
    for x, w in ((-(0.6**0.5), 5 / 9), (0, 8 / 9), (0.6**0.5, 5 / 9)):
        heat = 180e3 * ((r0 + r1 + x * (r1 - r0)) / 2) ** 2 * w * (r1 - r0) / 2 / ((0.31**3 - 0.185**3) / 3)
        for n, shape in ((cell[3], x * (x - 1) / 2), (cell[6], 1 - x * x), (cell[2], x * (x + 1) / 2)):
            loads[n] = loads.get(n, 0) + heat * shape


def run(split: int) -> dict[str, list[float]]:
    deck = [
        "*NODE,NSET=NALL",
        *(f"{n},{r},{z}" for (r, z), n in nodes.items()),
        "*ELEMENT,TYPE=CAX8,ELSET=EALL",
        *(f"{e}," + ",".join(map(str, cell)) for e, (_, cell) in enumerate(cells, 1)),
        "*MATERIAL,NAME=STEEL",
        "*DENSITY",
        "7840",
        "*CONDUCTIVITY",
        "50.4,0",
        "30,1020",
        "*SPECIFIC HEAT",
        "458,0",
        "815,1020",
        "*SOLID SECTION,ELSET=EALL,MATERIAL=STEEL",
        "*PHYSICAL CONSTANTS,ABSOLUTE ZERO=-273.15,STEFAN BOLTZMANN=5.670374419E-8",
        "*INITIAL CONDITIONS,TYPE=TEMPERATURE",
        "NALL,20",
        "*AMPLITUDE,NAME=POWER,TIME=TOTAL TIME",
        "0,1,60,0,120,0",
    ]
    for t0, t1, count in zip([0] + OUTPUT, OUTPUT, counts):
        deck += ["*STEP,INC=100000", "*HEAT TRANSFER,DIRECT", f"{(t1 - t0) / count / split:.12g},{t1 - t0}"]
        if t0 == 0:
            deck += [
                "*CFLUX,AMPLITUDE=POWER",
                *(f"{n},11,{q:.10g}" for n, q in loads.items()),
                "*FILM",
                *(f"{e},F{f},20,60" for e, f in edges),
                "*RADIATE",
                *(f"{e},R{f},20,0.6" for e, f in edges),
            ]
        deck += ["*NODE PRINT,NSET=NALL,FREQUENCY=100000", "NT", "*END STEP"]
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "disc.inp").write_text("\n".join(deck) + "\n")
        subprocess.run(["ccx", "disc"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        blocks = (Path(folder) / "disc.dat").read_text().split("temperatures")[1:]
    fields = [{int(x[0]): float(x[1]) for x in map(str.split, block.splitlines()[1:]) if x} for block in blocks]
    return {name: [probe(T, *p) for T in fields] for name, p in PROBES.items()}


start = time.perf_counter()
coarse, fine = run(opt.substeps), run(2 * opt.substeps)
print(
    json.dumps(
        dict(
            time_s=OUTPUT,
            probes_degC={k: [2 * b - a for a, b in zip(coarse[k], fine[k])] for k in PROBES},
            unknowns=len(nodes),
            steps=3 * opt.substeps * sum(counts),
            solve_s=time.perf_counter() - start,
        )
    )
)
