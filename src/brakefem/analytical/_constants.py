"""Constants of nature, and the units of the publications in SI."""

import math

GRAVITY = 9.80665  # m/s²
MU_0 = 4e-7 * math.pi  # H/m
KM_PER_HOUR = 1 / 3.6  # m/s
TONNE_FORCE = 1e3 * GRAVITY
KILONEWTON = 1e3  # N
