"""The drum brake."""

from brakefem.brakes.drum.rotor import DrumRotor
from brakefem.brakes.friction.kind import RotorBrake
from brakefem.brakes.opening import Table, contact, said


def headings(case: Table) -> dict[str, str]:
    drum = ("drum of {material}", ", from the drawing {drawing}", ", Ø {diameter}", " by {width}")
    shoes = said(case["shoe"], "{count} of {material}", ", {arc} by {width}", ", {thickness} thick")
    return {"Brake": said(case["drum"], *drum, ", with a wall of {thickness}"), "Shoes": shoes + contact(case["shoe"])}


BRAKE = RotorBrake(DrumRotor, headings)
