"""The FEniCSx stack, imported in the order that it needs. Every other module takes it from here."""

import contextlib
import os

import numpy as np

from brakefem.errors import SolveError
from brakefem.meshes.mpi import start_mpi

RELEASE = "0.11"
"""Of DOLFINx. Each release changes functions that the solvers call."""
_CURE = "Unload the site's FEniCSx and PETSc modules and clear PYTHONPATH, or install with environment.yml."

MPI = start_mpi()
try:
    with contextlib.suppress(ModuleNotFoundError):
        import dolfinx_solver  # noqa: F401  (the PyPI wheel; conda and cluster builds have none)
    import petsc4py

    # Each object is given its communicator, so PETSc's own "world" may be one rank. The workers of a sweep, which
    # import this at different times, need that; a coupled run sets the variable to "world" for `-log_view`.
    _own = MPI.COMM_WORLD if os.environ.get("BRAKEFEM_PETSC_COMM") == "world" else MPI.COMM_SELF
    petsc4py.init(["brakefem", "-skip_petscrc", "-no_signal_handler"], comm=_own)
    from petsc4py import PETSc

    if (_scalar := np.dtype(PETSc.ScalarType)) != np.float64:
        raise SolveError(
            f"The PETSc in {os.path.dirname(petsc4py.__file__)} computes in {_scalar}, and brakefem needs real numbers "
            f"in double precision. {_CURE}"
        )
    import basix.ufl
    import dolfinx

    if not (_found := getattr(dolfinx, "__version__", "of no known release")).startswith(f"{RELEASE}."):
        raise SolveError(f"{dolfinx.__path__[0]} is DOLFINx {_found}, and brakefem needs {RELEASE}. {_CURE}")
    import dolfinx.fem.petsc
    import ufl
except ImportError as error:
    raise SolveError(f"FEniCSx {RELEASE} cannot be imported ({error}). {_CURE}") from error

__all__ = ["MPI", "PETSc", "basix", "dolfinx", "ufl"]
