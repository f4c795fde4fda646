"""The connection to a Dask scheduler."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from spg.core.errors import InputError

_CONNECT_SECONDS = 15


def dask_distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'spg[cluster]'") from None
    return distributed


@contextmanager
def client_of(scheduler: object) -> Iterator[Any]:
    """`scheduler` is an address, or a client of the caller's, which stays open."""
    distributed = dask_distributed()
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    if not (isinstance(scheduler, str) and scheduler):  # Dask would start a cluster of its own.
        raise InputError(f"the scheduler must be an address or a Dask client, not {scheduler!r}")
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # It logs tracebacks.
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        yield client
