"""The tread brake."""

from brakefem.brakes.friction.kind import RotorBrake
from brakefem.brakes.tread.opening import headings
from brakefem.brakes.tread.rotor import WheelRotor

BRAKE = RotorBrake(WheelRotor, headings)
