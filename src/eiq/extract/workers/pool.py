"""Where tasks run: in this process, or in worker processes on this machine. `cluster.py` adds other machines."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from queue import LifoQueue
from typing import Any, Self, TypeVar

from eiq.extract.files.limits import SECONDS_FOR_A_PAGE
from eiq.extract.workers.process import WorkerProcess

T = TypeVar("T")
About = TypeVar("About")

TASKS_AHEAD = 8
"""For each worker: enough to keep it busy while the parent reconciles a packet."""


class Workers:
    """Runs each task at once, in this process, with no time limit. The others raise GaveUpError past theirs."""

    @property
    def room(self) -> int:
        """How many tasks to have under way."""
        return 1

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        future: Future[T] = Future()
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future

    def each(self, function: Callable[..., T], tasks: Iterable[tuple[About, Any]]) -> Iterator[tuple[About, Future[T]]]:
        """In order, and only a few ahead. A task is what it is about, and the function's argument."""
        under_way: deque[tuple[About, Future[T]]] = deque()
        for about, argument in tasks:
            under_way.append((about, self.submit(function, argument)))
            while len(under_way) >= self.room:
                yield under_way.popleft()
        yield from under_way

    def close(self) -> None:
        pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class LocalWorkers(Workers):
    """By default, one for each core that this process may use. Each starts when it is first needed."""

    def __init__(self, count: int | None = None, seconds: float = SECONDS_FOR_A_PAGE) -> None:
        self._seconds = seconds
        self._processes = [WorkerProcess() for _ in range(count or usable_cores())]
        self._threads = ThreadPoolExecutor(len(self._processes))
        self._idle: LifoQueue[WorkerProcess] = LifoQueue()
        for process in reversed(self._processes):
            self._idle.put(process)

    def start_early(self) -> Self:
        """Starts two, so that they load while the parent does. More might never be needed."""
        for process in self._processes[:2]:
            process.start()
        return self

    @property
    def room(self) -> int:
        return TASKS_AHEAD * len(self._processes)

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        return self._threads.submit(self._call, function, *arguments)

    def _call(self, function: Callable[..., T], *arguments: Any) -> T:
        process = self._idle.get()
        try:
            return process.call(self._seconds, function, *arguments)
        finally:
            self._idle.put(process)

    def close(self) -> None:
        """Does not wait for tasks that are under way."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        for process in self._processes:
            process.stop()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
