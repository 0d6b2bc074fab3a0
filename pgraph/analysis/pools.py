"""Where tasks run: here, in local processes or on a Dask cluster, all as one kind of executor."""

import logging
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from functools import partial
from itertools import islice
from multiprocessing import get_context
from typing import Any, NamedTuple, TypeVar

from pgraph.model.errors import InputError, PGraphError, import_extra, warn

T = TypeVar("T")
Task = tuple[Any, ...]

_AHEAD = 4  # tasks in flight for each worker, so that none waits for the next
_LEAST_DASK_WINDOW = 64  # leaves work for workers that join later
_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor's limit there
_CONNECT_SECONDS = 10


class Pool(NamedTuple):
    executor: Executor
    window: int  # tasks in flight
    guard: Callable[[], AbstractContextManager[None]] = nullcontext  # round calls to the executor


def core_count() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


class Runner(ExitStack):
    """Runs tasks on a pool, which starts when first needed and ends with the `with` block."""

    def __init__(self, workers: int, dask: str | None) -> None:
        super().__init__()
        self._open: Callable[[], AbstractContextManager[Pool]]
        if dask is not None:
            self._open = partial(_dask_pool, dask, workers)
        else:
            self._open = partial(_process_pool, workers) if workers > 1 else _inline_pool
        self._pool: Pool | None = None

    def results(
        self, work: Callable[..., T], tasks: Iterable[Task]
    ) -> Iterator[tuple[Task, T | None]]:
        """Each task with `work(*task)` as it finishes, or with None if it kills its worker.

        Only a few tasks are taken ahead, so memory does not grow with their number.
        """
        waiting = iter(tasks)
        while first := list(islice(waiting, 1)):
            lost: deque[Task] = deque(first)
            yield from self._until_broken(work, lost, waiting)
            # A dead process takes the whole local pool along; alone, each task shows its guilt.
            for task in lost:
                alone = deque([task])
                yield from self._until_broken(work, alone, iter(()))
                if alone:
                    yield task, None

    def _until_broken(
        self, work: Callable[..., T], held: deque[Task], waiting: Iterator[Task]
    ) -> Iterator[tuple[Task, T | None]]:
        """Run `held`, then `waiting`. If the pool breaks, `held` is left with the unfinished."""
        pool = self._pool = self._pool or self.enter_context(self._open())
        running: dict[Future[T], Task] = {}
        broken = False
        while True:
            while not broken and len(running) < pool.window:
                if (task := held.popleft() if held else next(waiting, None)) is None:
                    break
                try:
                    with pool.guard():
                        running[pool.executor.submit(work, *task)] = task
                except BrokenExecutor:
                    broken = True
                    held.append(task)
            if not running:
                break
            # With a timeout, since Ctrl-C cannot end an endless wait on Windows.
            for future in wait(running, 0.5, FIRST_COMPLETED).done:
                task = running.pop(future)
                try:
                    result = None
                    with pool.guard():
                        result = future.result()
                    yield task, result
                except BrokenExecutor:
                    broken = True
                    held.append(task)
        if broken:
            self.close()
            self._pool = None


class _Inline(Executor):
    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


@contextmanager
def _inline_pool() -> Iterator[Pool]:
    yield Pool(_Inline(), 1)


@contextmanager
def _process_pool(workers: int) -> Iterator[Pool]:
    workers = min(workers, _MOST_ON_WINDOWS) if os.name == "nt" else workers
    context = get_context("spawn")  # HiGHS's threads do not survive a fork
    lifeline, our_end = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(workers, context, _follow_parent, (lifeline,))
    try:
        try:
            for started in [executor.submit(os.getpid) for _ in range(workers)]:
                started.result()
        except BrokenExecutor:
            raise PGraphError(
                "the worker processes could not start; in a script, call sweep under "
                '`if __name__ == "__main__":`'
            ) from None
        yield Pool(executor, _AHEAD * workers)
    finally:
        our_end.close()
        executor.shutdown(cancel_futures=True)
        lifeline.close()


def _leave_ctrl_c_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _follow_parent(lifeline: Any) -> None:
    """End at once when the parent lets go of its end of the pipe, or is killed."""
    _leave_ctrl_c_to_parent()

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _dask_pool(address: str, workers: int) -> Iterator[Pool]:
    distributed = import_extra("distributed", "dask", "running on Dask")
    with ExitStack() as stack:
        if address == "local":
            cluster = distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",  # its health pages are served even without one
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
            client = stack.enter_context(distributed.Client(cluster, set_as_default=False))
            client.run(_leave_ctrl_c_to_parent)
        else:
            client = stack.enter_context(_connect(distributed, address))
        if not (threads := sum(client.nthreads().values())):
            warn(f"the Dask scheduler at {address} has no workers yet; waiting for one")
        window = max(_AHEAD * threads, _LEAST_DASK_WINDOW)
        guard = partial(_dask_errors, distributed.KilledWorker)
        yield Pool(client.get_executor(pure=False), window, guard)


def _connect(distributed: Any, address: str) -> Any:
    # Checked first, since a client that was given an address it cannot use hangs as it closes.
    try:
        host, port = distributed.comm.get_address_host_port(address)
    except (ValueError, TypeError):
        host, port = "", 0
    if not (host and 0 < port < 2**16):
        raise InputError(
            f'dask: expected "local" or an address like tcp://HOST:8786, not "{address}"'
        )
    if address.startswith(("tls://", "wss://")) and not distributed.Security().tls_ca_file:
        raise InputError(
            f'"{address}" needs certificates, under distributed.comm.tls in Dask\'s settings'
        )
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise InputError(f'no Dask scheduler answers at "{address}" ({error})') from None


@contextmanager
def _dask_errors(killed_worker: type[Exception]) -> Iterator[None]:
    """Dask itself retries a lost task, and gives up only on one that kills several workers.
    Tasks catch their own errors, so any other is the cluster's, and no scenario's fault.
    """
    try:
        yield
    except killed_worker:
        pass
    except Exception as error:
        raise PGraphError(
            f"the Dask cluster failed ({type(error).__name__}: {error}); check that its scheduler "
            "runs, and that the scheduler and the workers have this version of pgraph"
        ) from error
