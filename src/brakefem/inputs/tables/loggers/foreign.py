"""Formats that are not read, each with the way to a table."""

import re
from pathlib import Path
from typing import NamedTuple

from brakefem.errors import InputError


class _Format(NamedTuple):
    """`mark` is sought at the start of the content. `suffixes` count only for a file that is not text."""

    name: str
    mark: bytes
    suffixes: str
    cure: str


_BUS = "Decode it with its DBC file, as asammdf or CANalyzer does, and save the signals as MDF or CSV."
_TO_GPX = "Convert it to GPX, as GPSBabel does."
_FORMATS = [
    _Format("a MoTeC log", b"", ".ld", "Export it from i2 as CSV."),
    _Format("an AiM log", rb"<hCNF", ".xrk .xrz .drk", "Export it from Race Studio as CSV."),
    _Format("a RaceChrono session", b"", ".rcz", "Export it from RaceChrono as CSV or VBO."),
    _Format("a binary VBOX log", b"", ".vbb", "Export it from VBOX Test Suite as VBO or CSV."),
    _Format("a Dewesoft file", b"", ".dxd .dxz .d7d .d7z", "Export it from DewesoftX as MDF, TDMS or CSV."),
    _Format("an imc FAMOS file", rb"\|CF,\d", "", "Export it from FAMOS as MDF or CSV."),
    _Format("an RPC III file", rb"FORMAT\0", ".rsp .rpc", "Export it as CSV."),
    _Format("the index of a TDMS file", rb"TDSh", "", "Name the .tdms file itself."),
    _Format("a DIAdem file", rb"(?s).{0,400}<usi:tdm", ".tdx", "Save it from DIAdem as TDMS."),
    _Format("a Vector BLF bus log", rb"LOGG\x90", ".blf", _BUS),
    _Format("a Vector ASC bus log", rb"date [^\n]*\n\s*base (?:hex|dec)", "", _BUS),
    _Format("a PEAK bus trace", rb";\$FILEVERSION", "", _BUS),
    _Format("a candump bus log", rb"\s*\(\d+\.\d+\) +\w+ +[0-9A-F]+#", "", _BUS),
    _Format("a FIT activity", rb"(?s).{8}\.FIT[^A-Za-z]", ".fit", _TO_GPX),
    _Format("a TCX activity", rb"(?s).{0,400}<TrainingCenterDatabase", "", _TO_GPX),
    _Format("a KML track", rb"(?s).{0,400}<kml[\s>]", ".kmz", _TO_GPX),
    _Format("an NMEA log", rb"(?s).{0,400}\$G[PNL](?:RMC|GGA|GSV|GSA|VTG),", "", _TO_GPX),
    _Format("a railML file", rb"(?is).{0,400}<railml", "", "List its gradients and speeds against position, as CSV."),
    _Format("a MATLAB file", rb"MATLAB \d\.\d MAT-file", ".mat", "Save it as CSV, with writetable."),
    _Format("an HDF5 file", rb"\x89HDF", "", "Save its channels as CSV."),
    _Format("a Parquet file", rb"PAR1\x15", ".parquet", "Save it as CSV, as pandas does with to_csv."),
    _Format("an SQLite database", rb"SQLite format 3", "", "Export its table as CSV."),
    _Format("a ROS recording", rb"#ROSBAG|\x89MCAP", "", "Export its topic as CSV."),
    _Format("a JSON file", rb'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:', "", "Save its channels as CSV."),
    _Format("an OpenDocument or a binary workbook", b"", ".ods .xlsb", "Save it as .xlsx or CSV."),
    _Format("a compressed file", rb"\x1f\x8b|7z\xbc\xaf|\xfd7zXZ", ".zip", "Unpack it, and name the log in it."),
]


def refuse_foreign(head: bytes, path: Path) -> None:
    for name, mark, suffixes, cure in _FORMATS:
        if (mark and re.match(mark, head)) or (b"\0" in head and path.suffix.lower() in suffixes.split()):
            raise InputError(f"{path} is {name}, which brakefem does not read. {cure}")
