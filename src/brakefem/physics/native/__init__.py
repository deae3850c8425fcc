"""The inner loops of the heat solver, in C. A step of a small model would otherwise be spent in calling NumPy.

`terms.c` evaluates the equation, `fronts.c` factorises its derivative, `step.c` joins the two for the usual step, and
`gauges.c` reads the result. They are compiled once, into the cache of the forms.
Magnetic fields use `fronts.c` too, with `iron.c` and `curls.c`.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from ctypes import addressof, c_char, c_double, c_int, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from brakefem.physics.fem.jit import compile_library

_FILES = sorted(Path(__file__).parent.glob("*.[ch]"))
_SIGNATURES = {
    "fronts_plan": (c_void_p, [c_int, c_void_p, c_void_p, c_void_p, c_int]),
    "fronts_factorise": (None, [c_void_p, c_void_p]),
    "fronts_solve": (None, [c_void_p, c_void_p]),
    "curls_flux_density": (None, [c_void_p] * 3),
    "curls_force": (None, [c_void_p] * 3),
    "curls_times": (None, [c_int, c_int] + [c_void_p] * 4),
    "iron_reluctivities": (None, [c_int, c_void_p, c_void_p, c_int] + [c_void_p] * 4),
    "fronts_free": (None, [c_void_p]),
    "terms_mark_repeats": (None, [c_void_p]),
    "terms_state": (None, [c_void_p] * 4),
    "terms_derivative": (None, [c_void_p] * 3 + [c_double, c_double, c_void_p]),
    "usual_step": (c_double, [c_void_p] * 7 + [c_double, c_double, c_void_p]),
    "gauges_read": (None, [c_void_p] * 5 + [c_int, c_void_p]),
}


def announce_compiling(say: Callable[[str], None]) -> None:
    """Compile now if that is due, and say so. A solver that compiles forms has already explained the wait."""
    if not library.cache_info().currsize:
        compile_library(_FILES, say)


@cache
def library() -> ctypes.CDLL:
    loaded = compile_library(_FILES)
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded


def record(*groups: tuple[Any, str]) -> Any:
    """The type of a C struct, from each type of its fields and their names."""
    fields = [(name, kind) for kind, names in groups for name in names.split()]
    return type("Record", (ctypes.Structure,), {"_fields_": fields})


class Kept(list[np.ndarray]):
    """Keeps alive the arrays that records point to. One that already has the type and the order is not copied."""

    def doubles(self, array: np.ndarray) -> int:
        return self.any(np.ascontiguousarray(array, float))

    def ints(self, array: np.ndarray) -> int:
        return self.any(np.ascontiguousarray(array, np.int32))

    def any(self, array: np.ndarray) -> int:
        self.append(array)
        return int(array.ctypes.data)


def address(array: np.ndarray) -> int:
    """Of a contiguous array, which the caller keeps alive. Any other raises TypeError."""
    return addressof(c_char.from_buffer(array)) if array.size else 0


def field_address(field: np.ndarray, size: int) -> int:
    """The same, for an array that C will take for `size` doubles."""
    assert field.nbytes == 8 * size and field.dtype.char == "d"
    return addressof(c_char.from_buffer(field)) if size else 0
