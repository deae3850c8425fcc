"""Cup-rotor powder brake, nonlinear magnetostatics, in NGSolve. Prints JSON.

Unknown A, high order on a coarse Netgen mesh graded to the corners, damped
Newton, each current started from the previous one.
Reference: --order 6 --scale 0.25 --layers 4 --samples 2000 --tol 1e-6 --grading 0.5
"""

import argparse
import json
import time

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

ng.SetNumThreads(1)
cli = argparse.ArgumentParser(description=__doc__)
for name, default in dict(order=3, scale=2.0, layers=0, samples=32, tol=0.03, grading=0.9).items():
    cli.add_argument("--" + name, type=type(default), default=default)
opt = cli.parse_args()
CURRENTS = [0.02, 0.04, 0.06, 0.08, 0.10, 0.12, 0.14, 0.5, 2.0]
MU0, TURNS, COIL_AREA = 4e-7 * np.pi, 2270, 90e-6
AIR, STEEL, POWDER, COIL = 1, 2, 3, 4

start = time.perf_counter()
geo, points = SplineGeometry(), {}
SIZE = {(r, z): 0.5 for r in (18.8, 19.6, 20.4, 21.2) for z in (30, 38)}  # mm
SIZE.update({(r, z): 1.0 for r in (16, 24) for z in (9, 30)})


def path(corners: list[tuple[float, float]], left: int, right: int, bc: str = "inside") -> None:
    for c in corners:
        if c not in points:
            points[c] = geo.AppendPoint(
                c[0] / 1e3, c[1] / 1e3, hpref=int(c in SIZE), maxh=SIZE.get(c, 1e3) * opt.scale / 1e3
            )
    for a, b in zip(corners, corners[1:]):
        geo.Append(["line", points[a], points[b]], leftdomain=left, rightdomain=right, bc=bc)


path([(0, -60), (90, -60), (90, 98), (0, 98), (0, 38), (0, 0), (0, -60)], AIR, 0, "outer")
path([(18.8, 38), (5, 38), (5, 0), (30, 0), (30, 38), (21.2, 38)], STEEL, AIR)
path([(21.2, 30), (24, 30), (24, 9), (16, 9), (16, 30), (18.8, 30)], STEEL, AIR)
path([(17, 10), (23, 10), (23, 25), (17, 25), (17, 10)], COIL, AIR)
faces, layers = (18.8, 19.6, 20.4, 21.2), (STEEL, POWDER, STEEL, POWDER, STEEL)
for i, face in enumerate(faces):
    path([(face, 30), (face, 38)], layers[i], layers[i + 1])
    if i:
        path([(faces[i - 1], 30), (face, 30)], layers[i], AIR)
        path([(face, 38), (faces[i - 1], 38)], layers[i], AIR)
for i, name in enumerate(["air", "steel", "powder", "coil"], 1):
    geo.SetMaterial(i, name)
geo.SetDomainMaxH(STEEL, 4e-3 * opt.scale)
mesh = ng.Mesh(geo.GenerateMesh(maxh=0.04 * opt.scale, grading=opt.grading))
if opt.layers:
    mesh.RefineHP(opt.layers, 0.25)
meshed = time.perf_counter()

V = ng.H1(mesh, order=opt.order, dirichlet="outer")
u, v = V.TnT()
A, r = ng.GridFunction(V), ng.x


def curl(w: ng.CF) -> ng.CF:
    return ng.CF((-ng.grad(w)[1], ng.grad(w)[0] + w / r))


# B = mu0 H + H / (a + b H) is a quadratic in H, so nu = H / B has a closed form.
a, b = mesh.MaterialCF(dict(steel=600, powder=1e5)), mesh.MaterialCF(dict(steel=0.5, powder=0.58))
B = curl(A)
size = ng.sqrt(B * B + 1e-24)
p = 1 + MU0 * a - b * size
nu = 2 * a / (p + ng.sqrt(p * p + 4 * MU0 * a * b * size))
nu_diff = 1 / (MU0 + a / (a + b * nu * size) ** 2)
iron = ng.dx("steel|powder", bonus_intorder=2)
linear = (curl(u) * curl(v) * r / MU0).Compile() * ng.dx("air|coil", bonus_intorder=1)
air = ng.BilinearForm(linear, symmetric=True, check_unused=False).Assemble().mat
tangent = ng.BilinearForm(V, symmetric=True)
tangent += linear
tangent += ((nu * curl(u) * curl(v) + (nu_diff - nu) / size**2 * (B * curl(u)) * (B * curl(v))) * r).Compile() * iron
force = ng.LinearForm((nu * B * curl(v) * r).Compile() * iron)
load = ng.LinearForm(TURNS / COIL_AREA * v * r * ng.dx("coil", bonus_intorder=1)).Assemble().vec
res, step = A.vec.CreateVector(), A.vec.CreateVector()


def residual(current: float) -> float:
    res.data = current * load - air * A.vec - force.Assemble().vec
    return ng.InnerProduct(res, step)


z = np.linspace(0.030, 0.038, opt.samples + 1)
lines = {radius: mesh(np.full_like(z, radius), z) for radius in (0.0192, 0.0208)}
rows, inverse, iterations = [], None, 0
for current in CURRENTS:
    residual(current)
    for _ in range(60):
        tangent.Assemble()
        if inverse is None:
            inverse = tangent.mat.Inverse(V.FreeDofs(), inverse="sparsecholesky")
        else:
            inverse.Update()
        step.data = inverse * res
        decrement, length, iterations = ng.InnerProduct(res, step), 1.0, iterations + 1
        A.vec.data += step
        while residual(current) < -0.7 * decrement and length > 1e-3 and decrement > 1e-20:
            length *= 0.6  # overshot the energy minimum along the step
            A.vec.data -= length * (0.4 / 0.6) * step
        if decrement < opt.tol**2 * current * ng.InnerProduct(load, A.vec):
            break
    else:
        raise SystemExit(f"no convergence at {current} A")
    Br = {radius: np.abs(np.diff(A(line).ravel()) / np.diff(z)) for radius, line in lines.items()}
    rows.append(
        dict(
            current_A=current,
            flux_linkage_Wb=2 * np.pi * ng.InnerProduct(load, A.vec),
            B_inner_T=Br[0.0192].mean(),
            B_outer_T=Br[0.0208].mean(),
            torque_Nm=sum(94080 * np.mean(x**1.4) * 2 * np.pi * radius**2 * 0.008 for radius, x in Br.items()),
            B_core_T=size(mesh(0.0105, 0.0175)),
        )
    )
print(
    json.dumps(
        dict(
            results=rows,
            unknowns=V.ndof,
            iterations=iterations,
            mesh_s=meshed - start,
            solve_s=time.perf_counter() - meshed,
        )
    )
)
