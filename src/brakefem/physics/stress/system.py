"""Equilibrium after discretisation in space:  r(u) = f − ∫Bᵀσ(B·u − ε_th) = 0,  in the directions that are not held."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from brakefem.physics.stress.body import Body
from brakefem.physics.stress.elements import Elements
from brakefem.physics.stress.law import Law, Properties, Response, norm
from brakefem.physics.stress.linear import Blocks, Stiffness
from brakefem.physics.stress.loads import Seat, unit_loads
from brakefem.physics.stress.path import Load
from brakefem.physics.stress.rigid import RigidMovements
from brakefem.physics.stress.supports import Supports


@dataclass(frozen=True)
class Conditions:
    """A load as the quadrature points and the nodes see it."""

    properties: Properties
    free_strain: np.ndarray
    forces: np.ndarray


@dataclass(frozen=True)
class State:
    """A displacement, the strain less its thermal part, what the material makes of that, and the forces left over."""

    conditions: Conditions
    displacement: np.ndarray
    strain: np.ndarray
    response: Response
    residual: np.ndarray


class System:
    def __init__(self, body: Body) -> None:
        problem, initial = body.problem, body.temperatures.initial
        self.body, self.space, self.elements, self.supports = body, body.space, Elements(body), Supports(body)
        elements, count = self.elements, self.elements.weights.size
        self.law = Law(body.solids_at(len(elements.reference)), count, initial, problem.kinematics == "plane stress")
        self.seats = [Seat(elements, fit) for fit in problem.fits]
        self.rigid = RigidMovements(elements, self.supports, self.seats)
        self.stiffness = Stiffness(self.space)
        self._loads, self._heat_shapes = unit_loads(elements), body.heat_shapes(elements.reference)
        self._initial_strain: np.ndarray | float = 0.0
        if problem.initial_stress:
            stress = problem.initial_stress(elements.points.reshape(-1, elements.dimension))
            stress = stress * np.where(np.arange(elements.size) < 3, 1, math.sqrt(2))
            self._initial_strain = self.law.strain_of(self.law.at(np.full(count, initial)), stress)
        curves = [curve for one in problem.solids.values() for curve in (one.youngs_modulus, one.poisson_ratio)]
        self._constant = all(curve.is_constant for curve in curves) and not self.seats
        self._elastic_for: Conditions | None = None
        self._spring = 0.0

    def conditions(self, load: Load) -> Conditions:
        properties = self.law.at(self.body.temperature(load.rise, self._heat_shapes))
        forces = np.tensordot(load.amounts, self._loads, 1)
        free_strain = self.elements.free_strain(properties.thermal, self._initial_strain)
        return Conditions(properties, free_strain, self.rigid.balanced(forces) if len(load.amounts) else forces)

    def state(self, conditions: Conditions, displacement: np.ndarray, plastic: np.ndarray) -> State:
        """`plastic` is the plastic strain before this step."""
        strain = self.elements.strain(displacement) - conditions.free_strain
        response = self.law.respond(conditions.properties, strain, plastic)
        residual = conditions.forces - self.elements.forces(response.stress)
        for seat in self.seats:
            residual += seat.surface.forces(seat.pressure(displacement))
        for column in residual.T:
            self.space.scatter_reverse(column)
        return State(conditions, displacement, strain, response, self.supports.project(residual))

    def flows(self, state: State) -> bool:
        return bool(self.space.total(len(state.response.flowing)))

    def work(self, displacement: np.ndarray, forces: np.ndarray) -> float:
        return float(self.space.total(np.vdot(displacement[: self.space.owned], forces[: self.space.owned])))

    def sizes(self, state: State) -> tuple[float, float]:
        """√∫σ²/E, and the same for the stress of a body that could not expand. They compare with `size_of`."""
        weights, youngs = self.elements.weights.ravel(), state.conditions.properties.youngs
        squares = [norm(state.response.stress) ** 2 / youngs, norm(state.conditions.free_strain) ** 2 * youngs]
        stressed, restrained = np.sqrt(self.space.total(np.array(squares) @ weights))
        return float(stressed), float(restrained)

    def linearise(self, state: State) -> None:
        """Give `stiffness` the derivative of the forces, unless it has that already."""
        elastic = not self.flows(state) and not self.seats
        if elastic and self._elastic_for and (self._constant or self._elastic_for is state.conditions):
            return
        self._elastic_for = state.conditions if elastic else None
        tangent = self.law.tangent(state.conditions.properties, state.response)
        seats = [seat.stiffnesses(state.displacement) for seat in self.seats]
        if self.elements.dimension == 2 and self.stiffness.factorisations and not (elastic and self._constant):
            self.stiffness.defer(partial(self._blocks, tangent, seats), partial(self._product, tangent, seats))
        else:
            self.stiffness.assemble(self._blocks(tangent, seats))

    def _product(self, tangent: np.ndarray, seats: Blocks, displacement: np.ndarray) -> np.ndarray:
        """What the matrix of `_blocks` does to a displacement."""
        elements, free = self.elements, self.supports.project(displacement.copy())
        forces = elements.forces(np.einsum("pij,pj->pi", tangent, elements.strain(free)))
        for nodes, matrices in seats:
            pushes = matrices @ free[nodes].reshape(*matrices.shape[:2], 1)
            np.add.at(forces, nodes, pushes.reshape(*nodes.shape, elements.dimension))
        for node, axis in self.rigid.springs:
            forces[node, axis] += self._spring * free[node, axis]
        for column in forces.T:
            self.space.scatter_reverse(column)
        return np.asarray(self.supports.project(forces) + self._spring * (displacement - free))

    def _blocks(self, tangent: np.ndarray, seats: Blocks) -> Blocks:
        largest = 0.0
        for nodes, matrices in itertools.chain(self.elements.stiffnesses(tangent), seats):
            largest = largest if self._spring else max(largest, float(matrices.max(initial=0.0)))
            yield nodes, self.supports.project_matrices(nodes, matrices)
        # Held directions and free movements have no stiffness of their own. Any of the body's order will do.
        self._spring = self._spring or float(self.space.largest(largest))
        eye, own = np.eye(self.elements.dimension), self.supports.nodes < self.space.owned
        yield self.supports.nodes[own, None], self._spring * (eye - self.supports.free[own])
        for node, axis in self.rigid.springs:
            nodes = np.array([[node]])
            yield nodes, self.supports.project_matrices(nodes, self._spring * np.diag(eye[axis])[None])
