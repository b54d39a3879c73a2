"""Where cases run: on this machine's cores, or on a Dask cluster."""

import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...components.frame.errors import InputError, SimulationError
from ...fmus.compiler import this_platform
from ..simulation.master import cores

_CONNECT_TIMEOUT = 10  # s
PATIENCE = 60  # s without any worker, after which a sweep stops
_RESUME = "the same command resumes a sweep that has a folder"


class Pool(NamedTuple):
    executor: Executor
    width: int
    """How many tasks run at once."""
    keep: Callable[..., Any]
    """(function, *arguments) -> the result, made once where the tasks run, to pass to them."""
    platform: str | None
    """The platforms that an FMU must be built for, unless it runs on this machine alone."""
    check: Callable[[], None] = lambda: None
    """Raises if the tasks that we wait for will not come back."""


@contextmanager
def local_pool(threads: int) -> Iterator[Pool]:
    """Threads will do: a case is one call into C, and Python's lock is free meanwhile."""
    executor = ThreadPoolExecutor(threads)
    try:
        yield Pool(executor, threads, lambda make, *arguments: make(*arguments), None)
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """What is kept is a task's result, so the scheduler makes it again if its worker is lost."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install sunskin's extra 'cluster'") from None
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    def keep(make: Callable[..., Any], *arguments: Any) -> Any:
        return client.submit(make, *arguments, pure=False)

    last_worker = time.monotonic()

    def check() -> None:
        nonlocal last_worker
        if client.status != "running":
            raise ConnectionError
        if client.nthreads():
            last_worker = time.monotonic()
        elif time.monotonic() - last_worker > PATIENCE:
            raise SimulationError(
                f"the Dask scheduler at {address} has had no worker for {PATIENCE} s; start one "
                f"with 'dask worker {address}', and {_RESUME}"
            )

    try:
        threads: Any = client.nthreads()
        if not threads:
            notice = f"the Dask scheduler at {address} has no worker; waiting {PATIENCE} s for one"
            print(f"note: {notice}", file=sys.stderr, flush=True)
        try:
            platforms: Any = client.run(_platform)
        except ImportError:
            raise InputError("sunskin must be installed on the cluster's workers") from None
        alike = set(platforms.values()) <= {_platform()}
        width = max(sum(threads.values()), cores())
        platform = this_platform() if alike else "all"
        yield Pool(client.get_executor(pure=False), width, keep, platform, check)
    except Exception as error:
        if client.status == "running" and client.scheduler_comm and _answers(client):
            raise
        raise SimulationError(f"the Dask scheduler at {address} was lost; {_RESUME}") from error
    finally:
        client.close()


def _answers(client: Any) -> bool:
    try:
        client.nthreads()
    except OSError, AttributeError:
        return False
    return True


def _platform() -> str:
    import fmpy

    return fmpy.platform
