"""The inner loops of the heat solver, in C. A step of a small model would otherwise be spent in calling NumPy.

`terms.c` evaluates the equation, `fronts.c` factorises its derivative, `step.c` joins the two for the usual step, and
`gauges.c` reads the result. They are compiled once, into the cache of the forms.
"""

from __future__ import annotations

import ctypes
import hashlib
import platform
import subprocess
from collections.abc import Callable, Sequence
from contextlib import suppress
from ctypes import addressof, c_char, c_double, c_int, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from brakefem.errors import SolveError
from brakefem.physics.fem.jit import _compiler, _private_folder, _taking_turns, cache_folder

_FILES = sorted(Path(__file__).parent.glob("*.[ch]"))
_SIGNATURES = {
    "fronts_plan": (c_void_p, [c_int, c_void_p, c_void_p, c_void_p, c_int]),
    "fronts_factorise": (None, [c_void_p, c_void_p]),
    "fronts_solve": (None, [c_void_p, c_void_p]),
    "fronts_free": (None, [c_void_p]),
    "terms_mark_repeats": (None, [c_void_p]),
    "terms_state": (None, [c_void_p] * 4),
    "terms_derivative": (None, [c_void_p] * 3 + [c_double, c_double, c_void_p]),
    "usual_step": (c_double, [c_void_p] * 7 + [c_double, c_double, c_void_p]),
    "gauges_read": (None, [c_void_p] * 5 + [c_int, c_void_p]),
}


_LIBRARY_FLAGS = ["-O3", "-fno-tree-vectorize", "-shared", "-fPIC"]


def compile_library(files: Sequence[Path], say: Callable[[str], None] | None = None) -> ctypes.CDLL:
    """Compile C files with their headers, and load the library. The caller keeps the result for the process."""
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files) + repr(_LIBRARY_FLAGS).encode())
    name = f"native-{platform.machine()}-{digest.hexdigest()[:20]}.so"
    with suppress(OSError):  # it is missing, or damaged
        return ctypes.CDLL(str(cache_folder() / name))
    library, sources = cache_folder() / name, [str(file) for file in files if file.suffix == ".c"]
    with _taking_turns(library.parent), _private_folder(library.parent) as private:
        with suppress(OSError):
            return ctypes.CDLL(str(library))
        words = [*_compiler(), *_LIBRARY_FLAGS, "-o", str(private / name), *sources, "-lm"]
        if say:
            say("Compiling the solver's inner loops. This happens once.")
        try:
            private.mkdir()
            subprocess.run(words, check=True, capture_output=True, text=True)
            with suppress(OSError):  # another node was quicker, and over NFS its library must not be replaced
                return ctypes.CDLL(str(library))
            return ctypes.CDLL(str((private / name).replace(library)))
        except (OSError, subprocess.CalledProcessError) as error:
            reason = (getattr(error, "stderr", "") or str(error)).strip()[-300:]
            cure = "It needs GCC or Clang, and room on the disk."
            raise SolveError(f"Compiling in {library.parent} failed: {reason}. {cure}") from error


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
