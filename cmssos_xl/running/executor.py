"""Runs a study's tasks on any executor, by default one worker process a core."""

import os
import queue
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from typing import Any, TypeVar

from .worker import Channel, Message, Worker

CORES = os.cpu_count() or 1
STOP_GRACE = 3.0
"""Seconds in which stopped tasks may hand in what they have."""
WARM_WORKERS = 4
Value = TypeVar("Value")

_here = threading.local()


def stop_event() -> threading.Event:
    """Return the event that tells a task that the planner has stopped the study. Only our own workers can be told."""
    return getattr(_here, "stop", None) or threading.Event()


class WorkerPool(ThreadPoolExecutor):
    """Unlike ProcessPoolExecutor it needs no main guard in the caller's script, and can be stopped."""

    def __init__(self) -> None:
        super().__init__(CORES)
        self._local = threading.local()
        self._workers: list[Worker] = []
        self._is_shut = threading.Event()

    def submit(self, function: Callable[..., object], /, *arguments: object) -> "Future[Any]":  # type: ignore[override]
        return super().submit(self._run, function, arguments)

    def warm_up(self) -> None:
        """Let the first workers load the solver while this process reads the workbook."""
        for _ in range(min(CORES, WARM_WORKERS)):
            self.submit(_load_the_solver)

    def interrupt(self) -> None:
        for worker in self._workers:
            worker.cancel()

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        super().shutdown(wait=False, cancel_futures=True)
        self._is_shut.set()
        for worker in self._workers:
            worker.kill()

    def _run(self, function: Callable[..., object], arguments: tuple[object, ...]) -> Any:
        local = self._local
        if not hasattr(local, "worker") or not local.worker.alive:
            local.inbox = queue.Queue()
            local.worker = Worker(local.inbox)
            self._workers.append(local.worker)
        if self._is_shut.is_set():  # This worker may have come too late to be killed with the others.
            local.worker.kill()
            raise RuntimeError("The pool has been shut down.")
        local.worker.start(_call, function, arguments)
        message: Message = local.inbox.get()[1]
        if message.kind == "failed" and self._is_shut.is_set():
            raise RuntimeError(message.content.summary)
        if message.kind == "failed":
            raise RuntimeError(message.content.logged("a study's task"))
        return message.content


def executor_or_pool(executor: Executor | None) -> AbstractContextManager[Executor]:
    return nullcontext(executor) if executor else WorkerPool()


def run_all(
    executor: Executor,
    function: Callable[..., Value],
    tasks: Sequence[tuple[object, ...]],
    stopped: Callable[[], bool],
    show: Callable[[int], None],
) -> list[Value | BaseException | None]:
    """Run the tasks, and return each one's result or error, or None where it was stopped.

    `show` is told how many are done.
    """
    futures = [] if stopped() else [executor.submit(function, *task) for task in tasks]
    try:
        _wait(futures, stopped, show)
    finally:
        for future in futures:
            future.cancel()
    if isinstance(executor, WorkerPool) and stopped():
        executor.interrupt()
        ends = time.monotonic() + STOP_GRACE
        _wait(futures, lambda: time.monotonic() > ends, show)
    results = [f.exception() or f.result() if f.done() and not f.cancelled() else None for f in futures]
    return results or [None] * len(tasks)


def _wait(futures: Sequence[Future[Any]], give_up: Callable[[], bool], show: Callable[[int], None]) -> None:
    while (done := sum(future.done() for future in futures)) < len(futures) and not give_up():
        show(done)
        time.sleep(0.03)


def _load_the_solver() -> None:
    import_module("cmssos_xl.studies.what_if")


def _call(channel: Channel, function: Callable[..., object], arguments: tuple[object, ...]) -> object:
    _here.stop = channel.cancelled
    return function(*arguments)
