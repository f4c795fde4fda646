"""The workers that a cluster has at the moment, and which of them are refused."""

import asyncio
import logging
import threading
from concurrent.futures import Future, wait
from typing import Any

from spg.cluster.build import if_same_build, this_build
from spg.core.errors import InputError

_LOOK_SECONDS = 0.5
_WORKER_SECONDS, _SCHEDULER_SECONDS = 10.0, 30.0  # to answer. A worker may still do so later.
_log = logging.getLogger("spg")


class Roster:
    """A thread keeps it up to date, as a call to a dying scheduler or worker can take long.

    Attributes:
        threads: Of each worker that has this build of spg, by its address.
        has_others: Whether the cluster has workers beside those.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self.threads: dict[str, int] = {}
        self.has_others = False
        self._builds: dict[str, str] = {}
        self._asked: dict[str, Future[dict[str, Any]]] = {}
        self._has_ended = threading.Event()
        try:
            refusals = self._look()
        except Exception as error:
            raise InputError(f"cannot list the workers of the Dask cluster: {error}") from None
        if refusals and not self.threads:
            raise InputError("; ".join(refusals))
        for refusal in refusals:
            _log.warning("%s", refusal)
        if not self.threads:
            _log.warning("the cluster has no worker yet, so the search runs here until one joins")
        threading.Thread(target=self._watch, name="spg-roster", daemon=True).start()

    @property
    def capacity(self) -> int:
        return sum(self.threads.values())

    def close(self) -> None:
        self._has_ended.set()
        for future in self._asked.copy().values():
            future.cancel()

    def _watch(self) -> None:
        is_reached = True
        while not self._has_ended.wait(_LOOK_SECONDS):
            try:
                refusals, is_reached = self._look(), True
            except Exception:  # Dask has no one class for a lost connection.
                lost = "the Dask scheduler does not answer, so the search goes on here"
                refusals, is_reached, self.threads = [lost] * is_reached, False, {}
            for refusal in refusals if not self._has_ended.is_set() else ():
                _log.warning("%s", refusal)

    def _look(self) -> list[str]:
        """Returns a message for each new worker that is refused."""
        if self._client.status != "running":
            raise OSError("the client is closed")
        present, wanted = self._client.nthreads(callback_timeout=_SCHEDULER_SECONDS), this_build()
        self._builds = {address: self._builds[address] for address in present.keys() & self._builds}
        new = self._builds_of([address for address in present if address not in self._builds])
        self._builds |= new
        self.threads = {
            at: count for at, count in present.items() if self._builds.get(at) == wanted
        }
        self.has_others = len(self.threads) < len(present)
        return [self._refusal(at, build) for at, build in new.items() if build != wanted]

    def _builds_of(self, addresses: list[str]) -> dict[str, str]:
        """Each is asked apart, as one that is suspended does not answer, nor one that has died."""
        asked = {at: self._ask(at) for at in addresses if at not in self._asked}
        self._asked |= asked
        wait(asked.values(), _WORKER_SECONDS)
        done = [self._asked.pop(at) for at, future in self._asked.copy().items() if future.done()]
        return {
            address: f"a fault ({answer!r})" if isinstance(answer, Exception) else answer[0]
            for future in done
            if not future.exception()
            for address, answer in future.result().items()
            if address in addresses and not isinstance(answer, OSError)
        }

    def _ask(self, address: str) -> Future[dict[str, Any]]:
        client, question = self._client, if_same_build()
        answer = client.run(question, workers=[address], on_error="return", asynchronous=True)
        return asyncio.run_coroutine_threadsafe(answer, client.loop.asyncio_loop)

    def _refusal(self, address: str, build: str) -> str:
        name = self._client.scheduler_info(n_workers=-1)["workers"].get(address, {}).get("name")
        called = address if name in (None, address) else f"{name!r} at {address}"
        return f"the worker {called} is refused: it has {build}, and this is {this_build()}"
