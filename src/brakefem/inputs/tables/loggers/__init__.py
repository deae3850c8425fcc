"""Loggers' own formats. Each only delivers columns and their units, and imports its library when it is needed."""

import re
from pathlib import Path

from brakefem.errors import InputError
from brakefem.inputs.tables.loggers.channels import Channels
from brakefem.inputs.tables.loggers.foreign import refuse_foreign
from brakefem.inputs.tables.loggers.gpx import read_gpx
from brakefem.inputs.tables.loggers.measurement import read_mdf, read_tdms
from brakefem.inputs.tables.loggers.vbox import read_vbox

__all__ = ["Channels", "read_logger"]

_FORMATS = [
    ("MDF", re.compile(rb"\A(?:MDF {5}|UnFinMF )"), read_mdf),
    ("TDMS", re.compile(rb"\ATDSm"), read_tdms),
    ("GPX", re.compile(rb"<gpx[\s>]"), read_gpx),
    ("VBOX", re.compile(rb"(?i)[\r\n]\[(?:column names|header\]\s+(?:satellites|time))"), read_vbox),
]
_HEAD = 2**16


def read_logger(data: bytes, path: Path) -> Channels | None:
    """None for a workbook or a table in text. The content tells the format, since files are often misnamed."""
    head = data[:_HEAD].replace(b"\0", b"")  # without the zero bytes of UTF-16
    for name, mark, read in _FORMATS:
        if mark.search(head):
            try:
                return read(data, path)
            except InputError:
                raise
            except ImportError as error:
                raise InputError(f"{path}: reading {name} needs a package. Run: pip install {error.name}") from None
            except Exception as error:  # the libraries let through whatever a damaged file causes
                raise InputError(f"{path} cannot be read as {name}. It is damaged: export it again.") from error
    refuse_foreign(data[:_HEAD], path)
    return None
