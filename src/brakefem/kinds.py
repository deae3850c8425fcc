"""The one registry of the kinds of case."""

from typing import NamedTuple


class Kind(NamedTuple):
    """Where its `Case` and its `Brake` are, in the form of an entry point. A run imports only those of its own kind."""

    schema: str
    brake: str


KINDS = {
    "disc": Kind("brakefem.case.disc:DiscCase", "brakefem.brakes.disc.kind:BRAKE"),
    "tread": Kind("brakefem.case.tread:TreadCase", "brakefem.brakes.tread.kind:BRAKE"),
    "train": Kind("brakefem.case.train.case:TrainCase", "brakefem.brakes.train.kind"),
    "powder": Kind("brakefem.case.powder.case:PowderCase", "brakefem.brakes.powder.kind"),
    "rail": Kind("brakefem.case.rail.case:RailCase", "brakefem.brakes.rail.kind"),
    "heat": Kind("brakefem.case.heat:HeatCase", "brakefem.brakes.own_mesh.heat.kind"),
    "magnetic": Kind("brakefem.case.magnetic:MagneticCase", "brakefem.brakes.own_mesh.magnetic.kind"),
}
