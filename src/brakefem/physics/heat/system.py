"""The heat equation after discretisation in space: dE(u)/dt = F(u, t), with u the rise above the initial temperature.

Enthalpy, Kirchhoff's potential and the surface losses are interpolated in the same elements as u. Each term is then
a constant matrix times a law applied at the nodes, which keeps the order and the energy, and needs no assembly
while stepping.
"""

from __future__ import annotations

import math
from array import array
from dataclasses import dataclass

import numpy as np

from brakefem.errors import InputError
from brakefem.physics.heat.distribution import NOTHING, DistributionState
from brakefem.physics.heat.linear import LinearSolver
from brakefem.physics.heat.matrices import Assembler, Block
from brakefem.physics.heat.problem import Accuracy, Contact, Cooling, Heating, HeatProblem, Held, Place, Solid
from brakefem.physics.heat.properties import Properties
from brakefem.physics.heat.terms import Exchange, Source, Terms

STEFAN_BOLTZMANN = 5.670374419e-8
ERROR_GATHERS = 0.1
"""An error gathers where the heat enters, in about this share of the body's capacity."""


@dataclass(slots=True)
class State:
    """A field, and this rank's share of its energy E, its inflow F and the power on each account."""

    rise: np.ndarray
    energy: np.ndarray
    inflow: np.ndarray
    powers: np.ndarray
    distribution: DistributionState


