"""The disc brake."""

from brakefem.brakes.disc.opening import headings
from brakefem.brakes.disc.rotor import DiscRotor
from brakefem.brakes.friction.kind import RotorBrake

BRAKE = RotorBrake(DiscRotor, headings)
