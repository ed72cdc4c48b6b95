"""Runs tasks in a child process, which can be killed when a solver hangs or crashes.

The child is a fresh interpreter on every system. Unlike multiprocessing's, it does not import the
caller's script again, opens no console window, and may be started from a daemon such as a Dask worker.
"""

import contextlib
import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, Literal, NamedTuple

from .garbage import collect_seldom

NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
TASK, NOTE, CANCEL = b"T", b"N", b"C"
"""The first byte of what a parent sends."""


class Message(NamedTuple):
    """From a task to its parent."""

    task: int
    kind: Literal["update", "done", "failed"]
    content: Any


class Failure(NamedTuple):
    """Why a task came to no end."""

    summary: str
    traceback: str = ""

    def logged(self, task: str) -> str:
        """Put all of it in the log, and return the part that a planner is told."""
        logging.getLogger(__name__).error("The worker for %s failed: %s\n%s", task, *self)
        return self.summary


class Channel(NamedTuple):
    """A task's contact with its parent; it is the task's first argument."""

    post: Callable[[object], None]
    cancelled: threading.Event
    notes: list[bytes]

    def latest_note(self) -> Any:
        """Return what the parent last told it, once; else None."""
        if not (unread := len(self.notes)):
            return None
        note = self.notes[unread - 1]
        del self.notes[:unread]
        return pickle.loads(note)


class Worker:
    """Does one task at a time. Starting another cancels the last."""

    def __init__(self, inbox: "queue.Queue[tuple[Worker, Message]]") -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as worker; worker.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)},
            creationflags=NO_WINDOW,
            start_new_session=True,  # Ctrl-C is for the parent, which keeps the best plan.
        )
        self.task = 0
        self._outbox: queue.Queue[bytes | None] = queue.Queue()
        threading.Thread(target=self._send, daemon=True).start()
        threading.Thread(target=self._receive, args=(inbox,), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def start(self, function: Callable[..., object], *arguments: object) -> None:
        self.task += 1
        self._outbox.put(TASK + pickle.dumps((self.task, function, arguments)))

    def tell(self, note: object) -> None:
        """Pass the running task a note."""
        self._outbox.put(NOTE + pickle.dumps(note))

    def cancel(self) -> None:
        """Ask the task to end. The process stays, for the next."""
        self._outbox.put(CANCEL)

    def kill(self) -> None:
        """End the process, and any solver that it has started."""
        if self.alive:
            _kill_children(self._process.pid)
            self._process.kill()
        self._process.wait()
        self._outbox.put(None)

    def _send(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while (data := self._outbox.get()) is not None:
                _write(pipe, data)

    def _receive(self, inbox: "queue.Queue[tuple[Worker, Message]]") -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            for data in _frames(pipe):
                inbox.put((self, pickle.loads(data)))
        self._process.wait()
        inbox.put((self, Message(self.task, "failed", Failure("its process ended unexpectedly"))))


def serve() -> None:
    """Do the parent's tasks one by one. This is the child's main loop."""
    # Solvers print, and on Windows a library that loads while stdin is being read can hang.
    source = os.fdopen(os.dup(0), "rb")
    sink = os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    collect_seldom()
    tasks: queue.Queue[tuple[bytes, threading.Event, list[bytes]]] = queue.Queue()
    threading.Thread(target=_listen, args=(source, tasks), daemon=True).start()
    lock = threading.Lock()

    def send(message: Message) -> None:
        with lock:
            _write(sink, pickle.dumps(message))

    while True:
        _perform(*tasks.get(), send)


def _perform(data: bytes, cancelled: threading.Event, notes: list[bytes], send: Callable[[Message], None]) -> None:
    task, function, arguments = pickle.loads(data)
    channel = Channel(lambda update: send(Message(task, "update", update)), cancelled, notes)
    try:
        send(Message(task, "done", None if cancelled.is_set() else function(channel, *arguments)))
    except Exception as error:
        send(Message(task, "failed", Failure(f"{type(error).__name__}: {error}", traceback.format_exc())))


def _listen(source: IO[bytes], tasks: "queue.Queue[tuple[bytes, threading.Event, list[bytes]]]") -> None:
    cancelled = threading.Event()
    notes = list[bytes]()
    for data in _frames(source):
        if data[:1] == NOTE:
            notes.append(data[1:])
            continue
        cancelled.set()
        if data[:1] == TASK:
            cancelled = threading.Event()
            notes = []
            tasks.put((data[1:], cancelled, notes))
    # The parent is gone.
    _kill_children(os.getpid())
    os._exit(0)


def _write(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(len(data).to_bytes(8) + data)
    pipe.flush()


def _frames(pipe: IO[bytes]) -> Iterator[bytes]:
    while len(header := pipe.read(8)) == 8:
        size = int.from_bytes(header)
        if len(data := pipe.read(size)) < size:
            return
        yield data


def _kill_children(pid: int) -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                child.kill()
