"""Work that one rank does for all."""

from collections.abc import Callable
from typing import Any


def on_first[T](comm: Any, work: Callable[[], T]) -> T:
    """Do `work` on rank 0. Every rank gets its result, or raises its error, so that none is left waiting."""
    if comm.size == 1:
        return work()
    outcome: tuple[Any, Exception | None] = (None, None)
    if comm.rank == 0:
        try:
            outcome = (work(), None)
        except Exception as error:
            outcome = (None, error)
    result, failure = comm.bcast(outcome)
    if failure is not None:
        raise failure
    return result
