"""Cup-rotor powder brake, nonlinear magnetostatics, in Gmsh and GetDP. Prints JSON.

Unknown r A on hierarchical triangles, Newton, each current started from the previous one.
Cross-check: --order 3 --scale 0.4 --samples 400 --tol 1e-6
"""

import argparse
import json
import math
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
for name, default in dict(order=2, scale=2.5, samples=16, tol=0.02).items():
    cli.add_argument("--" + name, type=type(default), default=default)
opt = cli.parse_args()
HERE = Path(__file__).resolve().parent
CURRENTS = [0.02, 0.04, 0.06, 0.08, 0.10, 0.12, 0.14, 0.5, 2.0]
# A serial run needs neither Open MPI's daemon nor its search for network hardware.
ENV = dict(os.environ, OMPI_MCA_ess_singleton_isolated="1", OMPI_MCA_pml="ob1", OMPI_MCA_btl="self")

with tempfile.TemporaryDirectory() as folder:
    work, start = Path(folder), time.perf_counter()
    gmsh.initialize(["gmsh", "-v", "0", "-setnumber", "scale", str(opt.scale)], readConfigFiles=False)
    gmsh.open(str(HERE.parents[1] / "src/brakefem/data/reference/cup-brake.geo"))
    gmsh.model.mesh.generate(2)
    gmsh.write(str(work / "mesh.msh2"))
    meshed = time.perf_counter()
    shutil.copy(HERE / "getdp_magnetic.pro", work)
    (work / "settings.pro").write_text(
        f"order = {opt.order}; tol = {opt.tol}; samples = {opt.samples};\n"
        f"currents() = {{{', '.join(map(str, CURRENTS))}}};\n"
    )
    subprocess.run(
        [
            "getdp",
            "getdp_magnetic.pro",
            "-msh",
            "mesh.msh2",
            "-solve",
            "Run",
            "-v",
            "1",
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
    out = {
        file.stem: [float(row.split()[-1]) for row in file.read_text().splitlines() if row.strip()]
        for file in work.glob("*.txt")
    }

rows, n = [], opt.samples
for i, current in enumerate(CURRENTS):
    row = dict(current_A=current, flux_linkage_Wb=out["linkage"][i], torque_Nm=0, B_core_T=out["core"][i])
    for gap, radius in (("inner", 0.0192), ("outer", 0.0208)):
        psi = out[gap][i * (n + 1) : (i + 1) * (n + 1)]
        Br = [abs(b - a) / (radius * 0.008 / n) for a, b in zip(psi, psi[1:])]
        row[f"B_{gap}_T"] = sum(Br) / n
        row["torque_Nm"] += sum(94080 * x**1.4 for x in Br) * 2 * math.pi * radius**2 * 0.008 / n
    rows.append(row)
print(
    json.dumps(
        dict(
            results=rows, iterations=sum(out["iterations"]), mesh_s=meshed - start, solve_s=time.perf_counter() - meshed
        )
    )
)
