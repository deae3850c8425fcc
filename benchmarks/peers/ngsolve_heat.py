"""Brake disc, transient heat, in NGSolve. Prints JSON.

Graded quadrilaterals, enthalpy form, trapezoidal rule on graded steps after two
backward Euler steps, one Newton correction per step from an extrapolated guess.
Reference: --order 6 --split 2 --layers 4 --substeps 32 --newton 2
"""

import argparse
import json
import time

import netgen.meshing as nm
import ngsolve as ng
import numpy as np

ng.SetNumThreads(1)
cli = argparse.ArgumentParser(description=__doc__)
for name, default in dict(order=3, split=1, layers=0, substeps=1, newton=1).items():
    cli.add_argument("--" + name, type=int, default=default)
opt = cli.parse_args()
PROBES = dict(
    surface_mid=(0.2475, 0.0225), thermocouple=(0.2475, 0.021), surface_outer=(0.295, 0.0225), core=(0.2475, 0.0)
)
OUTPUT = [5, 15, 30, 45, 60, 90, 120]
STEPS = [0, 0.3, 0.6, 1.1, 1.8, 2.7, 3.8, 5, 7, 9.5, 12, 15, 19, 24, 30, 37.5, 45, 52.5, 60, 66, 76, 90, 120]


def subdivide(x: list[float], n: int) -> np.ndarray:
    return np.interp(np.arange(n * (len(x) - 1) + 1) / n, range(len(x)), x)


start = time.perf_counter()
near = 0.005 * 0.3 ** np.arange(opt.layers)  # extra lines round the ends of the band
rs = [0.175, 0.185, 0.2, 0.235, 0.275, 0.3, 0.31, 0.32]
rs = subdivide(sorted(rs + [e + s * d for e in (0.185, 0.31) for s in (-1, 1) for d in near]), opt.split)
zs = subdivide(sorted([0, 0.014, 0.0225, *(0.0225 - near)]), opt.split)
grid = nm.Mesh(dim=2)
p = [[grid.Add(nm.MeshPoint(nm.Pnt(r, z, 0))) for z in zs] for r in rs]
disc, band, rest = grid.AddRegion("disc", 2), grid.AddRegion("band", 1), grid.AddRegion("rest", 1)
for i in range(len(rs) - 1):
    grid.Add(nm.Element1D([p[i + 1][-1], p[i][-1]], index=band if 0.185 < rs[i : i + 2].mean() < 0.31 else rest))
    for j in range(len(zs) - 1):
        grid.Add(nm.Element2D(disc, [p[i][j], p[i + 1][j], p[i + 1][j + 1], p[i][j + 1]]))
for j in range(len(zs) - 1):
    grid.Add(nm.Element1D([p[0][j + 1], p[0][j]], index=rest))
    grid.Add(nm.Element1D([p[-1][j], p[-1][j + 1]], index=rest))
mesh = ng.Mesh(grid)
meshed = time.perf_counter()

V = ng.H1(mesh, order=opt.order)
u, v = V.TnT()  # u is the rise above 20 degC
r, rate = ng.x, ng.Parameter(1)
dx, ds = ng.dx(bonus_intorder=1), ng.ds(bonus_intorder=2)
loss = 60 * u + 0.6 * 5.670374419e-8 * ((u + 293.15) ** 4 - 293.15**4)
stored = 7840 * (465 + 0.175 * u) * u * v * r
enthalpy, form = (ng.BilinearForm(V, nonassemble=True) for _ in range(2))
enthalpy += stored.Compile() * dx
form += (rate * stored + (50 - 0.02 * u) * ng.grad(u) * ng.grad(v) * r).Compile() * dx
form += (loss * v * r).Compile() * ds
load = (
    ng.LinearForm(r * r * v / (2 * np.pi * (0.31**3 - 0.185**3) / 3) * ng.ds("band", bonus_intorder=2)).Assemble().vec
)
T = ng.GridFunction(V)
tangent = ng.BilinearForm(V, symmetric=True)  # dk/dT is left out to keep it symmetric
tangent += ((rate * 7840 * (465 + 0.35 * T) * u * v + (50 - 0.02 * T) * ng.grad(u) * ng.grad(v)) * r).Compile() * dx
tangent += ((60 + 2.4 * 5.670374419e-8 * (T + 293.15) ** 3) * u * v * r).Compile() * ds

old, slope, energy, flow, rhs, res = (T.vec.CreateVector() for _ in range(6))
for vector in (slope, energy, flow):
    vector[:] = 0
probes = mesh(*np.array(list(PROBES.values())).T)
face = mesh(np.linspace(0.185, 0.31, 501), np.full(501, 0.0225))  # the hot spot is on the band
times, rows, hottest, inverse = subdivide(STEPS, opt.substeps), [], [0], None
for n, (t0, t1) in enumerate(zip(times.tolist(), times[1:].tolist())):
    dt, power = t1 - t0, 180e3 * max(1 - t1 / 60, 0)
    theta = 1.0 if n < 2 else 0.5  # without a damped start the surface rings for ever
    rate.Set(1 / (theta * dt))
    rhs.data = rate.Get() * energy - (1 / theta - 1) * flow + power * load
    old.data = T.vec
    T.vec.data += dt * slope
    for _ in range(opt.newton):
        form.Apply(T.vec, res)
        res.data -= rhs
        tangent.Assemble()
        if inverse is None:
            inverse = tangent.mat.Inverse(inverse="sparsecholesky")
        else:
            inverse.Update()
        T.vec.data -= inverse * res
    slope.data = (1 / dt) * (T.vec - old)
    enthalpy.Apply(T.vec, energy)
    flow.data = rhs - rate.Get() * energy - power * load
    hottest.append(T(face).max())
    if t1 in OUTPUT:
        rows.append(20 + T(probes).ravel())

k = int(np.argmax(hottest))
parabola = np.polyfit(times[k - 1 : k + 2], hottest[k - 1 : k + 2], 2)
peak_time = -parabola[1] / (2 * parabola[0])
print(
    json.dumps(
        dict(
            time_s=OUTPUT,
            probes_degC=dict(zip(PROBES, np.transpose(rows).tolist())),
            peak_degC=20 + np.polyval(parabola, peak_time),
            peak_time_s=peak_time,
            unknowns=V.ndof,
            steps=len(times) - 1,
            mesh_s=meshed - start,
            solve_s=time.perf_counter() - meshed,
        )
    )
)