class System:
    def __init__(self, problem: HeatProblem, build: Assembler, accuracy: Accuracy) -> None:
        self.problem, self.space = problem, (space := build.space)
        self.volumes = {name: build.load([Place(name, solid.measure, True)]) for name, solid in problem.solids.items()}
        zones = np.array([sum(self.volumes[name] for name in regions) for regions in problem.zones.values()])
        self.mean_weights = zones / space.total(zones.sum(axis=1))[:, None]
        held_by_solids = np.zeros(space.size)
        held_by_solids[space.dofmap[space.cells(*problem.solids)]] = 1
        self.massless = np.flatnonzero(space.scatter_forward(space.scatter_reverse(held_by_solids)) == 0)
        terms: list[Heating | Cooling | Held | Contact] = [
            *problem.heating,
            *problem.cooling,
            *problem.held,
            *problem.contacts,
        ]
        names = [term.name for term in terms]
        self.accounts = {name: i for i, name in enumerate(dict.fromkeys([*names, "radiation"]))}
        self.distributor = problem.distribution.on(space, problem.initial) if problem.distribution else None
        self._stations: list[np.ndarray] = []
        self._sources = [self._source(build, heating) for heating in problem.heating]
        solids = [self._material(build, names) for names in _alike(problem)]
        exchanges = [self._surface(build, cooling) for cooling in problem.cooling]
        exchanges += [self._contact(build, contact) for contact in problem.contacts]
        entries = build.pattern.data
        self.terms = Terms(space.size, len(self.accounts), entries, problem.initial, solids, exchanges, self._sources)
        self._time, self._numbers = math.nan, array("d")
        self.follows_field = bool(self.distributor) or any(heating.feedback for heating in problem.heating)

        self._owner = np.full(space.size, -1)
        for number, held in enumerate(problem.held):
            self._owner[space.boundary_dofs(held.boundary)] = number
        self.fixed = np.flatnonzero(self._owner >= 0)
        self.linear = LinearSolver(space, build.pattern, self.fixed, accuracy.linear)
        # A residual of this many joules, in the Euclidean norm, stands for about 1 K.
        capacities = sum(
            self.volumes[name] * solid.density * solid.specific_heat(problem.initial)
            for name, solid in problem.solids.items()
        )
        self.capacity = ERROR_GATHERS * self.linear.norm(space.scatter_reverse(np.asarray(capacities)))

    def _material(self, build: Assembler, names: list[str]) -> tuple[Block, Properties]:
        first = self.problem.solids[names[0]]
        places = [Place(name, self.problem.solids[name].measure, True) for name in names]
        block = build.block(build.entries("mass", places), build.entries("conduction", places, first.directions))
        return block, Properties(first, self.problem.initial)

    def _surface(self, build: Assembler, cooling: Cooling) -> Exchange:
        block, account = build.block(build.entries("mass", cooling.places)), self.accounts[cooling.name]
        radiation = cooling.emissivity * STEFAN_BOLTZMANN
        return Exchange(block, np.ones(self.space.size), account, self.accounts["radiation"], radiation)

    def _contact(self, build: Assembler, contact: Contact) -> Exchange:
        places, side = [Place(contact.region, contact.measure, True)], np.zeros(self.space.size)
        side[self.space.boundary_dofs(contact.side)] = 1
        block = build.block(build.entries("conduction", places, contact.directions))
        return Exchange(block, side, self.accounts[contact.name], self.accounts["radiation"])

    def _source(self, build: Assembler, heating: Heating) -> Source:
        """With a distribution, each state fills in the watts from their stations."""
        account, once = self.accounts[heating.name], float(self.space.comm.rank == 0)
        if self.distributor:
            dofs, stations = self.distributor.nodes(heating.places[0].name)
            self._stations.append(stations)
            return Source(dofs, np.zeros(len(dofs)), once, account)
        vector = build.load(heating.places, heating.shape(self.space.coordinates) if heating.shape else 1.0)
        if heating.total:
            whole = self.space.total(vector.sum())
            if not whole > 0:
                raise InputError(f"'{heating.places[0].name}' has no area to take a power. Is it on the axis?")
            vector /= whole
        dofs = np.flatnonzero(vector)
        # A total is booked as it was asked for, so that the energy balance also checks how it was spread.
        return Source(dofs, vector[dofs], once if heating.total else float(vector.sum()), account)

    def numbers(self, time: float) -> array[float]:
        """What the terms need of a time. A stage asks for the same again and again."""
        if time != self._time:
            problem = self.problem
            numbers = [heating.amount(time) for heating in problem.heating]
            for cooling in problem.cooling:
                numbers += cooling.coefficient(time), cooling.ambient(time)
            for contact in problem.contacts:
                numbers += contact.conductivity(time), problem.initial
            self._time, self._numbers = time, array("d", numbers)
        return self._numbers

    def _with_feedback(self, numbers: array[float], rise: np.ndarray, time: float) -> array[float]:
        problem, numbers, means = self.problem, numbers[:], None
        for number, heating in enumerate(problem.heating):
            if heating.feedback and numbers[number]:
                if means is None:
                    values = problem.initial + self.space.total(self.mean_weights @ rise)
                    means = dict(zip(problem.zones, values.tolist(), strict=True))
                numbers[number] *= heating.feedback(time, means)
        return numbers

    def state(self, rise: np.ndarray, time: float, base: np.ndarray | None = None, span: float = 0.0) -> State:
        """`base` and `span` are for a distribution, whose memory is by default that at the start."""
        numbers, distribution, rise = self.numbers(time), NOTHING, np.ascontiguousarray(rise, float)
        if self.follows_field:
            numbers = self._with_feedback(numbers, rise, time)
        if distributor := self.distributor:
            distribution = distributor.at(rise, time, distributor.start if base is None else base, span)
            for source, stations in zip(self._sources, self._stations, strict=True):
                source.watts[:] = distribution.shares[stations]
        return State(rise, *self.terms.state(numbers, rise), distribution)

    def linearise(self, rise: np.ndarray, time: float, storage: float, span: float) -> None:
        """Give the linear solver the derivative of `storage * E - span * F`."""
        self.terms.derivative(self.numbers(time), np.ascontiguousarray(rise, float), storage, span)
        self.linear.update(span)

    def hold(self, rise: np.ndarray, time: float) -> np.ndarray:
        """Put the held temperatures into a field, in place."""
        if self.problem.held:
            values = np.array([held.temperature(time) for held in self.problem.held]) - self.problem.initial
            rise[self.fixed] = values[self._owner[self.fixed]]
        return rise

    def reactions(self, residual: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What the held boundaries must supply to cancel a collected residual: by node, and by account."""
        own = self.fixed[self.fixed < self.space.owned]
        nodes, accounts = np.zeros(len(residual)), np.zeros(len(self.accounts))
        nodes[own] = residual[own]
        for number, held in enumerate(self.problem.held):
            accounts[self.accounts[held.name]] += residual[own[self._owner[own] == number]].sum()
        return nodes, accounts

    def stored(self, rise: np.ndarray) -> dict[str, float]:
        """The heat in each region, in J."""
        return {
            name: float(self.space.total(self.volumes[name] @ Properties(solid, self.problem.initial).enthalpy(rise)))
            for name, solid in self.problem.solids.items()
        }


def _alike(problem: HeatProblem) -> list[list[str]]:
    """Regions of one material, which share their matrices."""

    def material(solid: Solid) -> object:
        return solid.density, id(solid.specific_heat), id(solid.conductivity), solid.directions

    groups: dict[object, list[str]] = {}
    for name, solid in problem.solids.items():
        groups.setdefault(material(solid), []).append(name)
    return list(groups.values())
