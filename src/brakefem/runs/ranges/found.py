"""From draws of the results to their ranges, and what those add to an outcome."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from brakefem.case.base import Case
from brakefem.case.results import declared
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.postprocess.measured import Misfit, misfit
from brakefem.postprocess.outcome import Listing, Outcome, Value
from brakefem.postprocess.wording import difference_unit
from brakefem.runs.ranges.uncertain import EDGE, UncertainInput, latin_draws
from brakefem.runs.solve import own_measurements

Name = tuple[str, str] | tuple[str, str, int]
"""("results", name), ("probes", name), an extreme such as ("max", name), or ("measured", the data set, its point)."""
BANDS, MISFIT, MESH = "hot bands", "the fit's misfit", "the mesh"
LEAST_SHARE = 0.02
"""Of the variance. A cause with less is not named."""
DRAWS = 4000
"""From which a range is read. Its ends then scatter by under 1 % of its width."""


@dataclass(frozen=True)
class Draws:
    """Of one output: its values, and the variance that each cause gives it by itself."""

    values: np.ndarray
    variances: dict[str, float]


def measured_in(case: Case, outcome: Outcome) -> list[Misfit]:
    return [misfit(case, data, outcome.table) for data in own_measurements(case)] if outcome.table else []


def outputs_of(outcome: Outcome, measured: Sequence[Misfit] = ()) -> dict[Name, Value]:
    """Every number that has a range: the results, probes and extremes, and the model at the measured points."""
    named: dict[Name, Value] = {("results", name): one for name, one in outcome.results.items()}
    named |= {("probes", name): one for name, one in outcome.probes.items()}
    named |= {(side, name): one for (name, side), one in outcome.extremes.items()}
    for fit in measured:
        values = fit.computed_by(outcome.table).tolist()
        named |= {("measured", fit.name, i): Value(value, fit.unit) for i, value in enumerate(values)}
    return {name: one for name, one in named.items() if one.value is not None and np.isfinite(one.value)}


def add_ranges(
    outcome: Outcome, case: Case, inputs: Sequence[UncertainInput], draws: Mapping[Name, Draws], how: str
) -> None:
    """What is no input is added here: the bands that even contact leaves out, a fit's misfit, and the mesh's error."""
    measured, defaults = measured_in(case, outcome), not case.uncertainty or case.uncertainty.defaults
    outputs = outputs_of(outcome, measured)
    count = max((len(one.values) for one in draws.values()), default=DRAWS)
    normals, misfits = latin_draws(count, len(inputs) + 3)[:, -3:], _misfits(case) if defaults else {}
    evens = (normals[:, 0].argsort().argsort() + 0.5) / count
    spreads = _band_spreads(outcome, measured) if defaults else {}
    causes: dict[str, list[tuple[str, float]]] = {}
    for name, drawn in draws.items():
        value, (low, high) = outputs[name], spreads.get(name, (0.0, 0.0))
        extra = {
            BANDS: low + (high - low) * evens,
            MISFIT: misfits.get(difference_unit(value.unit), 0.0) * normals[:, 1],
            MESH: (value.error or 0.0) * normals[:, 2] / EDGE,
        }
        quantiles = np.quantile(drawn.values + sum(extra.values()), [0.025, 0.975])
        least, most = _possible(case, name, value, drawn)
        low, high = np.clip(quantiles, least, most).tolist()
        ends = min(low, value.value), max(high, value.value)
        if name[0] == "measured":
            outcome.measured_ranges.setdefault(name[1], []).append(ends)
            continue
        if name[0] in ("min", "max"):
            outcome.extremes[name[1], name[0]] = replace(value, range=ends)
            continue
        getattr(outcome, name[0])[name[1]] = replace(value, range=ends)
        variances = drawn.variances | {cause: float(part.var()) for cause, part in extra.items()}
        shares = sorted(((v / (sum(variances.values()) or 1), cause) for cause, v in variances.items()), reverse=True)
        causes[name[1]] = [(cause, round(share, 3)) for share, cause in shares if share >= LEAST_SHARE]
    rows = {one.name: [one.name, one.stated, one.distribution, one.reason] for one in inputs}
    if spreads:
        rows[BANDS] = [BANDS, "0 to a full band", "uniform", "contact is taken as even, but would be unstable"]
    if misfits:
        rows[MISFIT] = [MISFIT, "its RMS", "normal", "what the fitted model still misses of its measurements"]
    outcome.ranges = {"method": how, "inputs": list(rows), "causes": causes}
    note = f"Half-widths of 95 % intervals, carried to the results {how}. Other inputs are taken as exact."
    if rows:
        outcome.listings.append(
            Listing("What is uncertain", ["input", "within", "distribution", "why"], [*rows.values()], note)
        )
    else:
        outcome.notes.append(
            "No input of this case has an uncertainty, so a range is only the mesh's error. Add [uncertainty]."
        )


def _possible(case: Case, name: Name, value: Value, drawn: Draws) -> tuple[float, float]:
    """What physics allows. No band, misfit or mesh error takes a temperature below that of the brake at rest."""
    if value.unit == "degC":
        at_rest = min(case.start_temperature, getattr(case, "ambient", math.inf)) - ZERO_CELSIUS
        return max(min(at_rest, float(drawn.values.min())), -ZERO_CELSIUS), math.inf
    if name[0] == "measured":
        return 0.0 if value.value >= 0 and value.unit not in ("MPa", "mm") else -math.inf, math.inf
    declaration = declared(name[1], value.unit)
    return declaration.least, declaration.most


def _misfits(case: Case) -> dict[str, float]:
    """The RMS of a fit's residuals, for each unit that it has."""
    record = case.calibrate.record if case.calibrate else None
    squares: dict[str, list[float]] = {}
    for data in record.data if record else ():
        squares.setdefault(data.unit, []).append(data.rms**2)
    return {unit: float(np.sqrt(np.mean(values))) for unit, values in squares.items()}


def _band_spreads(outcome: Outcome, measured: Sequence[Misfit]) -> dict[Name, tuple[float, float]]:
    """A band only raises a peak, but a probe may lie on it or beside it. A measured point has its share of that."""
    spreads: dict[Name, tuple[float, float]] = {}
    for name, height in outcome.band_heights.items():
        spreads |= {("probes", name): (-height, height)} if name in outcome.probes else {("results", name): (0, height)}
    for fit in measured if outcome.band_heights else ():
        if (column := fit.column) in outcome.probes:
            start = float(outcome.table[f"{column} [degC]"][0])
            share = outcome.band_heights.get(column, 0.0) / max(outcome.probes[column].value - start, 1e-9)
            heights = enumerate((share * (fit.computed - start)).tolist())
            spreads |= {("measured", fit.name, i): (-height, height) for i, height in heights}
    return spreads
