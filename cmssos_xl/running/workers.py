"""The worker processes of one solve. Each starts when it is first needed, and none outlives the solve."""

import queue
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, Self

from .worker import Channel, Message, Worker


class Workers:
    """One process for each kind of task."""

    def __init__(self) -> None:
        self._inbox: queue.Queue[tuple[Worker, Message]] = queue.Queue()
        self._workers: dict[str, Worker] = {}
        self._spare: Worker | None = None
        self.busy: set[str] = set()
        self.failure: str | None = None
        self._modules_to_load: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for task in list(self._workers):
            self.kill(task)
        if self._spare:
            self._spare.kill()
            self._spare = None

    def start_a_spare(self, module: str) -> None:
        """Start a process before its task is known, and let it load a module that every task needs."""
        if not (self._spare or self._workers):
            self._spare = Worker(self._inbox)
            self._spare.start(_load, module)

    def load_while_waiting(self, *modules: str) -> None:
        """Let this process import modules that it needs later, once it has nothing to do but wait for a worker."""
        self._modules_to_load += modules

    def start(self, task: str, *arguments: object) -> None:
        """Start a task in its worker.

        `task` names a function as module:name, so that only the worker loads its libraries.
        """
        if task not in self._workers or not self._workers[task].alive:
            self._workers[task] = self._new_worker()
        self._workers[task].start(_call, task, arguments)
        self.busy.add(task)

    def warm_up(self, task: str, *then: Callable[[], None]) -> None:
        """Let the task's process load its libraries while this one is busy, and then make these calls."""
        if task not in self._workers:
            self._workers[task] = self._new_worker()
            self._workers[task].start(_load, task, *then)

    def tell(self, task: str, note: object) -> None:
        """Pass a running task a note."""
        self._workers[task].tell(note)

    def results(self, wait: float) -> Iterator[tuple[str, Any]]:
        """Yield what each task has sent, waiting up to `wait` seconds for the first of it."""
        if wait and self._modules_to_load and self._inbox.empty():
            import_module(self._modules_to_load.pop(0))
            wait = 0
        while True:
            try:
                worker, message = self._inbox.get(timeout=wait)
            except queue.Empty:
                return
            wait = 0
            task = next((task for task in self.busy if self._workers[task] is worker), None)
            if task is None or message.task != worker.task:
                continue
            if message.kind != "update":
                self.busy.remove(task)
            if message.kind == "failed":
                self.failure = message.content.logged(task)
            elif message.content:
                yield task, message.content

    def cancel(self) -> None:
        """Ask all running tasks to end."""
        for task in self.busy:
            self._workers[task].cancel()

    def kill(self, task: str) -> None:
        """End the task's process at once."""
        self.busy.discard(task)
        self._workers.pop(task).kill()

    def _new_worker(self) -> Worker:
        worker = self._spare if self._spare and self._spare.alive else Worker(self._inbox)
        self._spare = None
        return worker


def _load(_: Channel, task: str, *then: Callable[[], None]) -> None:
    import_module(task.partition(":")[0])
    for call in then:
        call()


def _call(channel: Channel, task: str, arguments: tuple[object, ...]) -> object:
    module, name = task.split(":")
    function: Callable[..., object] = getattr(import_module(module), name)
    return function(channel, *arguments)
