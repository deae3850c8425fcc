"""Brake disc, transient heat, in Gmsh and GetDP. Prints JSON.

Hierarchical triangles, enthalpy form, trapezoidal rule on graded steps, one
linear solve per step from an extrapolated guess.
Cross-check: --order 3 --scale 0.5 --substeps 8 --newton 2 --samples 100
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.modules["numpy"] = None  # gmsh works without it and starts faster
import gmsh

cli = argparse.ArgumentParser(description=__doc__)
for name, default in dict(order=2, scale=2.3, substeps=1, newton=1, samples=20).items():
    cli.add_argument("--" + name, type=type(default), default=default)
opt = cli.parse_args()
HERE = Path(__file__).resolve().parent
OUTPUT = [5, 15, 30, 45, 60, 90, 120]
STEPS = [0, 0.3, 0.6, 1.1, 1.8, 2.7, 3.8, 5, 7, 9.5, 12, 15, 19, 24, 30, 37.5, 45, 52.5, 60, 66, 76, 90, 120]
times = [a + (b - a) * i / opt.substeps for a, b in zip(STEPS, STEPS[1:]) for i in range(opt.substeps)] + [120]
# A serial run needs neither Open MPI's daemon nor its search for network hardware.
ENV = dict(os.environ, OMPI_MCA_ess_singleton_isolated="1", OMPI_MCA_pml="ob1", OMPI_MCA_btl="self")

with tempfile.TemporaryDirectory() as folder:
    work, start = Path(folder), time.perf_counter()
    gmsh.initialize(["gmsh", "-v", "0", "-setnumber", "scale", str(opt.scale)], readConfigFiles=False)
    gmsh.open(str(HERE.parents[1] / "src/brakefem/data/reference/disc-half.geo"))
    gmsh.model.mesh.generate(2)
    gmsh.write(str(work / "mesh.msh2"))
    meshed = time.perf_counter()
    shutil.copy(HERE / "getdp_heat.pro", work)
    (work / "settings.pro").write_text(
        f"order = {opt.order}; newton = {opt.newton}; samples = {opt.samples};\n"
        f"steps = {{{', '.join(map(str, times))}}}; index = {{0:{len(times) - 1}}};\n"
    )
    subprocess.run(
        [
            "getdp",
            "getdp_heat.pro",
            "-msh",
            "mesh.msh2",
            "-solve",
            "Run",
            "-pos",
            "Out",
            "-v",
            "1",
            "-bin",
            "-ksp_type",
            "preonly",
            "-pc_type",
            "lu",
            "-pc_factor_mat_solver_type",
            "klu",
        ],
        cwd=work,
        env=ENV,
        check=True,
        stdout=sys.stderr,
    )

    def history(name: str) -> list[float]:
        """The largest value in a table at each step."""
        values = [0.0] * len(times)
        for row in map(str.split, (work / f"{name}.txt").read_text().splitlines()):
            if row and row[0] != "#":
                values[int(row[0])] = max(values[int(row[0])], float(row[-1]))
        return values

    probes = {
        name: [T for t, T in zip(times, history(name)) if t in OUTPUT]
        for name in ("surface_mid", "thermocouple", "surface_outer", "core")
    }
    hottest = history("face")

k = hottest.index(max(hottest))  # parabola through the three hottest steps
(t0, t1, t2), (T0, T1, T2) = times[k - 1 : k + 2], hottest[k - 1 : k + 2]
slope = (T1 - T0) / (t1 - t0)
bend = ((T2 - T1) / (t2 - t1) - slope) / (t2 - t0)
t = (t0 + t1 - slope / bend) / 2
print(
    json.dumps(
        dict(
            time_s=OUTPUT,
            probes_degC=probes,
            peak_degC=T0 + (t - t0) * (slope + bend * (t - t1)),
            peak_time_s=t,
            steps=len(times) - 1,
            mesh_s=meshed - start,
            solve_s=time.perf_counter() - meshed,
        )
    )
)
