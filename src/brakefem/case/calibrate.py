"""The `[calibrate]` table."""

from typing import Any

Calibrate = dict[str, Any]
