"""What a sweep's summary says of its results: their sensitivities, their percentiles, and who meets the limits."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from brakefem.postprocess.sweep.analysis import inputs_of
from brakefem.postprocess.sweep.sensitivity import Analyst, Sensitivity
from brakefem.postprocess.sweep.table import Findings, name_and_unit, verdict_counts

PERCENTS = (5, 25, 50, 75, 95)
FEWEST_FOR_PERCENTILES = 20
"""With fewer cases, not one is expected below the 5th percentile."""


class Statistics:
    """Each sensitivity is found when it is first asked for."""

    def __init__(self, found: Findings) -> None:
        self.found, self._known = found, dict[str, Sensitivity]()

    @cached_property
    def analyst(self) -> Analyst:
        return Analyst(inputs_of(self.found))

    def sensitivity(self, header: str) -> Sensitivity:
        if header not in self._known:
            self._known[header] = self.analyst.of(*self.found.results[header].T)
        return self._known[header]

    def percentiles(self, header: str) -> dict[int, float] | None:
        values = self.found.results[header][:, 0]
        if len(values := values[np.isfinite(values)]) < FEWEST_FOR_PERCENTILES:
            return None
        return dict(zip(PERCENTS, np.percentile(values, PERCENTS).tolist(), strict=True))

    def entries(self) -> dict[str, Any]:
        names = {header: name_and_unit(header)[0] for header in self.found.results}
        spreads = {name: self.percentiles(header) for header, name in names.items()}
        return {
            "sensitivities": {name: self.sensitivity(header).entry() for header, name in names.items()},
            "percentiles": {
                name: spread and {str(percent): value for percent, value in spread.items()}
                for name, spread in spreads.items()
            },
            "verdicts": verdict_counts(self.found.verdicts),
            "limits": [
                {
                    "name": bound.name,
                    "side": bound.side,
                    "limit": float(f"{bound.limit:.10g}") if np.isfinite(bound.limit) else None,
                    "unit": name_and_unit(bound.header)[1],
                    "met": bound.met,
                    "verdicts": verdict_counts(bound.verdicts),
                    "broken_in": self.found.rows[bound.margins < 0].tolist(),
                }
                for bound in self.found.bounds
            ],
        }
