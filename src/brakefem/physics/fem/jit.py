"""Compile forms and C once, into a cache that many nodes may share, with or without locks.

Each set of forms, and each library, is built under a private name, renamed when whole, and never written again. So
reading needs no lock, and a compile that is killed, or runs on two nodes at once, harms nobody.
"""

import atexit
import ctypes
import fcntl
import hashlib
import os
import platform
import shutil
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from brakefem.errors import SolveError
from brakefem.meshes.fenics import dolfinx

ABANDONED = 86_400.0
"""Seconds after which a private folder is that of a compile that was killed."""
_FLAGS = ["-O2", "-g0"]
_LIBRARY_FLAGS = ["-O3", "-fno-tree-vectorize", "-shared", "-fPIC"]
"""Its loops are short, and written in vectors where that pays."""
_OPTIONS = {"scalar_type": np.float64, "part": "full"}


def _chosen_cache() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("BRAKEFEM_CACHE") or Path(home) / "brakefem").absolute()


@cache
def cache_folder() -> Path:
    """The first that can be written: $BRAKEFEM_CACHE, the user's cache, a private folder for temporary files."""
    shared = Path(tempfile.gettempdir()) / f"brakefem-{os.getuid()}"
    for folder in (_chosen_cache(), shared):
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            status = folder.lstat()
            # Compiled code is loaded from here, so in a place open to all it must be ours alone.
            if folder is not shared or (status.st_uid == os.getuid() and not status.st_mode & 0o022):
                (folder / "lock").touch()
                return folder
    folder = Path(tempfile.mkdtemp(prefix="brakefem-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def compile_forms(forms: Sequence[Any], say: Callable[[str], None]) -> list[Any]:
    """Compile UFL forms into one module, for `dolfinx.fem.create_form`. The caller keeps the result for the process."""
    name = _folder_name(forms)
    if _is_whole(folder := _chosen_cache() / name) or _is_whole(folder := cache_folder() / name):
        return _through_ffcx(forms, folder)
    with _taking_turns(folder.parent):
        return _through_ffcx(forms, folder) if _is_whole(folder) else _build(forms, folder, say)


def compile_library(files: Sequence[Path], say: Callable[[str], None] | None = None) -> ctypes.CDLL:
    """Compile C files with their headers, and load the library. The caller keeps the result for the process."""
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files) + repr(_LIBRARY_FLAGS).encode())
    name = f"native-{platform.machine()}-{digest.hexdigest()[:20]}.so"
    for cache_of in (_chosen_cache, cache_folder):
        with suppress(OSError):  # it is missing, or damaged
            return ctypes.CDLL(str(cache_of() / name))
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


def _compiler() -> list[str]:
    words = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()
    if not shutil.which(words[0]):
        raise SolveError(f"No C compiler '{words[0]}' was found. Install gcc, or name another in CC.")
    return words


def _folder_name(forms: Sequence[Any]) -> str:
    """It follows all that FFCx names its module by, so FFCx finds the module there and compiles nothing."""
    import ffcx.naming
    import ffcx.options

    setting = sorted(ffcx.options.get_options(_OPTIONS).items()), _FLAGS, sysconfig.get_config_vars("CFLAGS", "SOABI")
    return f"forms-{ffcx.naming.compute_signature(list(forms), repr(setting))}"


def _is_whole(folder: Path) -> bool:
    """A cluster's scratch space loses old files one by one."""
    try:
        return {".c", ".cached", ".so"} <= {path.suffix for path in folder.iterdir()}
    except OSError:
        return False


@contextmanager
def _taking_turns(folder: Path) -> Iterator[None]:
    """Only saves work. Some file systems have no locks, and those of others hold on one node alone."""
    with open(folder / "lock", "a") as lock:
        with suppress(OSError):
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextmanager
def _private_folder(within: Path) -> Iterator[Path]:
    """The name of a folder to build in, which is removed afterwards."""
    for old in within.glob("building-*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > ABANDONED:
                shutil.rmtree(old)
    private = within / f"building-{os.urandom(8).hex()}"
    try:
        yield private
    finally:
        shutil.rmtree(private, ignore_errors=True)


def _build(forms: Sequence[Any], folder: Path, say: Callable[[str], None]) -> list[Any]:
    _compiler()
    element = forms[0].arguments()[0].ufl_element()
    say(f"Compiling the forms for degree {element.degree} on {element.cell_type.name}s. This happens once.")
    with _private_folder(folder.parent) as private:
        compiled = _through_ffcx(forms, private)
        with suppress(OSError):  # another node was quicker
            if folder.exists() and not _is_whole(folder):
                shutil.rmtree(folder)
            private.rename(folder)
    return compiled


def _through_ffcx(forms: Sequence[Any], folder: Path) -> list[Any]:
    """Load the forms from `folder`, or else compile them there.

    DOLFINx's own entry would take compiler flags from a file in the working directory, which may be a stranger's.
    """
    import ffcx.codegeneration.jit as jit

    try:
        compiled, module, code = jit.compile_forms(list(forms), _OPTIONS, folder, 1, _FLAGS)
    except Exception as error:  # cffi and setuptools raise many kinds
        if _is_whole(folder):
            cure = "Remove the cache, or name another in BRAKEFEM_CACHE, on a file system that may hold programs."
            raise SolveError(f"The compiled forms in {folder.parent} cannot be loaded: {error}. {cure}") from error
        cure = "It needs a C compiler, Python's headers (python3-dev) and room on the disk."
        raise SolveError(f"Compiling in {folder.parent} failed: {error}. {cure}") from error
    record = dolfinx.fem.forms.CompiledForm
    return [record(form, ufcx, module, code, np.float64) for form, ufcx in zip(forms, compiled, strict=True)]
