"""The FEniCSx stack, imported in the order that it needs. Every other module takes it from here."""

import contextlib
import os

from brakefem.errors import SolveError

# A process that is alone needs no network, and MPI would otherwise listen on every interface.
_alone = not any(name.startswith(("PMI_", "PMIX_", "OMPI_COMM_", "UCX_TLS")) for name in os.environ)
if _alone:
    os.environ["UCX_TLS"] = "self"
try:
    with contextlib.suppress(ModuleNotFoundError):
        import dolfinx_solver  # noqa: F401  (the PyPI wheel; conda and cluster builds have none)
    import petsc4py
    from mpi4py import MPI

    # Each object is given its communicator, so PETSc's own "world" may be one rank. The workers of a sweep, which
    # import this at different times, need that; a coupled run sets the variable to "world" for `-log_view`.
    _own = MPI.COMM_WORLD if os.environ.get("BRAKEFEM_PETSC_COMM") == "world" else MPI.COMM_SELF
    petsc4py.init(["brakefem", "-skip_petscrc", "-no_signal_handler"], comm=_own)
    import basix.ufl
    import dolfinx
    import ufl
    from petsc4py import PETSc
except ImportError as error:
    raise SolveError(
        f"FEniCSx 0.11 cannot be imported ({error}). Outside Linux on x86-64, install it with environment.yml."
    ) from error
finally:
    if _alone:
        del os.environ["UCX_TLS"]

__all__ = ["MPI", "PETSc", "basix", "dolfinx", "ufl"]
