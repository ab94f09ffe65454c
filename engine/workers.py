"""Where legs run: on this machine's threads, or on a Dask cluster."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any, Protocol

from engine.legs import ChainState, Leg, run_leg
from engine.target import Target
from mocap_io.errors import InputError

CONNECT_SECONDS = 10


class PendingLeg(Protocol):
    def result(self, timeout: float | None = None) -> Leg: ...

    def cancel(self) -> Any: ...


Submit = Callable[[ChainState, int], PendingLeg]

_lock = threading.Lock()
_shared: ThreadPoolExecutor | None = None


def limit_threads(threads: int) -> None:
    """Set how many threads the runs of this process share. Call it before any run starts."""
    global _shared
    with _lock:
        _shared = _pool(threads)


def open_workers(
    target: Target, threads: int | None, scheduler: str | None
) -> AbstractContextManager[Submit]:
    """A way to submit legs. Without `threads` or `scheduler`, runs take turns on one pool."""
    return _on_cluster(target, scheduler) if scheduler else _on_threads(target, threads)


@contextmanager
def _on_threads(target: Target, threads: int | None) -> Iterator[Submit]:
    global _shared
    if threads:
        with _pool(threads) as pool:
            yield partial(pool.submit, run_leg, target)
        return
    with _lock:
        pool = _shared = _shared or _pool(_cores())
    yield partial(pool.submit, run_leg, target)


@contextmanager
def _on_cluster(target: Target, scheduler: str) -> Iterator[Submit]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask; install the cluster extra: pip install ".[cluster]".'
        ) from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler}; check the address, as in tcp://host:8786."
        ) from error
    with client:
        # A task, unlike scattered data, is run again if the worker that holds its result dies.
        sent = client.submit(_itself, target, pure=False)
        yield lambda start, stop: client.submit(run_leg, sent, start, stop, pure=False)


def _itself(target: Target) -> Target:
    return target


def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="mocapseg-chain")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
