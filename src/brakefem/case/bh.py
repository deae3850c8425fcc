"""B-H tables as a case gives them."""

from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo

from brakefem.case.curves import Curve
from brakefem.case.quantities import Unit
from brakefem.case.sources import CurveOf


def _read(value: Any, info: ValidationInfo) -> Curve:
    return CurveOf("B", Unit("T", "not negative"), "H", Unit("A/m", "not negative")).read(value, info)


BHTable = Annotated[Curve, PlainValidator(_read)]
"""B in T against H in A/m."""
